using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Solving.Tables;

/// <summary>
/// Parts the table from all that is in front of it or mirrored in it, by the cheapest closed line. A line costs 1 for
/// each pixel of its length, and next to nothing along a sharp edge; so it follows the object and crosses a soft shadow
/// only where it must. It also gains by enclosing what a table cannot show.
/// </summary>
/// <param name="Inside">1 on the object, and on its mirror image.</param>
/// <param name="Unseen">The share of the line that runs where no edge was seen.</param>
internal sealed record Outline(Image Inside, float Unseen)
{
    /// <summary>The strength of edge that halves a line's cost, and what is left of that along the strongest.</summary>
    private const float Halving = 1.6f,
        LeastCost = 0.07f;

    /// <summary>
    /// Gains for a pixel. An edge is about two wide, so that one which closes nothing, as a shadow's, does not pay for
    /// the line around it.
    /// </summary>
    private const float ForEdge = 0.22f,
        ForImpossible = 0.3f,
        ForTable = -0.15f,
        ForAny = -0.006f,
        ForLeavingView = -0.5f,
        ForStroke = 2,
        Certain = 100;

    /// <summary>Of white: how far the bare table may be misjudged at least.</summary>
    private const float Misjudged = 0.04f;

    public static Outline Find(TableShot shot, BareTable bare, SharpEdges edges)
    {
        Image gains = Gains(shot, bare, edges);
        Image costs = shot.Map(pixel => LeastCost + 1 / (1 + MathF.Pow(edges.Strength.Samples[pixel] / Halving, 3)));
        // With these, a line costs about the same in every direction.
        const float Straight = 0.42f,
            Slanting = 0.29f;
        float Tie(int one, int other) =>
            (other - one == 1 || other - one == shot.Width ? Straight : Slanting)
            * MathF.Sqrt(costs.Samples[one] * costs.Samples[other]);
        bool[] cut = GridCut.Solve(shot.Width, shot.Height, pixel => gains.Samples[pixel], Tie);
        Image inside = WithoutScraps(shot, shot.Map(pixel => cut[pixel] ? 1 : 0));
        return new(inside, UnseenShare(shot, bare, inside, edges));
    }

    /// <summary>Of white: how far each pixel is from the backdrop's mirror image.</summary>
    public static Image ChangeOnMirror(TableShot shot, BareTable bare)
    {
        Appearances seen = shot.Seen.Each(light => light.Blur(0.5));
        float Sharpness(int pixel) =>
            (shot.Patterns?.Samples[pixel] ?? 0)
            / Math.Max(BareTable.Dark, Noise.BrightnessOf(bare.Look.Through.Rgb[pixel]));
        float usualSharpness = bare.Samples(shot).Select(Sharpness).Median();
        return shot.Map(pixel =>
        {
            var (through, own) = seen[pixel] - bare.Look[pixel];
            float blurred = (usualSharpness - Sharpness(pixel)) * Noise.BrightnessOf(bare.Look.Through.Rgb[pixel]) / 2;
            // A shadow takes own light, so only more of that counts.
            return Math.Max(Vector3.Abs(through).Mean(), Math.Max(blurred, Noise.BrightnessOf(own)));
        });
    }

    /// <summary>From 0 to 1: how surely each pixel shows something other than that image.</summary>
    private static Image UnlikeMirror(TableShot shot, BareTable bare)
    {
        Image sure = Beyond(ChangeOnMirror(shot, bare), shot, bare);
        return shot.Map(pixel => Math.Max(sure.Samples[pixel], shot.Bent?.Samples[pixel] ?? 0));
    }

    /// <summary>Likewise for a matt table: it shows no patterns, and little more of the backdrop's light than when bare.</summary>
    private static Image UnlikeMatt(TableShot shot, BareTable bare)
    {
        // How much light glass may gather; and what a hue or darkness is worth, which a shadow may have too.
        const float Caustic = 1.5f,
            Likely = 0.3f;
        Image Excess(Func<int, float> cue) => Beyond(shot.Map(cue).Blur(0.7), shot, bare);
        Image brighter = Excess(pixel =>
            Noise.BrightnessOf(shot.Seen.Through.Rgb[pixel] - Caustic * bare.Look.Through.Rgb[pixel])
        );
        Image patterned = Excess(pixel => shot.Patterns?.Samples[pixel] ?? 0);
        Image tinted = Excess(Tint);
        return shot.Map(pixel =>
            Math.Max(
                Math.Max(brighter.Samples[pixel], patterned.Samples[pixel]),
                Likely * Math.Max(tinted.Samples[pixel], Dimness(pixel))
            )
        );

        // The lamps' shadow and the monitor's fall in different places, so what lacks both lights is a thing.
        float Dimness(int pixel)
        {
            static float Share(Vector3 seen, Vector3 bare) =>
                (Noise.BrightnessOf(seen) + Misjudged / 4) / (Noise.BrightnessOf(bare) + Misjudged / 4);
            var (seen, expected) = (shot.Seen[pixel], bare.Look[pixel]);
            return Ease.Between(
                0.6f,
                0.35f,
                Math.Max(Share(seen.Own, expected.Own), Share(seen.Through, expected.Through))
            );
        }

        // Coloured glass tints its shadow too, so only a hue that is not much darker counts.
        float Tint(int pixel)
        {
            Vector3 ratio =
                (shot.Seen.Own.Rgb[pixel] + new Vector3(BareTable.Dark))
                / (bare.Look.Own.Rgb[pixel] + new Vector3(BareTable.Dark));
            return (ratio.Largest() - ratio.Smallest() - Math.Max(0, 1 - ratio.Largest())) / 2;
        }
    }

    /// <summary>From 0 to 1: how surely a cue is more than the free table's ever is.</summary>
    private static Image Beyond(Image cue, TableShot shot, BareTable bare)
    {
        float usual = Math.Max(Misjudged, 1.5f * bare.Reach(bare.Samples(shot).Select(pixel => cue.Samples[pixel])));
        return cue.Map(pixel => Ease.Between(usual, usual + 1.5f * Misjudged, cue.Samples[pixel]));
    }

    private static Image Gains(TableShot shot, BareTable bare, SharpEdges edges)
    {
        Image unlike = bare.IsMirror ? UnlikeMirror(shot, bare) : UnlikeMatt(shot, bare);
        Image solid = shot.Hidden.Morph(OpenCvSharp.MorphTypes.Erode, 1);
        // The table's own ends are sharp, and mixed with the backdrop.
        Image fromEnds = shot.Map(pixel => shot.Hides(pixel) || shot.DepthOf(pixel) < 2 ? 1 : 0).DepthAbove(0);
        float ByLook(int pixel)
        {
            float depth = shot.DepthOf(pixel);
            // At the back edge little can be told. What stands before the backdrop there goes on downwards.
            if (depth < BareTable.Rim)
                return ForImpossible
                    * solid.Bilinear(new(pixel % shot.Width, shot.Edge.Rows[pixel % shot.Width] - BareTable.Rim)).X;
            if (!bare.IsMirror)
                return ForImpossible * unlike.Samples[pixel];
            return bare.IsOnTop(depth) ? float.Lerp(ForTable, ForImpossible, unlike.Samples[pixel]) : 0;
        }

        return shot.Map(pixel =>
        {
            if (!shot.Hides(pixel))
                return -Certain;
            if (!shot.Covers(pixel))
                return Certain;
            float byEdge = ForEdge * Ease.Between(0.8f * Halving, 2 * Halving, edges.Strength.Samples[pixel]);
            if (shot.DepthOf(pixel) >= BareTable.Rim && fromEnds.Samples[pixel] <= BareTable.Rim + 1)
                return ForTable + ForStroke * shot.StrokeAt(pixel);
            float byPlace = pixel >= unlike.Area - shot.Width ? ForLeavingView : ForAny;
            return byPlace + ByLook(pixel) + byEdge + ForStroke * shot.StrokeAt(pixel);
        });
    }

    /// <summary>
    /// A thing that does not rise above the table is kept only if it lies well within the top, or has been marked. The
    /// rest are the table's own corners, ends and marks.
    /// </summary>
    private static Image WithoutScraps(TableShot shot, Image inside)
    {
        const int Border = 2 * BareTable.Rim;
        const float LeastSide = 0.02f;
        Image room = shot.Map(pixel => shot.Covers(pixel) && shot.Hides(pixel) ? 1 : 0).DepthAbove(0);
        bool IsNearBorder(int pixel) =>
            room.Samples[pixel] < BareTable.Rim
            || pixel % shot.Width < Border
            || pixel % shot.Width >= shot.Width - Border
            || pixel / shot.Width >= shot.Height - Border;
        bool Rises(int pixel) => !shot.Covers(pixel) || shot.StrokeAt(pixel) > 0;
        bool IsThing(List<int> pixels, Box bounds) =>
            pixels.Exists(Rises)
            || (Math.Min(bounds.Width, bounds.Height) > LeastSide * shot.Width && !pixels.Exists(IsNearBorder));
        using var islands = Islands.Of(inside);
        return islands.Mask(island => IsThing(islands.Pixels(island), islands.Bounds(island)));
    }

    private static float UnseenShare(TableShot shot, BareTable bare, Image inside, SharpEdges edges)
    {
        // A mirror image ends at the front edge, which is no edge of its own.
        bool IsJudged(int pixel) =>
            shot.Covers(pixel) && (!bare.IsMirror || shot.DepthOf(pixel) < bare.TopDepth - BareTable.Rim);
        Image depth = inside.DepthAbove(0);
        Image nearby = edges.Strength.Morph(OpenCvSharp.MorphTypes.Dilate, 2);
        int[] line = [.. Enumerable.Range(0, depth.Area).Where(p => IsJudged(p) && depth.Samples[p] is > 0 and < 1.1f)];
        return line.Count(pixel => nearby.Samples[pixel] < Halving) / (float)Math.Max(1, line.Length);
    }
}
