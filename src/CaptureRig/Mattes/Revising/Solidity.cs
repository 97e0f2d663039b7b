using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Mattes.Revising;

/// <summary>
/// Readies a matte to become a cutout. Light is only moved between what comes through and the object's own, so on the
/// cutout's ground it looks as before.
/// </summary>
internal static class Solidity
{
    /// <summary>Pixels of <see cref="Materials"/>: over which frost's noise is smoothed; and how far it goes on in speckle.</summary>
    private const float FrostBlur = 2.5f,
        FrostReach = 6;

    /// <summary>Opaque parts let nothing through, even where they mirror the screen, and frost lets through evenly.</summary>
    /// <param name="matte">The object.</param>
    /// <param name="ground">The light of the colour that the cutout is right on.</param>
    public static MatteRows ForCutout(MatteRows matte, Vector3 ground)
    {
        if (Materials.Of(matte) is not var (materials, lattice))
            return matte;
        Image solid = materials.FindSolid();
        Image frost = materials.Matt.Blur(FrostReach);
        Image even = materials.Planes.Through.MeanNearby(materials.Planes.Substance, FrostBlur);
        Image depth = materials.Planes.Substance.DepthAbove(0);
        return matte.ChangePixels(
            (pixel, y, lobes, row) =>
            {
                Vector2 place = lattice.PlaceOf(pixel.X, y);
                float opaque = solid.Bilinear(place).X;
                float inner = Ease.Between(1, 3, depth.Bilinear(place).X);
                float smoothed = Ease.Between(0.05f, 0.3f, frost.Bilinear(place).X) * inner;
                if (pixel.OnStand || opaque + smoothed < 1e-3f)
                {
                    row.Add(pixel, lobes);
                    return;
                }
                Vector3 total = Matte.Total(lobes);
                Vector3 past = inner < 1 ? Past(lobes, new(pixel.X, y), slack: 1.5f * lattice.Step) : default;
                Vector3 calm = Vector3.Lerp(total, Vector3.Min(even.Bilinear(place).AsVector3(), total + pixel.Foreground), smoothed);
                Vector3 through = Vector3.Lerp(calm, past, Ease.Between(0, 0.9f, opaque));
                row.Add(
                    pixel with { Foreground = pixel.Foreground + (total - through) * ground, Seam = default },
                    through == default ? [] : [new(through, new(pixel.X, y), default)]
                );
            }
        );
    }

    /// <summary>What a pixel at the outline sees past the object.</summary>
    private static Vector3 Past(ReadOnlySpan<Lobe> lobes, Vector2 place, float slack)
    {
        Vector3 past = default;
        foreach (Lobe lobe in lobes)
            past += Vector2.Distance(lobe.Source, place) < slack ? lobe.Transmittance : default;
        return past;
    }
}
