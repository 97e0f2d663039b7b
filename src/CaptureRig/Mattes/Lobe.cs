using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Mattes;

/// <summary>An oriented Gaussian over the backdrop.</summary>
/// <param name="Major">The standard deviation along <paramref name="Axis"/>, in matte pixels.</param>
/// <param name="Minor">The standard deviation across it.</param>
/// <param name="Axis">A unit vector; it may be zero where the footprint is.</param>
public readonly record struct Footprint(float Major, float Minor, Vector2 Axis)
{
    internal float Angle => MathF.Atan2(Axis.Y, Axis.X);

    internal Symmetric2 Covariance =>
        default(Symmetric2).Plus(Axis, Major * Major).Plus(new(-Axis.Y, Axis.X), Minor * Minor);

    internal static Footprint FromAngle(float major, float minor, float angle) =>
        major > 0 ? new(major, Math.Clamp(minor, 0, major), new(MathF.Cos(angle), MathF.Sin(angle))) : default;

    /// <summary>From a covariance matrix. A negative variance, which noise can give, counts as none.</summary>
    internal static Footprint FromCovariance(Symmetric2 covariance)
    {
        var (xx, xy, yy) = covariance;
        float mean = (xx + yy) / 2;
        float half = (xx - yy) / 2;
        float spread = MathF.Sqrt(half * half + xy * xy);
        if (!(mean + spread > 0))
            return default;
        Vector2 axis = half >= 0 ? new(half + spread, xy) : new(xy, spread - half);
        return new(
            MathF.Sqrt(mean + spread),
            MathF.Sqrt(MathF.Max(0, mean - spread)),
            spread > 1e-6f ? Vector2.Normalize(axis.X < 0 ? -axis : axis) : Vector2.UnitX
        );
    }
}

/// <summary>Light that reaches a pixel from one place on the backdrop.</summary>
/// <param name="Transmittance">The share of red, green and blue that arrives.</param>
/// <param name="Source">The place, in matte pixels.</param>
/// <param name="Footprint">The area around it that is averaged.</param>
/// <param name="Path">
/// Which of the pixel's paths this is, 0 being the brightest. A dispersed path has one lobe for each channel.
/// </param>
public readonly record struct Lobe(Vector3 Transmittance, Vector2 Source, Footprint Footprint, int Path = 0)
{
    /// <summary>Three fitted paths, and the straight one past a silhouette.</summary>
    internal const int MostPaths = 4;

    /// <summary>Each path may have a lobe for each channel.</summary>
    internal const int MostInPixel = 3 * MostPaths;

    /// <summary>Whether it shows exactly what lies behind a pixel.</summary>
    internal bool IsStraightFrom(Vector2 pixel) => Footprint.Major == 0 && Source == pixel;

    /// <summary>Gives a pixel's lobes another total, of which each keeps its share. They must let something through.</summary>
    internal static void Share(Span<Lobe> lobes, Vector3 total)
    {
        // A channel that had nothing is shared out as the others are.
        const float OfMean = 0.01f;
        static Vector3 Claim(Lobe lobe) =>
            lobe.Transmittance.Positive() + new Vector3(OfMean * lobe.Transmittance.Positive().Mean());
        Vector3 all = default;
        foreach (Lobe lobe in lobes)
            all += Claim(lobe);
        foreach (ref Lobe lobe in lobes)
            lobe = lobe with { Transmittance = total * Claim(lobe) / all };
    }

    /// <summary>A pixel's lobes, weakened, and one more as its last path. The faintest makes way if it must.</summary>
    internal static Lobe[] WithAnother(ReadOnlySpan<Lobe> lobes, float kept, Lobe another)
    {
        List<Lobe> all = [];
        foreach (Lobe lobe in lobes)
        {
            if (lobe.Path < MostPaths - 1)
                all.Add(lobe with { Transmittance = lobe.Transmittance * kept });
        }
        return [.. all, another with { Path = all.Count == 0 ? 0 : all[^1].Path + 1 }];
    }
}
