using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Solving.Auditing;
using CaptureRig.Solving.Finding;
using OpenCvSharp;

namespace CaptureRig.Solving.Waves;

/// <summary>
/// Finds pixels that seem to be object only because some frames were spoilt there. An object is in every frame; so a
/// pixel that shows the clear backdrop exactly in many, at its full brightness, is clear.
/// </summary>
internal sealed class ClearTest(Scene scene, WaveLayout layout, WaveSamples[] samples, WaveTerms monitor)
{
    /// <summary>Of white: how far a frame may be from the clear backdrop and match it; and how far it must be to contradict it.</summary>
    private const float Match = 0.04f,
        Gross = 0.15f;

    /// <summary>The thinnest glass loses twice as much.</summary>
    private const float LeastGain = 0.965f;

    /// <summary>At least one in so many waves must match.</summary>
    private const int OneIn = 4;

    /// <summary>Radians per backdrop pixel. A coarser wave hardly notices a lens.</summary>
    private const float Fine = 0.1f;

    /// <summary>Fewer pixels may be noise; and a frame is named if it is contradicted in one of so many.</summary>
    private const int FewestPixels = 25,
        ContradictedInOneOf = 4;

    /// <summary>Pixels around a mark that its blur draws into the mask.</summary>
    private const int Halo = 4;

    /// <param name="sequence">Gives the solid frames' places.</param>
    /// <param name="onObject">What the lobes' fit has found.</param>
    public Contradictions Run(Sequence sequence, IReadOnlyList<int> onObject)
    {
        var verdicts = new Verdict?[scene.Mask.Pixels.Length];
        if (!layout.IsColoured)
            Cores.Rows(verdicts.Length, slot => verdicts[slot] = Judge(slot));
        Verdict[] marked = [.. verdicts.OfType<Verdict>().Where(verdict => verdict.Contradicted.Count > 0)];
        if (marked.Length < FewestPixels)
            return Contradictions.None with { OnObject = onObject };
        int[] frames =
        [
            .. marked
                .SelectMany(verdict => verdict.Contradicted)
                .CountBy(frame => frame)
                .Where(frame => frame.Value * ContradictedInOneOf > marked.Length)
                .SelectMany(frame => frame.Key == WhiteFrames ? BrightFrames(sequence) : [frame.Key])
                .Order(),
        ];
        return new(
            onObject,
            frames,
            Around(verdicts),
            IsPinned: 2 * marked.Count(verdict => verdict.IsPinned) > marked.Length
        );
    }

    /// <summary>Stands for all solid frames but the black one, which are known only by their sum.</summary>
    private const int WhiteFrames = -1;

    private static IEnumerable<int> BrightFrames(Sequence sequence) =>
        sequence.FramesOf<Solid>().Select(solid => solid.Frame).Where(frame => frame != Sequence.BlackIndex);

    private int[] Around(Verdict?[] verdicts)
    {
        var marks = new Image(scene.Grid.Width, scene.Grid.Height, 1);
        foreach (var (pixel, verdict) in scene.Mask.Pixels.Zip(verdicts))
            marks.Samples[pixel] = verdict?.Contradicted.Count > 0 ? 1 : 0;
        Image inside = marks.Morph(MorphTypes.Close, Halo);
        Image near = inside.Morph(MorphTypes.Dilate, Halo);
        return
        [
            .. scene.Mask.Pixels.Where(
                (pixel, slot) => inside.Samples[pixel] > 0 || (near.Samples[pixel] > 0 && verdicts[slot] is not null)
            ),
        ];
    }

    /// <returns>Null unless the pixel is clear.</returns>
    private Verdict? Judge(int slot)
    {
        int pixel = scene.Mask.Pixels[slot];
        var (y, x) = Math.DivRem(pixel, scene.Grid.Width);
        Vector2 behind = scene.Behind(x, y);
        float Level(Vector3 light) =>
            Noise.BrightnessOf((light - scene.Plate.Black.Rgb[pixel]) / scene.Plate.Range.Rgb[pixel]);
        Vector3 black = scene.Solids.Black.Rgb[pixel];
        int waves = layout.Frequencies.Length;
        Span<Vector2> misses = stackalloc Vector2[waves];
        int unmatched = 0;
        Vector2 gain = default;
        Vector2 pinned = default;
        for (int wave = 0; wave < waves; wave++)
        {
            var seen = new Vector2(
                Level(black + samples[2 * wave].Light(slot)),
                Level(black + samples[2 * wave + 1].Light(slot))
            );
            Vector2 expected = Expected(layout.Frequencies[wave], behind);
            misses[wave] = Vector2.Abs(seen - expected);
            if (Vector2.LessThanAll(misses[wave], new(Match)))
            {
                gain += new Vector2(Vector2.Dot(seen, expected), expected.LengthSquared());
                pinned = Vector2.Max(pinned, Vector2.Abs(layout.Frequencies[wave]));
            }
            else if (++unmatched > waves - waves / OneIn)
                return null;
        }
        if (!(gain.X > LeastGain * gain.Y))
            return null;
        List<int> contradicted = [];
        for (int n = 0; n < 2 * waves; n++)
            AddIfGross(layout.FrameOf(n), misses[n / 2][n % 2]);
        AddIfGross(Sequence.DarkIndex, Level(scene.Solids.Own.Rgb[pixel]));
        AddIfGross(Sequence.BlackIndex, Level(black));
        AddIfGross(WhiteFrames, Level(black + scene.Solids.Slope.Rgb[pixel]) - 1);
        return scene.IsJudged(pixel)
            ? new(contradicted, IsPinned: Vector2.GreaterThanAll(pinned, new(Fine)))
            : new([], false);

        void AddIfGross(int frame, float miss)
        {
            if (Math.Abs(miss) > Gross)
                contradicted.Add(frame);
        }
    }

    /// <summary>The light of a wave's two frames on the clear backdrop.</summary>
    private Vector2 Expected(Vector2 frequency, Vector2 place)
    {
        float contrast = MathF.Exp(-scene.Blur * scene.Blur * frequency.LengthSquared() / 2);
        var (sin, cos) = MathF.SinCos(Vector2.Dot(frequency, place));
        float second = monitor.Second * MathF.Pow(contrast, 4) * (cos * cos - sin * sin);
        return new Vector2(monitor.Mean)
            + monitor.First * contrast * new Vector2(cos, sin)
            + new Vector2(second, -second);
    }

    private sealed record Verdict(List<int> Contradicted, bool IsPinned);
}
