using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Mattes.Lights;

/// <summary>The panel as one place on the glass sees it. Lengths are in the pixels of the matte that it was laid for.</summary>
/// <param name="Bend">From the place to where the body of the glass around it looks.</param>
/// <param name="Spread">How widely the body looks, as frost does.</param>
/// <param name="Reach">From there to the flags.</param>
/// <param name="LeastReach">The same for glass that bends nothing.</param>
/// <param name="Thickness">Half of that of the part that the place is on.</param>
internal readonly record struct PanelView(Vector2 Bend, float Spread, float Reach, float LeastReach, float Thickness);

/// <summary>
/// The imagined panel behind the glass. It has the object's own shape, as the glass bends that: each part has the
/// panel where its body looks, and as wide as the part is thick and strong. So the body sees the panel, however far
/// from the monitor it stood; and only walls, rims and the liquid's edge, which bend rays further, see past it.
/// </summary>
internal sealed class Panel
{
    /// <summary>The body is what lies deeper than this share of a part's half thickness.</summary>
    private const float RimShare = 0.2f;

    /// <summary>The reach: pixels, plus shares of the half thickness and of how far the body bends its rays.</summary>
    private const float LeastReach = 4,
        ReachPerThickness = 0.15f,
        ReachPerBend = 0.4f;

    /// <summary>A stem turns within a few pixels, so that its rays' mean says little, and it needs a wider panel.</summary>
    private const float StemReachPerBend = 1.6f;

    /// <summary>Half thicknesses, in pixels.</summary>
    private const float Stem = 5,
        Bowl = 12;

    /// <summary>Pixels over which the body's bending is averaged, and over which its strength is.</summary>
    private const float BendBlur = 3,
        StrengthBlur = 5;

    /// <summary>Of white. Where less comes through, the map is mostly noise.</summary>
    private const float LeastLight = 0.03f;

    /// <summary>The bend, the spread and the bend's mean length.</summary>
    private readonly Image body;
    private readonly Image thickness;

    private Panel(Image body, Image thickness)
    {
        this.body = body;
        this.thickness = thickness;
    }

    public static Panel Behind(Matte matte, MattePlanes planes)
    {
        Image depth = planes.Substance.DepthAbove(0);
        Image thickness = HalfThickness(depth, planes);
        Image rays = MainRays(matte);
        bool IsBody(int pixel) =>
            planes.Substance.Samples[pixel] > 0 && depth.Samples[pixel] >= RimShare * thickness.Samples[pixel];
        float LightAt(int pixel) => Math.Max(0, planes.Through.Rgb[pixel].Mean() - LeastLight);
        Image weights = planes.Map(pixel => IsBody(pixel) ? LightAt(pixel) : 0);

        // An inner wall or the liquid's edge must not pull the panel after it.
        Image body = rays.MeanNearby(weights, BendBlur);
        float Agreement(int pixel)
        {
            float miss = Vector2.Distance(rays.Rgba[pixel].AsVector2(), body.Rgba[pixel].AsVector2());
            float usual = ReachPerThickness * thickness.Samples[pixel] + LeastReach / 2;
            return 1 / (1 + miss * miss / (usual * usual));
        }

        for (int round = 0; round < 2; round++)
            body = rays.MeanNearby(planes.Map(pixel => weights.Samples[pixel] * Agreement(pixel)), BendBlur);
        Image strength = planes.Map(pixel => body.Rgba[pixel].W).Blur(StrengthBlur);
        return new(
            Image.FromRgba(body.Width, body.Height, (x, y) =>
                body.Rgba[y * body.Width + x] with
                {
                    W = strength.Colour(x, y).X,
                }
            ),
            thickness
        );
    }

    /// <param name="place">On the matte that it was laid for.</param>
    /// <param name="scale">How many of the wanted pixels one of that matte's is.</param>
    public PanelView At(Vector2 place, float scale)
    {
        Vector4 rays = body.Bilinear(place) * scale;
        float half = thickness.Bilinear(place).X;
        float least = (LeastReach + ReachPerThickness * half) * scale;
        float perBend = float.Lerp(StemReachPerBend, ReachPerBend, Ease.Between(Stem, Bowl, half));
        return new(rays.AsVector2(), rays.Z, least + perBend * rays.W, least, half * scale);
    }

    /// <summary>Each pixel's brightest ray: its bend, its spread and the bend's length.</summary>
    private static Image MainRays(Matte matte)
    {
        var rays = new Image(matte.Width, matte.Height, 4);
        Cores.Rows(matte.Height, y =>
        {
            foreach (ref readonly ObjectPixel pixel in matte.Rows[y].Pixels)
            {
                if (Matte.Carrier(matte.Rows[y].LobesOf(pixel), path: 0, channel: 1) is not { } main)
                    continue;
                Vector2 bend = main.Source - new Vector2(pixel.X, y);
                rays.Rgba[y * matte.Width + pixel.X] = new(bend, main.Footprint.Major, bend.Length());
            }
        });
        return rays;
    }

    /// <summary>At each pixel, the radius of the largest disc that fits into the object near it.</summary>
    private static Image HalfThickness(Image depth, MattePlanes planes)
    {
        const float Growth = 1.2f;
        // A disc also stands for the corners of the square around it.
        const float ToCorner = 1.45f;
        Image radii = depth.Like();
        float deepest = Math.Min(depth.Samples.Max(), Math.Max(depth.Width, depth.Height));
        Image negative = planes.Map(pixel => -depth.Samples[pixel]);
        for (float radius = 1; radius < deepest; radius *= Growth)
        {
            float[] toCentre = negative.DepthAbove(-radius).Samples;
            for (int pixel = 0; pixel < toCentre.Length; pixel++)
            {
                if (toCentre[pixel] <= ToCorner * radius + 1)
                    radii.Samples[pixel] = radius;
            }
        }
        return radii.MeanNearby(planes.Substance, BendBlur);
    }
}
