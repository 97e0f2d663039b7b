using CaptureRig.Imaging;
using CaptureRig.Patterns;
using OpenCvSharp;

namespace CaptureRig.Shots;

/// <summary>
/// Chooses among a card's exposures of one sequence: keeps brackets, takes the best of retakes, and refuses a card
/// with several takes. Whatever the optics, every frame of one take lies between its black and its white frame.
/// </summary>
internal static class TakeSorter
{
    /// <summary>Exposures of a frame whose light differs by this factor are a bracket, not retakes.</summary>
    private const float BracketStep = 1.4f;

    /// <summary>In units of the monitor's white: beyond flicker, noise and an unknown response.</summary>
    private const float Tolerance = 0.12f;

    /// <summary>So many differing pairs are another take, not a slip that was taken again.</summary>
    private const int MostSlips = 3;

    public static Dictionary<int, List<Exposure>> Sort(
        string card,
        Sequence sequence,
        List<Exposure> exposures,
        Action<Exposure, string> skip,
        Action<string> warn
    )
    {
        List<Exposure> foreign = Foreign(sequence, exposures);
        var frames = exposures
            .Except(foreign)
            .GroupBy(e => e.Frame)
            .ToDictionary(frame => frame.Key, frame => Brackets(frame));
        List<int> doubtful =
        [
            .. frames
                .Where(frame =>
                    frame.Value.Any(retakes => retakes.Skip(1).Any(other => Differ(retakes[0], other, sequence)))
                )
                .Select(frame => frame.Key),
        ];
        List<int> onlyForeign = [.. foreign.Select(e => e.Frame).Where(frame => !frames.ContainsKey(frame))];
        if (
            doubtful.Count > MostSlips
            || onlyForeign.Count > MostSlips
            || foreign.Count > Math.Max(MostSlips, sequence.Count / 4)
            || 2 * doubtful.Count >= frames.Count
        )
        {
            throw new CaptureRigException(
                $"{card} holds several takes of \"{sequence.Name}\": the photographs of frames {FrameList.Format(doubtful.Concat(foreign.Select(e => e.Frame)))} "
                    + "do not all show the same scene. Put each take in a folder of its own, and import them one by one."
            );
        }
        foreach (Exposure exposure in foreign)
            skip(exposure, "it shows another scene than the rest");
        if (doubtful.Count > 0)
            warn(
                $"The photographs of frames {FrameList.Format(doubtful)} differ from their retakes. The sharpest, or else the latest, was used: check that it belongs to this take."
            );
        return frames.ToDictionary(
            frame => frame.Key,
            frame =>
                frame
                    .Value.Select(retakes =>
                    {
                        float sharpest = retakes.Min(e => e.Blur);
                        Exposure best = retakes
                            .Where(e => e.Blur <= 1.1f * sharpest)
                            .OrderBy(e => e.Taken)
                            .ThenBy(exposures.IndexOf)
                            .Last();
                        retakes
                            .Where(e => e != best)
                            .ToList()
                            .ForEach(e => skip(e, $"frame {frame.Key + 1} was taken again"));
                        return best;
                    })
                    .ToList()
        );
    }

    private static List<List<Exposure>> Brackets(IEnumerable<Exposure> exposures)
    {
        List<List<Exposure>> steps = [];
        foreach (Exposure exposure in exposures.OrderBy(e => e.Level))
        {
            // A clipped exposure's level says nothing, so it is a step of its own.
            if (
                steps.Count == 0
                || exposure.Sight!.Clipped
                || steps[^1][0].Sight!.Clipped
                || exposure.Level > BracketStep * steps[^1][0].Level
            )
                steps.Add([]);
            steps[^1].Add(exposure);
        }
        return steps;
    }

    private static bool Differ(Exposure a, Exposure b, Sequence sequence)
    {
        // The dark frame's thumbnail is scaled by its own dim margin.
        float scale = sequence.Patterns[a.Frame] is Dark ? MathF.Pow(Dark.Dimming, 2.2f) : 1;
        return a.Thumbnail!.Samples.Zip(b.Thumbnail!.Samples)
                .Count(p => scale * Math.Abs(p.First - p.Second) > Tolerance * (0.5f + 0.5f * scale * p.First))
            > a.Thumbnail.Area / 1000;
    }

    /// <summary>The exposures that lie outside the black and white frames with which most others agree.</summary>
    private static List<Exposure> Foreign(Sequence sequence, List<Exposure> exposures)
    {
        // Other steps of a bracket are clipped or scaled unlike the bounds, and the dark frame has another unit.
        float level = exposures
            .Where(e => e.Frame != Sequence.DarkIndex && !e.Sight!.Clipped)
            .Select(e => e.Level)
            .Median();
        List<Exposure> comparable =
        [
            .. exposures.Where(e =>
                e.Frame != Sequence.DarkIndex
                && !e.Sight!.Clipped
                && e.Level < BracketStep * level
                && level < BracketStep * e.Level
            ),
        ];
        IEnumerable<Exposure> Showing(Rgb8 colour) =>
            comparable.Where(e => sequence.Patterns[e.Frame] == new Solid(colour)).TakeLast(4);
        return Showing(Rgb8.Black)
            .SelectMany(black =>
                Showing(Rgb8.White)
                    .Select(white =>
                    {
                        // Widened, so that a nudged object is left to the self-check, which can measure what it costs.
                        Image low = Widen(black.Thumbnail!, MorphTypes.Erode),
                            high = Widen(white.Thumbnail!, MorphTypes.Dilate);
                        bool Outside(Exposure e) =>
                            Enumerable
                                .Range(0, low.Area)
                                .Count(i =>
                                    e.Thumbnail!.Samples[i] is var v
                                    && (v < low.Samples[i] - Tolerance || v > high.Samples[i] + Tolerance)
                                )
                            > low.Area / 200;
                        return comparable.Where(Outside).ToList();
                    })
            )
            .MinBy(outside => outside.Count)
            ?? [];
    }

    private static Image Widen(Image image, MorphTypes how) =>
        image.Through(image.Like(), (from, to) => Cv2.MorphologyEx(from, to, how, null, iterations: 2));
}
