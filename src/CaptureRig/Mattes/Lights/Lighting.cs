using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Mattes.Lights;

/// <summary>
/// Lights a matte after the shoot. The picture's background stays the panel, so the glass goes on refracting it; rays
/// that land beside the panel, or that missed the backdrop, meet flags or strips. The viewer's shader does what
/// <see cref="WithFlags"/> does, and must be changed with it.
/// </summary>
/// <param name="Kind">Dark flags, or lit strips.</param>
/// <param name="Weight">From 0 to 1: how near to the panel's middle they stand.</param>
/// <param name="Softness">From 0 to 1: how gradually they begin.</param>
internal sealed record Lighting(StudioLight Kind, float Weight, float Softness)
{
    public const float Usual = 0.5f;

    /// <summary>Of white: a flag, a strip, and what a ray finds that went past the strips too.</summary>
    private const float Flag = 0.015f,
        Strip = 0.9f,
        BeyondStrip = 0.45f;

    /// <summary>Of white. A flag replaces the studio that a missed ray met, but never a lamp.</summary>
    private const float DarkStudio = 0.05f,
        Lamp = 0.25f;

    /// <summary>A smaller share of a pixel fades out: faint second lobes are found in some pixels and not in the next.</summary>
    private const float Faintest = 0.25f;

    /// <param name="matte">The object.</param>
    /// <param name="name">What to call it in a message.</param>
    /// <param name="measured">The same before its colours were changed, if they were. Where rays land is read from that.</param>
    /// <param name="store">Where that is kept from one picture to the next.</param>
    public MatteRows Apply(MatteRows matte, string name, MatteRows? measured = null, FlagStore? store = null)
    {
        if (!Enum.IsDefined(Kind) || Weight is not (>= 0 and <= 1) || Softness is not (>= 0 and <= 1))
            throw new CaptureRigException(
                "A light is bright-field or dark-field, with a weight and a softness from 0 to 1."
            );
        if (matte.Reach is null)
            return matte;
        FlagMap map = FlagMap.Measure(measured ?? matte, store)
            ?? throw new CaptureRigException(
                $"{name} has no map of where its rays land, so it cannot be lit afterwards. "
                    + "Shoot it with the sequence \"standard\", or leave out the light."
            );
        return WithFlags(WithMissedRays(matte, map), map);
    }

    /// <summary>The part of the light that the weight and the softness do not change.</summary>
    public MatteRows WithMissedRays(MatteRows matte, FlagMap map)
    {
        if (Surround.IsIn(matte))
            return matte;
        bool isBright = Kind == StudioLight.BrightField;
        return Relit(matte, (in pixel, y, _) =>
        {
            Vector4 missed = map.Missed.Bilinear(map.Lattice.PlaceOf(pixel.X, y));
            float ofStudio = 1 - Ease.Between(DarkStudio, Lamp, pixel.Foreground.Largest());
            Vector3 own = pixel.Foreground * (1 - missed.W * ofStudio);
            return isBright ? (own, 1 - missed.W) : (own + BeyondStrip * Slanting(missed.AsVector3()), 1);
        });
    }

    public MatteRows WithFlags(MatteRows matte, FlagMap map)
    {
        Image shares = map.Share(Strays.Flagged(Weight, Softness));
        return Relit(matte, (in pixel, y, lobes) =>
        {
            float found = Math.Min(1, shares.Bilinear(map.Lattice.PlaceOf(pixel.X, y)).X);
            float share = found * Ease.Between(0, Faintest, found);
            // The eye is keener in the dark, so each is curved to make an edge look as wide as it is.
            if (Kind == StudioLight.BrightField)
                return (pixel.Foreground, 1 - (1 - Flag) * share * (2 - share));
            float lit = share * MathF.Sqrt(share);
            return (pixel.Foreground + Strip * lit * Slanting(Matte.Total(lobes)), 1 - lit);
        });
    }

    /// <summary>Light from the side goes half as far again through the glass, and so takes more of its colour.</summary>
    private static Vector3 Slanting(Vector3 through) =>
        through.Largest() > 0
            ? through.Positive() * Vector3.SquareRoot(through.Positive() / through.Largest())
            : default;

    /// <summary>A pixel's new own light, and the share of the backdrop that it keeps.</summary>
    private delegate (Vector3 Own, float Kept) Relight(in ObjectPixel pixel, int y, ReadOnlySpan<Lobe> lobes);

    private static MatteRows Relit(MatteRows matte, Relight relight) =>
        matte.Edit(
            (y, to) =>
            {
                foreach (ref ObjectPixel pixel in to.PixelsToChange)
                {
                    if (pixel.OnStand)
                        continue;
                    Span<Lobe> lobes = to.LobesToChange(pixel);
                    var (own, kept) = relight(pixel, y, lobes);
                    pixel = pixel with { Foreground = own };
                    foreach (ref Lobe lobe in kept < 1 ? lobes : [])
                        lobe = lobe with { Transmittance = lobe.Transmittance * kept };
                }
            }
        );
}
