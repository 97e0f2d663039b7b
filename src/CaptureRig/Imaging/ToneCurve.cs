using System.Runtime.CompilerServices;
using CaptureRig.Numerics;

namespace CaptureRig.Imaging;

/// <summary>A camera's response, undone: from code values in 0..1 to light.</summary>
internal sealed class ToneCurve
{
    /// <summary>How many points describe a curve.</summary>
    public const int Length = 256;

    private readonly Lazy<float[]> words;

    public ToneCurve(float[] points)
    {
        Points = points;
        words = new(() => Srgb.Table(65536, At));
    }

    public static ToneCurve Standard { get; } = new(Srgb.Table(Length, Srgb.Decode));

    public static ToneCurve Linear { get; } = new(Srgb.Table(Length, v => v));

    /// <summary>The light for each 8-bit code.</summary>
    public float[] Points { get; }

    /// <summary>The light for each 16-bit code.</summary>
    public float[] Words => words.Value;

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
