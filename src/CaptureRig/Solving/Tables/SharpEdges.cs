using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Solving.Tables;

/// <summary>
/// The edges that are as sharp as the lens can make them, and are not the table's own. They are gathered from all that
/// the frames show: the own light, the light from the backdrop, the colours of both, and the patterns.
/// </summary>
/// <param name="Strength">At each pixel, in units of what the table's noise, grain and shadows may reach.</param>
/// <param name="Grain">How strong the table's own edges are, as a share of its light.</param>
internal sealed record SharpEdges(Image Strength, float Grain)
{
    /// <summary>Two blurs. A slope is the same through both, and only a step is steeper through the first.</summary>
    private const float Fine = 0.6f,
        Coarse = 2;

    /// <summary>The share of the light by which a soft shadow's edge may be steeper.</summary>
    private const float OfShadow = 0.012f;

    /// <summary>The share of all the light by which JPEG's whole codes make steps on an even surface.</summary>
    private const float Rounding = 0.002f;

    /// <summary>A pattern has edges on the rest of the table at least, and feet do not take up so much.</summary>
    private const double Unpatterned = 0.7;

    /// <summary>The share of the bare table's own edges that is left by a slight misfit.</summary>
    private const float Slip = 0.3f;

    /// <summary>Cameras and JPEG blur colour about this many times as much as brightness.</summary>
    private const float CoarseColour = 1.8f;

    /// <summary>A table's own edges of this share of its light hide an object's. Noise gives a fifth of it.</summary>
    private const float StrongGrain = 0.02f;

    public bool IsPatterned => Grain > StrongGrain;

    public static SharpEdges Of(TableShot shot, BareTable bare)
    {
        int[] free = bare.Samples(shot);
        Image squares = shot.Hidden.Like();
        Image total = shot.Map(pixel =>
            Noise.BrightnessOf((shot.Seen.Through.Rgb[pixel] + shot.Seen.Own.Rgb[pixel]).Positive())
        );
        float grainiest = 0;
        foreach (var (seen, expected, level, width) in Cues(shot, bare))
        {
            Image[] steps = Unexpected(seen, expected, width);
            // Each way apart, so that an object's side is still seen where it crosses the table's edge.
            Image[] slips = Array.ConvertAll(Steps(expected, width), step => step.Morph(MorphTypes.Dilate, 1));
            float[] onFree = [.. free.Select(p => float.Hypot(steps[0].Samples[p], steps[1].Samples[p]))];
            float grain = bare.Reach(onFree);
            float usualLevel = free.Select(pixel => level.Samples[pixel]).Median();
            grainiest = Math.Max(grainiest, onFree.Quantile(Unpatterned) / (usualLevel + shot.Noise.White / OfShadow));
            foreach (var (step, slip) in steps.Zip(slips))
            {
                for (int pixel = 0; pixel < squares.Area; pixel++)
                {
                    float harmless =
                        grain
                        + OfShadow / width * level.Samples[pixel]
                        + Rounding * total.Samples[pixel]
                        + Slip * slip.Samples[pixel];
                    float strength = step.Samples[pixel] / harmless;
                    squares.Samples[pixel] += strength * strength;
                }
            }
        }
        return new(Thinned(squares.Map(pixel => MathF.Sqrt(squares.Samples[pixel]))), grainiest);
    }

    /// <summary>Weakens the flanks of a strong edge, which would otherwise draw the outline off its crest.</summary>
    private static Image Thinned(Image strength)
    {
        Image crest = strength.Morph(MorphTypes.Dilate, 1, MorphShapes.Rect);
        return strength.Map(pixel =>
            strength.Samples[pixel] * MathF.Pow(strength.Samples[pixel] / (crest.Samples[pixel] + 1e-6f), 2)
        );
    }

    /// <summary>Each as it was seen and as the bare table has it, with the light that it is a part of, and its edges' width.</summary>
    private static IEnumerable<(Image Seen, Image Expected, Image Level, float Width)> Cues(
        TableShot shot,
        BareTable bare
    )
    {
        Vector3[] mixes = [Noise.Brightness, new(0.5f, -0.5f, 0), new(-0.25f, -0.25f, 0.5f)];
        Image Mixed(Image light, Vector3 mix) => shot.Map(pixel => Vector3.Dot(light.Rgb[pixel], mix));
        Image LevelOf(Image light) =>
            shot.Map(pixel => Math.Max(0, Noise.BrightnessOf(light.Rgb[pixel])) + BareTable.Dark).Blur(Coarse);
        foreach (
            var (seen, expected) in new[] { (shot.Seen.Through, bare.Look.Through), (shot.Seen.Own, bare.Look.Own) }
        )
        {
            Image level = LevelOf(seen);
            foreach (Vector3 mix in mixes)
                yield return (
                    Mixed(seen, mix),
                    Mixed(expected, mix),
                    level,
                    mix == Noise.Brightness ? 1 : CoarseColour
                );
        }
        if (shot.Patterns is { } patterns)
        {
            Image expected = RowFit.Across(patterns.ToRgb(), shape: null, bare.Free, shot.Edge).ToGrey();
            yield return (patterns, expected, LevelOf(shot.Seen.Through), 1);
        }
    }

    /// <summary>An edge counts if it is in the shot, and is still there when the bare table is taken off.</summary>
    private static Image[] Unexpected(Image seen, Image expected, float width)
    {
        Image[] left = Steps(seen.Map(pixel => seen.Samples[pixel] - expected.Samples[pixel]), width);
        return
        [
            .. Steps(seen, width)
                .Zip(left, (one, other) => seen.Map(pixel => Math.Min(one.Samples[pixel], other.Samples[pixel]))),
        ];
    }

    /// <summary>Across, and down.</summary>
    private static Image[] Steps(Image values, float width)
    {
        Image fine = values.Blur(Fine * width);
        Image coarse = values.Blur(Coarse * width);
        Image Along(int across, int down)
        {
            Image Slope(Image blurred) =>
                blurred.Through(blurred.Like(), (from, to) =>
                    Cv2.Sobel(from, to, MatType.CV_32F, across, down, ksize: 1, scale: 0.5)
                );
            var (steep, gentle) = (Slope(fine), Slope(coarse));
            return values.Map(pixel => Math.Max(0, Math.Abs(steep.Samples[pixel]) - Math.Abs(gentle.Samples[pixel])));
        }

        return [Along(1, 0), Along(0, 1)];
    }
}
