using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Mattes.Revising;

/// <summary>What a client asks for after seeing the picture. The viewer's shader follows it roughly while a slider moves.</summary>
/// <param name="Exposure">Stops by which the object's own light is brightened.</param>
/// <param name="Density">Times the depth of coloured glass and liquid.</param>
/// <param name="Glow">The brightness of a card behind those, as a share of white.</param>
/// <param name="Highlights">The share of the lamps' reflections that stays.</param>
internal sealed record Revision(float Exposure = 0, float Density = 1, float Glow = 0, float Highlights = 1)
{
    /// <summary>Of white: where brightened light begins to roll off.</summary>
    private const float Knee = 0.6f;

    /// <summary>Saturations between which glass goes from colourless to coloured.</summary>
    private const float Colourless = 0.08f,
        Coloured = 0.22f;

    /// <summary>Of white: what two clean surfaces let through; and the least that a channel is taken to.</summary>
    private const float ClearGlass = 0.92f,
        Darkest = 0.002f;

    /// <summary>A mask of the matte's shape, outside which the reflections stay.</summary>
    public Image? Retouch { get; init; }

    /// <summary>Another, under which they go altogether.</summary>
    public Image? Erased { get; init; }

    public bool IsNone => this with { Retouch = null } == new Revision();

    /// <summary>Its first step, which fades the lamps' reflections.</summary>
    public MatteRows Calm(MatteRows matte)
    {
        if ((Highlights == 1 && Erased is null) || Materials.Of(matte) is not var (materials, lattice))
            return matte;
        float Under(Image? mask, int x, int y, float without) =>
            mask?.Stretched(x, y, matte.Width, matte.Height).X ?? without;
        float Kept(int x, int y) =>
            float.Lerp(1, Highlights, Under(Retouch, x, y, without: 1)) * (1 - Under(Erased, x, y, without: 0));
        return new Glints(materials, lattice).Fade(matte, Kept);
    }

    /// <summary>Its second, which changes the colours.</summary>
    public MatteRows Recolour(MatteRows matte)
    {
        if ((Exposure, Density, Glow) == (0, 1, 0) || Materials.Of(matte) is not var (materials, lattice))
            return matte;
        var (colours, paint) = (materials.Colour, materials.Opaque.Morph(OpenCvSharp.MorphTypes.Dilate, 1).Blur(1));
        return matte.ChangePixels(
            (pixel, y, lobes, row) =>
            {
                Vector2 place = lattice.PlaceOf(pixel.X, y);
                row.Add(
                    pixel with
                    {
                        Foreground = pixel.OnStand ? pixel.Foreground : Exposed(pixel.Foreground),
                    },
                    lobes
                );
                if (!pixel.OnStand && (Density != 1 || Glow > 0))
                    ReviseLiquid(row, y, colours.Bilinear(place).AsVector3(), glass: 1 - paint.Bilinear(place).X);
            }
        );
    }

    /// <summary>From 0 for colourless glass to 1 for coloured.</summary>
    public static float TintOf(Vector3 through) => Ease.Between(Colourless, Coloured, Materials.SaturationOf(through));

    private Vector3 Exposed(Vector3 own)
    {
        float gain = MathF.Pow(2, Exposure);
        float bright = own.Largest() * gain;
        if (Exposure <= 0 || bright <= Knee)
            return own * gain;
        float rolled = Knee + (1 - Knee) * (1 - MathF.Exp((Knee - bright) / (1 - Knee)));
        return own * Math.Max(1, rolled / own.Largest());
    }

    /// <summary>Changes a row's last pixel.</summary>
    private void ReviseLiquid(MatteRow row, int y, Vector3 nearby, float glass)
    {
        ref ObjectPixel pixel = ref row.PixelsToChange[^1];
        Span<Lobe> lobes = row.LobesToChange(pixel);
        // At a silhouette, the last lobe looks past the object.
        if (lobes is [_, .., var last] && last.IsStraightFrom(new(pixel.X, y)))
            lobes = lobes[..^1];
        Vector3 total = Matte.Total(lobes).Positive();
        if (!(total.Mean() > 0))
            return;
        // The hue of a dark pixel is mostly noise, which paling it would bring out.
        Vector3 smooth = nearby.Positive() * (total.Mean() / Math.Max(Darkest, nearby.Positive().Mean()));
        Vector3 colour = Vector3.Lerp(smooth, total, Ease.Between(0.1f, 0.4f, total.Largest()));
        float tint = glass * Math.Min(TintOf(colour), TintOf(nearby));
        Vector3 through = Density == 1 ? total : Vector3.Lerp(total, Deepened(colour), tint);
        pixel = pixel with { Foreground = pixel.Foreground + Glow * tint * through };
        if (tint > 0)
            Lobe.Share(lobes, through * (1 - Math.Min(1, Glow) * tint));
    }

    /// <summary>By Beer's law for the strongest and the weakest channel. The third keeps its place between their codes.</summary>
    private Vector3 Deepened(Vector3 colour)
    {
        float Beer(float share) =>
            share >= ClearGlass ? share : ClearGlass * MathF.Pow(Math.Max(share, Darkest) / ClearGlass, Density);
        Vector3 codes = Srgb.EncodeClipped(colour);
        Vector3 places = (codes - new Vector3(codes.Smallest())) / Math.Max(1e-6f, codes.Largest() - codes.Smallest());
        Vector3 ends = Srgb.EncodeClipped(new Vector3(Beer(colour.Smallest()), Beer(colour.Largest()), 0));
        return Srgb.Decode(new Vector3(ends.X) + places * (ends.Y - ends.X));
    }
}
