using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Mattes;

/// <summary>
/// What an object is made of, place by place: its pixels' kinds, gathered into regions. Lights, surrounds, revisions,
/// cutouts and layers all ask here. Lengths are pixels of an object that is about <see cref="Side"/> long.
/// </summary>
/// <param name="planes">The object.</param>
internal sealed class Materials(MattePlanes planes)
{
    public const int Side = 500;

    /// <summary>The gaps that noise leaves in paper and frost; the widest rim; and how far paint blurs into glass.</summary>
    private const int WidestGap = 3,
        WidestRim = 5,
        PaintBlur = 3;

    /// <summary>The glass's body is within this of any rim.</summary>
    private const int BodyReach = 16;

    /// <summary>Of white: print has more light of its own; and what lets less through is not seen through.</summary>
    private const float Lit = 0.06f,
        Dense = 0.2f;

    /// <summary>Saturations between which glass goes from tinted to deeply coloured.</summary>
    private const float Tinted = 0.35f,
        Deep = 0.65f;

    public MattePlanes Planes => planes;

    /// <summary>1 on labels, caps and frost, which show no picture and are wider than a rim.</summary>
    public Image Matt => field ??= planes.Map(pixel => Math.Max(Opaque.Samples[pixel], Frost.Samples[pixel]));

    /// <summary>1 on those of them that glow with the backdrop's light.</summary>
    public Image Frost => field ??= FindFrost();

    /// <summary>1 on those of them that let little through: labels and caps.</summary>
    public Image Opaque => field ??= FindOpaque();

    /// <summary>1 on that and on print, and as far around as they blur.</summary>
    public Image Paint => field ??= FindPaint();

    /// <summary>What comes through, without its noise, and without what pixels at a silhouette see past it.</summary>
    public Image Colour => field ??= planes.Through.MeanNearby(Inner, sigma: 1.2f);

    /// <summary>What would come through if no ray missed the backdrop: as much as through the clearest such glass nearby.</summary>
    public Image Clearest => field ??= FindClearest();

    /// <summary>Pixel by pixel. What lies under a clipped highlight is what lies around it.</summary>
    private Image MattPixels => field ??= FindMattPixels();

    private Image Inner => field ??= planes.Substance.Morph(MorphTypes.Erode, PaintBlur);

    /// <summary>Null if the matte is empty.</summary>
    public static (Materials Materials, Lattice Lattice)? Of(MatteRows matte)
    {
        const int Border = 4;
        if (matte.Reach is not { } reach)
            return null;
        int step = Math.Max(1, (int)MathF.Round(Math.Max(reach.Width, reach.Height) / (float)Side));
        var lattice = new Lattice(reach.Grow(Border * step), step);
        return (new(MattePlanes.Of(lattice.Sample(matte))), lattice);
    }

    public static float SaturationOf(Vector3 colour)
    {
        const float Noise = 0.003f;
        return (colour.Largest() - colour.Smallest()) / (Math.Max(0, colour.Largest()) + Noise);
    }

    /// <summary>
    /// 1 on what cannot be seen through. A cap's sides and a lid's top mirror the screen, and so seem to be glass; but
    /// they are only a sliver between paint and the outline.
    /// </summary>
    public Image FindSolid()
    {
        const int ThinnestGlass = 11;
        const float BrightestMirror = 0.75f;
        Image others = planes.Map(pixel => planes.Substance.Samples[pixel] * (1 - Opaque.Samples[pixel]));
        Image glass = others.Morph(MorphTypes.Open, ThinnestGlass).Morph(MorphTypes.Dilate, ThinnestGlass / 2);
        Image toPaint = planes.Map(pixel => 1 - Opaque.Samples[pixel]).DepthAbove(0);
        Image slivers = planes.Map(pixel =>
            toPaint.Samples[pixel] <= 2 * ThinnestGlass ? others.Samples[pixel] * (1 - glass.Samples[pixel]) : 0
        );
        Image through = planes.Through.MeanNearby(slivers, ThinnestGlass);
        bool IsMirror(int pixel) => slivers.Samples[pixel] > 0 && through.Rgb[pixel].Mean() < BrightestMirror;
        return planes
            .Map(pixel => IsMirror(pixel) ? 1 : Opaque.Samples[pixel])
            .Morph(MorphTypes.Close, WidestGap)
            .Blur(0.7);
    }

    /// <summary>Like <see cref="Paint"/>, without the back of a label that shows through coloured glass.</summary>
    public Image FindBarePaint()
    {
        // Of white; and of its own light. The monitor is behind the object, and gives far less to paper that faces the camera.
        const float Faintest = 0.01f,
            Backlit = 0.1f;
        Image own = planes.Own.Morph(MorphTypes.Open, WidestRim + PaintBlur);
        bool IsBehindGlass(int pixel) =>
            SaturationOf(Colour.Rgb[pixel]) > Deep
            && Colour.Rgb[pixel].Largest() > Math.Max(Faintest, Backlit * own.Rgb[pixel].Largest());
        Image glass = planes
            .Map(pixel => IsBehindGlass(pixel) ? 1 : 0)
            .Morph(MorphTypes.Open, WidestGap)
            .Morph(MorphTypes.Close, WidestRim);
        Image label = planes
            .Map(pixel => Opaque.Samples[pixel] * (1 - glass.Samples[pixel]))
            .Morph(MorphTypes.Open, WidestRim)
            .Morph(MorphTypes.Dilate, PaintBlur);
        return planes.Map(pixel => Math.Max(label.Samples[pixel], Paint.Samples[pixel] * (1 - glass.Samples[pixel])));
    }

    private Image FindMattPixels()
    {
        Image near = planes.Clipped.Morph(MorphTypes.Dilate, 1);
        Image around = planes.Matt.MeanNearby(
            planes.Map(pixel => planes.Substance.Samples[pixel] * (1 - near.Samples[pixel])),
            sigma: 2
        );
        return planes.Map(pixel =>
            near.Samples[pixel] > 0 ? MathF.Round(around.Samples[pixel]) : planes.Matt.Samples[pixel]
        );
    }

    /// <summary>
    /// Frost scatters nearly everywhere over a wide part, which the tangle of rays in a foot does not. And it is frost
    /// all over, even where a thick base gathers its light into a narrower lobe.
    /// </summary>
    private Image FindFrost()
    {
        const int Patch = 5,
            FrostReach = 20;
        // A share of the pixels in a patch; and of white, what the dimmest frost lets through.
        const float NearlyAll = 0.7f,
            Dimmest = 0.06f;
        Image translucent = planes.Map(pixel => IsDense(pixel) ? 0 : MattPixels.Samples[pixel]).Blur(Patch);
        Image toFrost = planes.Map(pixel => translucent.Samples[pixel] > NearlyAll ? 0 : 1).DepthAbove(0);
        bool IsFrost(int pixel) => toFrost.Samples[pixel] <= FrostReach && Colour.Rgb[pixel].Largest() > Dimmest;
        return planes.Map(pixel => IsFrost(pixel) ? planes.Substance.Samples[pixel] : 0);
    }

    private Image FindOpaque()
    {
        Image closed = MattPixels.Morph(MorphTypes.Close, WidestGap);
        return planes
            .Map(pixel => IsDense(pixel) ? closed.Samples[pixel] * (1 - Frost.Samples[pixel]) : 0)
            .Morph(MorphTypes.Open, WidestRim);
    }

    private bool IsDense(int pixel) => Colour.Rgb[pixel].Largest() < Dense;

    private Image FindPaint()
    {
        bool IsPrint(int pixel) =>
            MattPixels.Samples[pixel] > 0
            && planes.Own.Rgb[pixel].Largest() > Lit
            && planes.Through.Rgb[pixel].Largest() < Dense;
        Image wide = Matt.Morph(MorphTypes.Dilate, PaintBlur).Blur(1);
        Image share = planes.Map(pixel => IsPrint(pixel) ? 1 : 0).Blur(1.5);
        Image print = planes
            .Map(pixel => Ease.Between(0.4f, 0.7f, share.Samples[pixel]))
            .Morph(MorphTypes.Dilate, PaintBlur);
        return planes.Map(pixel => Math.Max(wide.Samples[pixel], print.Samples[pixel]));
    }

    /// <summary>Wine is compared with wine, and keeps its hue: the clear glass above it says nothing of it.</summary>
    private Image FindClearest()
    {
        const float Darkest = 0.003f;
        Image Brightest(Func<int, Vector3> colour) =>
            Image
                .FromColours(planes.Width, planes.Height, (x, y) => colour(y * planes.Width + x) * Inner.Colour(x, y))
                .Blur(1)
                .Morph(MorphTypes.Dilate, BodyReach, MorphShapes.Rect)
                .Blur(BodyReach / 4.0);
        Image depth = planes.Map(pixel => Ease.Between(Tinted, Deep, SaturationOf(Colour.Rgb[pixel])));
        Image ofAll = Brightest(pixel => planes.Through.Rgb[pixel]);
        Image ofColoured = Brightest(pixel => planes.Through.Rgb[pixel] * depth.Samples[pixel]);
        Image hues = planes.Through.MeanNearby(
            planes.Map(pixel => depth.Samples[pixel] * Inner.Samples[pixel]),
            sigma: 3
        );
        Image near = depth.Morph(MorphTypes.Dilate, 2).Blur(1);
        return Image.FromColours(planes.Width, planes.Height, (x, y) =>
        {
            Vector3 own = hues.Colour(x, y).Positive();
            Vector3 inOwnHue = own / Math.Max(Darkest, own.Largest()) * ofColoured.Colour(x, y).Largest();
            return Vector3.Lerp(ofAll.Colour(x, y), inOwnHue, near.Colour(x, y).X);
        });
    }
}
