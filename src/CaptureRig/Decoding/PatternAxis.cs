using System.Runtime.Intrinsics;
using CaptureRig.Numerics;
using CaptureRig.Solving.Striped;

namespace CaptureRig.Decoding;

/// <summary>
/// Decodes one axis of any patterns, as <see cref="AxisDecoder"/> does a stripe code: by the position and blur at
/// which they would look most like a pixel's readings. Both are taken about their own means, so a surface's
/// brightness and the room's light drop out.
/// </summary>
internal sealed unsafe class PatternAxis
{
    /// <summary>
    /// The blur at which a search starts, in finest stripes; its looks are then an eighth of a period apart.
    /// </summary>
    private const float SearchBlur = 0.25f;

    /// <summary>Levels between the searches at wider blurs: a factor of five.</summary>
    private const int LevelsApart = 6;

    /// <summary>Two places whose looks are more alike than this cannot be told apart.</summary>
    private const float Twins = 0.993f;

    private readonly GreyStack photos;
    private readonly Responses responses;
    private readonly LookClimber climber;

    /// <summary>For each display pixel, every frame's light.</summary>
    private readonly float[][] shown;

    /// <param name="axis">0 for x and 1 for y.</param>
    /// <param name="patterns">All of them.</param>
    /// <param name="usable">The indices of those that may be used.</param>
    /// <param name="photos">One for each pattern.</param>
    /// <param name="responses">The rig's.</param>
    public PatternAxis(
        int axis,
        IReadOnlyList<ShownPattern> patterns,
        IEnumerable<int> usable,
        GreyStack photos,
        Responses responses
    )
    {
        this.photos = photos;
        this.responses = responses;
        Frames = [.. usable.Where(frame => patterns[frame].Profiles[axis] is not null)];
        Profiles = Array.ConvertAll(Frames, frame => patterns[frame].Profiles[axis]!);
        int length = axis == 0 ? patterns[0].Width : patterns[0].Height;
        int lanes = (Frames.Length / Looks.LaneGroup + 1) * Looks.LaneGroup;
        shown =
        [
            .. Enumerable
                .Range(0, length)
                .Select(pixel => Array.ConvertAll(Profiles, profile => responses.Display.At(profile[pixel]))),
        ];
        Looks = new(length, lanes, Draw);
        climber = new(Looks);
        FinestStripe = Frames.Select(frame => patterns[frame].StripeWidth(axis)).DefaultIfEmpty(length).Min();
    }

    /// <summary>
    /// The indices of the patterns that vary along this axis or not at all, in the order of a look's lanes.
    /// </summary>
    public int[] Frames { get; }

    public float[][] Profiles { get; }

    public Looks Looks { get; }

    public float FinestStripe { get; }

    public AxisReadings Readings => new(Looks, (pixel, readings) => Read(pixel, readings), FinestStripe);

    private int SearchLevel => Looks.LevelOf(SearchBlur * FinestStripe);

    /// <summary>Whether nearly every position looks like no other that is more than a stripe away.</summary>
    public bool IsDetermined()
    {
        const int Trials = 200;
        // The two ends of a sinusoid that fits the display exactly are alike, and that does no harm.
        const float MostTwins = 0.1f;
        int level = SearchLevel;
        bool HasTwin(float position)
        {
            ReadOnlySpan<float> own = Looks.At(position, level);
            for (float other = 0; other < Looks.Length; other += Looks.StepOf(level))
            {
                if (Math.Abs(other - position) > FinestStripe && Looks.Dot(own, Looks.At(other, level)) > Twins)
                    return true;
            }
            return false;
        }

        // A mean, a contrast and a position are three unknowns.
        return Frames.Length >= 3
            && FinestStripe < Looks.Length
            && Statistics.Spread(Looks.Length, Trials).Average(position => HasTwin(position) ? 1 : 0) < MostTwins;
    }

    /// <summary>A pixel's light in each frame, less its mean.</summary>
    /// <returns>That mean.</returns>
    public float Read(int pixel, Span<float> readings)
    {
        readings.Clear();
        for (int lane = 0; lane < Frames.Length; lane++)
            readings[lane] = responses.LightOf(photos.Planes[Frames[lane]][pixel]);
        return Centre(readings[..Frames.Length]);
    }

    /// <summary>Each frame's light through a Gaussian.</summary>
    public void Blurred(float position, float sigma, Span<float> lights)
    {
        lights.Clear();
        foreach (var (pixel, share) in new AxisWindow(position, sigma, shown.Length))
        {
            for (int lane = 0; lane < Frames.Length; lane++)
                lights[lane] += share * shown[pixel][lane];
        }
    }

    /// <summary>The best fit that can be climbed to from a neighbour's.</summary>
    public AxisFit Near(ReadOnlySpan<float> readings, AxisFit neighbour)
    {
        fixed (float* first = readings)
            return Best([climber.Start(first, neighbour.Position, Looks.SigmaOf(neighbour.Level), neighbour.Level)]);
    }

    /// <summary>The best fit anywhere.</summary>
    public AxisFit Search(ReadOnlySpan<float> readings)
    {
        const int Blurs = 3,
            Each = 4;
        Span<Climber> starts = stackalloc Climber[Blurs * Each];
        fixed (float* first = readings)
        {
            for (int blur = 0; blur < Blurs; blur++)
                Scan(
                    first,
                    Math.Min(Looks.Levels - 1, SearchLevel + blur * LevelsApart),
                    starts.Slice(blur * Each, Each)
                );
            return Best(starts);
        }
    }

    /// <summary>The peak of a parabola through the fit's look and the two beside it.</summary>
    public float Between(ReadOnlySpan<float> readings, AxisFit fit)
    {
        float step = Looks.StepOf(fit.Level);
        float here = MathF.Round(fit.Position / step) * step;
        float before = Looks.Dot(readings, Looks.At(here - step, fit.Level));
        float after = Looks.Dot(readings, Looks.At(here + step, fit.Level));
        float bend = before + after - 2 * Looks.Dot(readings, Looks.At(here, fit.Level));
        return bend < 0 ? here + step * Math.Clamp((before - after) / (2 * bend), -1, 1) : fit.Position;
    }

    private static float Centre(Span<float> values)
    {
        float mean = 0;
        foreach (float value in values)
            mean += value / values.Length;
        foreach (ref float value in values)
            value -= mean;
        return mean;
    }

    private void Draw(float position, float sigma, Span<float> look)
    {
        Blurred(position, sigma, look);
        Centre(look[..Frames.Length]);
    }

    /// <summary>The best place in each quarter of the axis. Close rivals thus all get their climb.</summary>
    private void Scan(float* readings, int level, Span<Climber> bests)
    {
        Looks.Quad quad = Looks.Pick(level, level, level, level);
        float quarter = Looks.Length / 4f;
        Vector128<float> starts = Vector128.Create(0f, 1, 2, 3) * quarter;
        Vector128<float> best = Vector128.Create(float.MinValue);
        Vector128<float> places = starts;
        for (float along = 0; along < quarter; along += Looks.SigmaOf(level))
        {
            Vector128<float> here = starts + Vector128.Create(along);
            Vector128<float> matches = Looks.Match(readings, here, quad);
            places = Vector128.ConditionalSelect(Vector128.GreaterThan(matches, best), here, places);
            best = Vector128.MaxNative(matches, best);
        }
        for (int lane = 0; lane < bests.Length; lane++)
            bests[lane] = new()
            {
                Readings = readings,
                Position = places[lane],
                Level = level,
                Match = best[lane],
            };
    }

    private AxisFit Best(scoped Span<Climber> climbers)
    {
        climber.Climb(climbers);
        Climber best = climbers[0];
        foreach (ref Climber other in climbers)
            best = other.Match > best.Match ? other : best;
        return climber.Fit(best);
    }
}
