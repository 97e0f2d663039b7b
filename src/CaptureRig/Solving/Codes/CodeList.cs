using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using CaptureRig.Developing;
using CaptureRig.Patterns;

namespace CaptureRig.Solving.Codes;

/// <summary>A code whose shots can be solved into a matte.</summary>
internal interface ISolvable
{
    IDecoder Decoder(ShotDeveloper developer, CancellationToken cancel);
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
            new CalibrationCode(),
        ];
}
