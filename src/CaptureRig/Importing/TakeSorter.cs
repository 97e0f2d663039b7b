using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Shots;

namespace CaptureRig.Importing;

/// <summary>
/// Chooses among a card's exposures of one sequence: keeps brackets, takes the best of retakes, and refuses a card with
/// several takes.
/// </summary>
/// <param name="card">What to call it in a message.</param>
/// <param name="sequence">What was shown.</param>
/// <param name="skip">Told of each exposure that is left out, and why.</param>
/// <param name="warn">Told of what may be wrong.</param>
internal sealed class TakeSorter(string card, Sequence sequence, Action<Exposure, string> skip, Action<string> warn)
{
    /// <summary>Exposures of a frame whose light differs by this factor are a bracket, not retakes.</summary>
    private const float BracketStep = 1.4f;

    /// <summary>So many differing pairs are another take, not a slip that was taken again.</summary>
    private const int MostSlips = 3;

    /// <summary>A retake within this factor of the least blur is as sharp.</summary>
    private const float AsSharp = 1.1f;

    /// <summary>For each frame, one exposure for each step of its bracket.</summary>
    public Dictionary<int, List<Exposure>> Sort(List<Exposure> exposures)
    {
        var scenes = new SceneComparison(sequence);
        List<Exposure> foreign = scenes.Foreign(UsualSteps(exposures));
        // A frame's only photograph may merely be spoilt. Solving can tell, and can often do without it.
        List<Exposure> alone = foreign.FindAll(odd => exposures.Count(exposure => exposure.Frame == odd.Frame) == 1);
        foreign = alone.Count > MostSlips ? foreign : [.. foreign.Except(alone)];
        var frames = exposures
            .Except(foreign)
            .GroupBy(exposure => exposure.Frame)
            .ToDictionary(frame => frame.Key, Steps);
        bool Disagree(List<Exposure> retakes) => retakes.Skip(1).Any(other => scenes.Differ(retakes[0], other));
        List<int> doubtful = [.. frames.Where(frame => frame.Value.Any(Disagree)).Select(frame => frame.Key)];
        RequireOneTake(
            [.. frames.Keys],
            doubtful,
            foreign,
            hasRetakes: exposures.Count > exposures.DistinctBy(exposure => exposure.Frame).Count()
        );

        foreach (Exposure exposure in foreign)
            skip(exposure, "it shows another scene than the rest");
        if (doubtful.Count > 0)
        {
            warn(
                $"The photographs of frames {FrameList.Format(doubtful)} differ from their retakes. "
                    + "The sharpest, or else the latest, was used: check that it belongs to this take."
            );
        }
        return frames.ToDictionary(
            frame => frame.Key,
            frame => frame.Value.ConvertAll(retakes => Best(retakes, exposures))
        );
    }

    /// <summary>A frame's exposures, darkest first, in groups of retakes.</summary>
    private static List<List<Exposure>> Steps(IEnumerable<Exposure> exposures)
    {
        List<List<Exposure>> steps = [];
        foreach (Exposure exposure in exposures.OrderBy(exposure => exposure.Level))
        {
            // A clipped exposure's level says nothing, so it is a step of its own.
            if (
                steps.Count == 0
                || exposure.IsClipped
                || steps[^1][0].IsClipped
                || exposure.Level > BracketStep * steps[^1][0].Level
            )
                steps.Add([]);
            steps[^1].Add(exposure);
        }
        return steps;
    }

    /// <summary>
    /// Of each frame, the step nearest to the card's usual exposure. The dark frame has another unit, and a clipped
    /// backdrop says nothing; but automatic exposure clips the margin of a black frame, which is still black.
    /// </summary>
    private static List<Exposure> UsualSteps(List<Exposure> exposures)
    {
        List<Exposure> lit = [.. exposures.Where(exposure => exposure.Frame != Sequence.DarkIndex)];
        float usual = lit.Where(exposure => !exposure.IsClipped).Select(exposure => exposure.Level).Median(ifEmpty: 1);
        List<Exposure> Nearest(IEnumerable<Exposure> frame) =>
            Steps(frame).MinBy(step => (step[0].IsClipped, Math.Abs(MathF.Log(step[0].Level / usual))))!;
        return
        [
            .. lit.GroupBy(exposure => exposure.Frame)
                .SelectMany(Nearest)
                .Where(exposure => !exposure.IsClipped || exposure.Frame == Sequence.BlackIndex),
        ];
    }

    private void RequireOneTake(List<int> frames, List<int> doubtful, List<Exposure> foreign, bool hasRetakes)
    {
        int onlyForeign = foreign.Count(exposure => !frames.Contains(exposure.Frame));
        bool manyDoubtful = doubtful.Count > MostSlips || 2 * doubtful.Count >= frames.Count;
        bool manyForeign = onlyForeign > MostSlips || foreign.Count > Math.Max(MostSlips, sequence.Count / 4);
        if (!manyDoubtful && !manyForeign)
            return;
        string differing = FrameList.Format(doubtful.Concat(foreign.Select(exposure => exposure.Frame)));
        if (!hasRetakes)
            throw new CaptureRigException(
                $"{card}: frames {differing} do not show the same scene as the others. It cannot be told whether the object or "
                    + "the light changed during the shoot, or the card holds parts of several takes. Put each take in a folder of its own, or shoot again."
            );
        throw new CaptureRigException(
            $"{card} holds several takes of \"{sequence.Name}\": the photographs of frames {differing} do not all show "
                + "the same scene. Put each take in a folder of its own, and import them one by one."
        );
    }

    private Exposure Best(List<Exposure> retakes, List<Exposure> inCardOrder)
    {
        float sharpest = retakes.Min(exposure => exposure.Blur);
        Exposure best = retakes
            .Where(exposure => exposure.Blur <= AsSharp * sharpest)
            .OrderBy(exposure => exposure.Taken)
            .ThenBy(inCardOrder.IndexOf)
            .Last();
        foreach (Exposure other in retakes.Where(exposure => exposure != best))
            skip(other, $"frame {best.Frame + 1} was taken again");
        return best;
    }
}
