using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using CaptureRig.Developing;
using CaptureRig.Patterns;

namespace CaptureRig.Solving.Codes;

/// <summary>A code whose shots can be solved into a matte.</summary>
internal interface ISolvable
{
    IDecoder Decoder(DevelopedShot shot, CancellationToken cancel);

    /// <summary>Waves that its decoder reads, and by which its lobes can be tested at full resolution.</summary>
    IReadOnlyList<Enlarging.Witness> Witnesses(Sequence sequence) => [];
}

/// <summary>A code of one frame, which has no solid frames to study the camera by, and so solves its shots by itself.</summary>
internal interface ISingleFrame
{
    Solution Solve(ShotPhotos photos, Func<ShotPhotos, Framing> frame, SolveOptions options, CancellationToken cancel);
}

internal static class CodeList
{
    [ModuleInitializer]
    [SuppressMessage("Usage", "CA2255", Justification = "Recipes need the codes, and must not depend on the solver.")]
    internal static void List() =>
        Code.All = [
            new SolidCode(),
            new BitCode("binary", gray: false),
            new BitCode("gray", gray: true),
            new WaveCode(),
            new RampCode(),
            new TextureCode(),
            new CalibrationCode(),
        ];
}
