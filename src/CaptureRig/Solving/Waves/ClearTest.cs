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

    /// <summary>Fewer pixels may be noise.</summary>
    private const int FewestPixels = 25;

    /// <summary>The share of all contradictions that must be in the frames which most of the marked pixels contradict.</summary>
    private const float LeastAgreement = 0.7f;

    /// <summary>Pixels around a mark that its blur draws into the mask.</summary>
    private const int Halo = 4;

    /// <param name="sequence">Gives the solid frames' places.</param>
    /// <param name="onObject">What the lobes' fit has found.</param>
    public Contradictions Run(Sequence sequence, IReadOnlyList<int> onObject)
    {
        var verdicts = new Verdict?[scene.Mask.Pixels.Length];
        if (!layout.IsColoured)
            Cores.Rows(verdicts.Length, slot => verdicts[slot] = Judge(slot));
        bool isSure = verdicts.Count(verdict => verdict?.IsSure == true) >= FewestPixels;
        if (isSure)
            verdicts = Array.ConvertAll(verdicts, verdict => verdict?.IsSure == false ? Verdict.Unmarked : verdict);
        Verdict[] marked = [.. verdicts.OfType<Verdict>().Where(verdict => verdict.Contradicted.Count > 0)];
        if (marked.Length < FewestPixels)
            return Contradictions.None with { OnObject = onObject };
        // A mishap spoils the same frames all over. Glass that happens to look clear fails here in one, and there in another.
        var tally = marked.SelectMany(verdict => verdict.Contradicted).CountBy(frame => frame).ToList();
        var common = tally.FindAll(frame => 2 * frame.Value > marked.Length);
        if (common.Sum(frame => frame.Value) < LeastAgreement * tally.Sum(frame => frame.Value))
            return Contradictions.None with { OnObject = onObject };
        var frames = common.SelectMany(frame => frame.Key == WhiteFrames ? BrightFrames(sequence) : [frame.Key]);
        return new(onObject, [.. frames.Order()], Around(verdicts), isSure);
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
        var readings = new Reading[waves];
        int unmatched = 0;
        for (int wave = 0; wave < waves; wave++)
        {
            var seen = new Vector2(
                Level(black + samples[2 * wave].Light(slot)),
                Level(black + samples[2 * wave + 1].Light(slot))
            );
            readings[wave] = new(layout.Frequencies[wave], seen, Expected(layout.Frequencies[wave], behind));
            if (!readings[wave].Matches && ++unmatched > waves - waves / OneIn)
                return null;
        }
        Reading[] matching = Array.FindAll(readings, reading => reading.Matches);
        float gain =
            matching.Sum(reading => Vector2.Dot(reading.Seen, reading.Expected))
            / matching.Sum(reading => reading.Expected.LengthSquared());
        if (!(gain > LeastGain))
            return null;

        (int Frame, float Miss)[] misses =
        [
            (Sequence.DarkIndex, Level(scene.Solids.Own.Rgb[pixel])),
            (Sequence.BlackIndex, Level(black)),
            (WhiteFrames, Level(black + scene.Solids.Slope.Rgb[pixel]) - 1),
            .. Enumerable.Range(0, 2 * waves).Select(n => (layout.FrameOf(n), readings[n / 2].Miss[n % 2])),
        ];
        List<int> contradicted = [.. misses.Where(each => Math.Abs(each.Miss) > Gross).Select(each => each.Frame)];
        return contradicted.Count > 0 && scene.IsJudged(pixel) && FailInOneRun(readings)
            ? new(contradicted, IsSure: IsPinned(matching) || IsStill(readings))
            : Verdict.Unmarked;
    }

    /// <summary>A mishap begins and ends. A lens changes the waves of one direction, and those take turns with the others.</summary>
    private static bool FailInOneRun(Reading[] readings)
    {
        int first = Array.FindIndex(readings, reading => !reading.Matches);
        int last = Array.FindLastIndex(readings, reading => !reading.Matches);
        return first < 0 || readings[first..last].Count(reading => reading.Matches) * OneIn <= last - first;
    }

    /// <summary>Whether fine waves match along both axes, which leaves no room for a lens.</summary>
    private static bool IsPinned(Reading[] matching) =>
        matching.Any(reading => Math.Abs(reading.Frequency.X) > Fine)
        && matching.Any(reading => Math.Abs(reading.Frequency.Y) > Fine);

    /// <summary>Whether several waves give way to one level, which is not the grey that frosted glass makes of them.</summary>
    private bool IsStill(Reading[] readings)
    {
        const int FewestWaves = 3;
        float[] levels =
        [
            .. readings
                .Where(reading => !reading.Matches)
                .SelectMany(reading => new[] { reading.Seen.X, reading.Seen.Y }),
        ];
        float level = levels.Median(ifEmpty: monitor.Mean);
        int steady = levels.Count(other => Math.Abs(other - level) < Match);
        return steady >= Math.Max(2 * FewestWaves, levels.Length - 2) && Math.Abs(level - monitor.Mean) > Gross;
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

    /// <summary>What a pixel shows in a wave's two frames, and what it would if it were clear.</summary>
    private readonly record struct Reading(Vector2 Frequency, Vector2 Seen, Vector2 Expected)
    {
        public Vector2 Miss => Vector2.Abs(Seen - Expected);

        public bool Matches => Vector2.LessThanAll(Miss, new(Match));
    }

    /// <param name="Contradicted">The frames in which something lies on a clear pixel.</param>
    /// <param name="IsSure">Whether no glass could do the same.</param>
    private sealed record Verdict(List<int> Contradicted, bool IsSure)
    {
        public static Verdict Unmarked { get; } = new([], false);
    }
}
