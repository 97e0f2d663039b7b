using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Mattes.Lights;

/// <summary>What each place on the glass sees of the imagined studio, whatever the light and its controls.</summary>
/// <param name="Lattice">The matte's pixels that the pictures are of.</param>
/// <param name="Near">Shares of what comes through: the first half of <see cref="Strays"/>.</param>
/// <param name="Far">Its second half.</param>
/// <param name="Missed">The tint of the rays that missed the backdrop, times their share; and that share.</param>
internal sealed record FlagMap(Lattice Lattice, Image Near, Image Far, Image Missed)
{
    /// <summary>Pixels along the object's longer side: at which its rays are judged, and at which the panel is laid.</summary>
    private const int FineSide = 1200,
        PanelSide = 500;

    /// <summary>Clear pixels of the lattice around the object.</summary>
    private const int Border = 4;

    /// <summary>Panel pixels along a line over which its speckle is smoothed, each way.</summary>
    private const float SmoothingReach = 4;

    /// <summary>A smaller share of missed rays fades out, since it is mostly noise.</summary>
    private const float FaintestMissed = 0.2f;

    /// <summary>Null if no ray is bent, as when the matte has no map.</summary>
    /// <param name="matte">The object.</param>
    /// <param name="store">Where a large one's map is looked for first, and kept.</param>
    public static FlagMap? Measure(MatteRows matte, FlagStore? store = null)
    {
        if (matte.Reach is not { } reach)
            return null;
        int step = Lattice.Over(reach, FineSide).Step;
        var lattice = new Lattice(matte.Within(reach.Grow(Border * step)), step);
        Matte fine = lattice.Sample(matte);
        float narrowestAdded = Surround.NarrowestAdded(matte) / step;
        if (!Rays.AnyIsBent(fine, narrowestAdded))
            return null;
        FlagMap Anew() => Measure(fine, lattice, narrowestAdded);
        return store is null || step == 1 ? Anew() : store.Recall(lattice, fine, Anew);
    }

    private static FlagMap Measure(Matte fine, Lattice lattice, float narrowestAdded)
    {
        float unit = Math.Max(1, Math.Max(fine.Width, fine.Height) / (float)PanelSide);
        var coarser = new Lattice(new Box(0, 0, fine.Width, fine.Height), (int)MathF.Round(unit));
        Matte coarse = coarser.Step == 1 ? fine : coarser.Sample(MatteRows.Of(fine));
        var finePlanes = MattePlanes.Of(fine);
        MattePlanes coarsePlanes = coarser.Step == 1 ? finePlanes : MattePlanes.Of(coarse);

        var rays = new Rays(Panel.Behind(coarse, coarsePlanes), coarser, unit, narrowestAdded);
        var (near, far) = rays.Judge(fine, finePlanes);
        var materials = new Materials(coarsePlanes);
        Strays usual = Strays.Flagged(Lighting.Usual, Lighting.Usual);
        Image strayed = finePlanes.Map(pixel => usual.Dot(new(near.Rgba[pixel], far.Rgba[pixel])));
        var missed = MissedRays.Find(materials, strayed.Resize(coarse.Width, coarse.Height));
        var raw = new RawMap(fine, finePlanes, coarser, missed, strayed);
        return raw.Smoothed(lattice, near, far, SmoothingReach * unit).Sparing(finePlanes, materials, coarser);
    }

    public Strays StraysAt(int x, int y)
    {
        Vector2 place = Lattice.PlaceOf(x, y);
        return new(Near.Bilinear(place), Far.Bilinear(place));
    }

    /// <summary>At each of the lattice's pixels, the share of what comes through that meets these flags.</summary>
    public Image Share(Strays flagged) =>
        Image.FromValues(Near.Width, Near.Height, (x, y) =>
            flagged.Dot(new(Near.Rgba[y * Near.Width + x], Far.Rgba[y * Near.Width + x]))
        );

    /// <summary>Paper and frost show nothing of where a ray lands, and a lamp's reflection outshines it.</summary>
    private FlagMap Sparing(MattePlanes planes, Materials materials, Lattice ofMatt)
    {
        // Of white: the own light over which a reflection goes from faint to blinding. And pixels over which frost fades in.
        const float Faint = 0.4f,
            Blinding = 0.8f,
            Fade = 2;
        // Frost keeps a soft line along its outline, or it would melt into white.
        Image depth = materials.Planes.Substance.DepthAbove(0);
        Image matt = materials.Matt.Blur(Fade);
        Image frost = matt.Map(pixel =>
            Math.Max(
                materials.Opaque.Samples[pixel],
                Ease.Between(0, 0.6f, matt.Samples[pixel]) * Ease.Between(1, 2 * Fade + 1, depth.Samples[pixel])
            )
        );
        for (int pixel = 0; pixel < Near.Area; pixel++)
        {
            float paint = frost.Bilinear(ofMatt.PlaceOf(pixel % Near.Width, pixel / Near.Width)).X;
            float glass = (1 - paint) * (1 - Ease.Between(Faint, Blinding, planes.Own.Rgb[pixel].Smallest()));
            Near.Rgba[pixel] *= glass;
            Far.Rgba[pixel] *= glass;
            Missed.Rgba[pixel] *= glass;
        }
        return this;
    }

    /// <summary>Pixel by pixel, with the speckle of a solved map still in it.</summary>
    private sealed record RawMap(Matte Matte, MattePlanes Planes, Lattice Coarser, MissedRays Missed, Image Strayed)
    {
        public FlagMap Smoothed(Lattice lattice, Image near, Image far, float reach)
        {
            Image missed = Planes.Map(MissedAt);
            Image lines = Planes.Map(pixel => missed.Samples[pixel] + StrayedShareAt(pixel));
            Image nearLines = lines.Morph(OpenCvSharp.MorphTypes.Dilate, (int)reach, OpenCvSharp.MorphShapes.Rect);
            var grain = Grain.Of(lines, reach, pixel => nearLines.Samples[pixel] > 0.02f);
            Image totals = grain.Smooth(
                Image.FromColours(Planes.Width, Planes.Height, (x, y) =>
                    new(Planes.Through.Colour(x, y).Mean(), missed.Colour(x, y).X, 0)
                )
            );
            Image Shares(Image light)
            {
                Image shares = grain.Smooth(light);
                for (int pixel = 0; pixel < shares.Area; pixel++)
                    shares.Rgba[pixel] /= Math.Max(totals.Rgb[pixel].X, 1e-3f);
                return shares;
            }

            Vector4 Tinted(int x, int y)
            {
                float smoothed = totals.Colour(x, y).Y;
                if (smoothed == 0)
                    return default;
                Vector2 place = Coarser.PlaceOf(x, y);
                float share = Math.Min(smoothed, Missed.TrustAt(place));
                return new Vector4(Missed.ClearestAt(place), 1) * (share * Ease.Between(0, FaintestMissed, share));
            }

            return new(lattice, Shares(near), Shares(far), Image.FromRgba(Planes.Width, Planes.Height, Tinted));
        }

        private Vector2 PlaceOf(int pixel) => Coarser.PlaceOf(pixel % Planes.Width, pixel / Planes.Width);

        private float MissedAt(int pixel) =>
            Planes.Substance.Samples[pixel] > 0 ? Missed.ShareAt(PlaceOf(pixel), Planes.Through.Rgb[pixel]) : 0;

        private float StrayedShareAt(int pixel) =>
            Strayed.Samples[pixel] > 0
                ? Strayed.Samples[pixel] / Math.Max(0.02f, Missed.ClearestAt(PlaceOf(pixel)).Mean())
                : 0;
    }
}
