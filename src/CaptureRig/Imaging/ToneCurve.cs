using System.Runtime.CompilerServices;
using CaptureRig.Numerics;

namespace CaptureRig.Imaging;

/// <summary>A camera's response, undone: from code values in 0..1 to light.</summary>
internal sealed class ToneCurve
{
    /// <summary>How many points describe a curve.</summary>
    public const int Length = 256;

    /// <summary>Entries of <see cref="Fine"/> to an 8-bit code.</summary>
    public const int FinePerCode = 8;

    private readonly Lazy<float[]> words;
    private readonly Lazy<float[]> fine;

    public ToneCurve(float[] points)
    {
        Points = points;
        words = new(() => Srgb.Table(65536, At));
        fine = new(() => Srgb.Table(3 * byte.MaxValue * FinePerCode + 1, share => At(Math.Clamp(3 * share - 1, 0, 1))));
    }

    public static ToneCurve Standard { get; } = new(Srgb.Table(Length, Srgb.Decode));

    public static ToneCurve Linear { get; } = new(Srgb.Table(Length, v => v));

    /// <summary>The light for each 8-bit code.</summary>
    public float[] Points { get; }

    /// <summary>The light for each 16-bit code.</summary>
    public float[] Words => words.Value;

    /// <summary>The light for codes from −1 to 2, for those that a correction has moved.</summary>
    public float[] Fine => fine.Value;

    public float At(float code) => Curves1D.At(Points, code);

    public Vector3 At(Vector3 codes) => new(At(codes.X), At(codes.Y), At(codes.Z));

    /// <summary>The light for codes in 0..1, to the nearest of the curve's points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3 Nearest(Vector3 codes)
    {
        Vector3 at = codes.Clip() * (Length - 1) + new Vector3(0.5f);
        return new(Points[(int)at.X], Points[(int)at.Y], Points[(int)at.Z]);
    }
}
