using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Solving.Tables;

/// <summary>
/// The object's shadow or reflection, as what it hides of a new background and what it adds to it. It fades out before
/// the table's edges, which so do not show.
/// </summary>
internal static class TableLayer
{
    /// <summary>Of the monitor's white: how bright a background is taken to be, as it lights a matt table.</summary>
    private const float UsualBackground = 0.35f;

    /// <summary>A share of the table's light, and one of white, by which the bare table may be misjudged.</summary>
    private const float FaintestShadow = 0.06f,
        FaintestReflection = 0.02f;

    /// <summary>Of white. A glossy table that is at least this bright stands for all of a new background.</summary>
    private const float DarkestTable = 0.25f;

    /// <summary>Of the top's depth: how far a shadow and a reflection take to rise from the back edge.</summary>
    private const float ShadowRise = 0.45f,
        ReflectionRise = 0.15f;

    /// <summary>The share of the way from the nearest foot to the front edge over which they fall.</summary>
    private const float Fall = 0.65f;

    /// <summary>Of the view's width: how far to the side of a foot it reaches.</summary>
    private const float Reach = 0.11f;

    /// <summary>The blur of a shadow, which the table's slant flattens; and of a reflection's light and colour.</summary>
    private static readonly Vector2 ShadowBlur = new(3, 1.1f);
    private const float ReflectionBlur = 0.7f,
        ColourBlur = 2;

    /// <param name="shot">The shot.</param>
    /// <param name="bare">Its table.</param>
    /// <param name="objects">1 on them.</param>
    public static Appearances Of(TableShot shot, BareTable bare, Image objects)
    {
        // Beside the outline the object blurs into the layer, so there it is carried on from further out.
        Image near = objects.Morph(MorphTypes.Dilate, 2);
        Image open = shot.Map(pixel =>
            near.Samples[pixel] == 0 && shot.Hides(pixel) && bare.IsOnTop(shot.DepthOf(pixel)) ? 1 : 0
        );
        Appearances layer = bare.IsMirror ? Reflection(shot, bare, open) : Shadow(shot, bare, open);
        Image fade = Fade(shot, bare, objects);
        return Appearances.Of(shot.Width, shot.Height, pixel => layer[pixel] * fade.Samples[pixel]);
    }

    /// <summary>It is grey: the colour that glass gives it is faint, and would be mostly noise.</summary>
    private static Appearances Shadow(TableShot shot, BareTable bare, Image open)
    {
        static float Lit(Appearance look) => Noise.BrightnessOf(look.Own + UsualBackground * look.Through);
        float darkest = 10 * shot.Noise.Black;
        Image lost = shot.Map(pixel =>
                (Lit(bare.Look[pixel]) - Lit(shot.Seen[pixel])) / Math.Max(darkest, Lit(bare.Look[pixel]))
            )
            .MeanNearby(open, ShadowBlur.Y)
            .Blur(ShadowBlur.X, ShadowBlur.Y);
        return Appearances.Of(shot.Width, shot.Height, pixel =>
            new(new(Math.Min(1, Beyond(FaintestShadow, lost.Samples[pixel]))), default)
        );
    }

    private static Appearances Reflection(TableShot shot, BareTable bare, Image open)
    {
        Appearances change = Appearances.Of(shot.Width, shot.Height, pixel => shot.Seen[pixel] - bare.Look[pixel]);
        Appearances sharp = change.From(open, ReflectionBlur);
        Appearances soft = change.From(open, ColourBlur);
        static Vector3 Clean(Vector3 sharp, Vector3 soft)
        {
            float brightness = Noise.BrightnessOf(sharp);
            Vector3 hue =
                (soft.Positive() + new Vector3(FaintestReflection))
                / (Noise.BrightnessOf(soft.Positive()) + FaintestReflection);
            return Beyond(FaintestReflection, brightness) * hue;
        }

        return Appearances.Of(shot.Width, shot.Height, pixel =>
        {
            Vector3 lost =
                Clean(-sharp[pixel].Through, -soft[pixel].Through) + Clean(-sharp[pixel].Own, -soft[pixel].Own);
            float whole = Math.Max(DarkestTable, Noise.BrightnessOf(bare.Look[pixel].Through + bare.Look[pixel].Own));
            return new((lost / whole).Clip(), Clean(sharp[pixel].Own, soft[pixel].Own));
        });
    }

    /// <summary>Nothing up to a floor, and from there smoothly up to the value itself.</summary>
    private static float Beyond(float floor, float value) => Math.Max(0, value) * Ease.Between(floor, 3 * floor, value);

    private static Image Fade(TableShot shot, BareTable bare, Image objects)
    {
        bool HasFoot(int x) =>
            Enumerable
                .Range(0, shot.Height)
                .Any(y => shot.Covers(y * shot.Width + x) && objects.Samples[y * shot.Width + x] > 0);
        Image aside = Image.FromValues(shot.Width, 1, (x, _) => HasFoot(x) ? 0 : 1).DepthAbove(0);
        float reach = Reach * shot.Width;
        float front = bare.TopDepth - 1;
        float rise = front * (bare.IsMirror ? ReflectionRise : ShadowRise);
        float fall = Math.Max(BareTable.Rim - 1, Fall * (front - shot.LowestOf(objects)));
        Image room = RoomToSides(shot);
        return shot.Map(pixel =>
        {
            float depth = shot.DepthOf(pixel);
            return Ease.Between(0, rise, depth - (BareTable.Rim - 1))
                * Ease.Between(0, fall, front - depth)
                * Ease.Between(0, reach, reach - aside.Samples[pixel % shot.Width])
                * Ease.Between(BareTable.Rim, BareTable.Rim + reach / 2, room.Samples[pixel]);
        });
    }

    /// <summary>How far along its row each pixel is from the table's end, or the view's.</summary>
    private static Image RoomToSides(TableShot shot)
    {
        Image room = shot.Hidden.Like();
        for (int y = 0; y < shot.Height; y++)
        {
            Span<float> row = room.Samples.AsSpan(y * shot.Width, shot.Width);
            for (int x = 1; x < row.Length; x++)
                row[x] = shot.Hides(y * shot.Width + x) && shot.Covers(y * shot.Width + x) ? row[x - 1] + 1 : 0;
            row[^1] = 0;
            for (int x = row.Length - 2; x >= 0; x--)
                row[x] = Math.Min(row[x], row[x + 1] + 1);
        }
        return room;
    }
}
