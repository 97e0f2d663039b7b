using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Mattes.Revising;

/// <summary>
/// Readies a matte to become a cutout. On the cutout's ground it looks as before, but for frost's noise.
/// </summary>
internal static class Solidity
{
    /// <summary>Pixels of <see cref="Materials"/>: over which frost's noise is smoothed; and over which that fades out.</summary>
    private const float FrostBlur = 2.5f,
        FrostReach = 2;

    /// <summary>Of white. What differs more from its neighbours is a highlight or an edge, and keeps the rest.</summary>
    private static readonly Vector3 Speckle = new(0.15f);

    /// <summary>Opaque parts let nothing through, even where they mirror the screen, and frost lets through evenly.</summary>
    /// <param name="matte">The object.</param>
    /// <param name="ground">The light of the colour that the cutout is right on.</param>
    public static MatteRows ForCutout(MatteRows matte, Vector3 ground)
    {
        if (Materials.Of(matte) is not var (materials, lattice))
            return matte;
        Image solid = materials.FindSolid();
        Image frost = materials.Frost.Blur(FrostReach);
        Image inside = materials.Planes.Substance.Morph(OpenCvSharp.MorphTypes.Erode, 1);
        Image evenThrough = materials.Planes.Through.MeanNearby(inside, FrostBlur);
        Image evenOwn = materials.Planes.Own.MeanNearby(inside, FrostBlur);
        Image depth = materials.Planes.Substance.DepthAbove(0);
        return matte.ChangePixels(
            (pixel, y, lobes, row) =>
            {
                Vector2 place = lattice.PlaceOf(pixel.X, y);
                float opaque = solid.Bilinear(place).X;
                float inner = Ease.Between(1, 3, depth.Bilinear(place).X);
                float smoothed = Ease.Between(0.2f, 0.5f, frost.Bilinear(place).X) * inner;
                if (pixel.OnStand || opaque + smoothed < 1e-3f)
                {
                    row.Add(pixel, lobes);
                    return;
                }
                Vector3 total = Matte.Total(lobes);
                Vector3 past = inner < 1 ? Past(lobes, new(pixel.X, y), slack: 1.5f * lattice.Step) : default;
                Vector3 Calmed(Vector3 light, Image even) =>
                    light - smoothed * Vector3.Clamp(light - even.Bilinear(place).AsVector3(), -Speckle, Speckle);
                Vector3 calm = Calmed(total, evenThrough);
                Vector3 through = Vector3.Lerp(calm, past, Ease.Between(0, 0.9f, opaque));
                row.Add(
                    pixel with
                    {
                        Foreground = Calmed(pixel.Foreground, evenOwn) + (calm - through) * ground,
                        Seam = default,
                    },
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
