using CaptureRig.Developing.Flaws;
using CaptureRig.Developing.Measuring.Colours;
using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Developing.Measuring;

/// <summary>Which of a <see cref="LightModel"/>'s unknowns a fit may move.</summary>
/// <param name="Tone">Whether local tone mapping may be other than none.</param>
/// <param name="Glare">Likewise.</param>
/// <param name="NearGlare">Likewise, its shortest reach.</param>
/// <param name="Levels">
/// Whether spots may lie off the smooth plate. Holding them to it finds the plate and the bands, but a large pane would
/// bend the camera's response to make itself look smaller, so the responses are finished with them free.
/// </param>
internal sealed record Freedoms(bool Tone, bool Glare, bool NearGlare, bool Levels);

/// <summary>
/// What a photograph records at a clear spot, with every unknown in one list so that all can be fitted together:
/// <code>camera(codes) × undone tone mapping − glare = gain × plate × (bands × monitor(pattern, blurred) +
/// black)</code>
/// </summary>
internal sealed record LightModel
{
    /// <summary>The size that is expected of a weight of local tone mapping.</summary>
    private const double UsualToneWeight = 0.3;

    /// <summary>Its terms are much alike, and would leap far in opposite ways while other flaws are still unknown.</summary>
    private const double ToneStep = 0.02;

    /// <summary>The share by which a camera may have changed what a halftone owes to its dots, unnoticed.</summary>
    private const double UsualDotChange = 0.2;

    /// <summary>
    /// The share of a miss that is the reading's own. The rest is doubt about what the monitor showed there.
    /// </summary>
    private const float NoiseShare = 0.5f;

    /// <summary>A standard deviation so small that it holds an unknown still.</summary>
    private const double Pinned = 1e-7;

    /// <summary>Where each of a photograph's own unknowns is, from its first.</summary>
    private const int LogGain = 0,
        BlurVariance = 1,
        BlackChange = 2,
        PerPhotograph = 3;

    private readonly CurveFamily camera,
        monitor;
    private readonly Spot[] spots;

    /// <summary>For each spot, the terms of a smooth surface, without the constant.</summary>
    private readonly double[][] plateTerms;

    /// <summary>Where each kind of unknown starts in <see cref="Values"/>. The camera's are first.</summary>
    private readonly int monitorAt,
        plateAt,
        blackAt,
        glareAt,
        toneAt,
        dotsAt,
        photographsAt,
        periodAt;

    private readonly int photographs;

    public LightModel(CurveFamily camera, CurveFamily monitor, Spot[] spots, IReadOnlyList<float> gains)
    {
        this.camera = camera;
        this.monitor = monitor;
        this.spots = spots;
        Vector2 low = spots.Select(spot => spot.Display).Aggregate(Vector2.Min);
        Vector2 high = spots.Select(spot => spot.Display).Aggregate(Vector2.Max);
        plateTerms =
        [
            .. spots.Select(spot => SmoothField.TermsAt((2 * spot.Display - low - high) / (high - low))[1..]),
        ];
        monitorAt = camera.Count;
        plateAt = monitorAt + monitor.Count;
        blackAt = plateAt + plateTerms[0].Length;
        glareAt = blackAt + 1;
        toneAt = glareAt + Glare.ReachesInCells.Length;
        dotsAt = toneAt + ToneTerms.Count;
        photographsAt = dotsAt + 1;
        photographs = gains.Count;
        periodAt = photographsAt + PerPhotograph * photographs;
        double[] values = new double[periodAt];
        foreach (var (photograph, gain) in gains.Index())
            values[IndexOf(photograph, LogGain)] = Math.Log(gain);
        Values = values;
    }

    /// <summary>Never changed in place. The tone and the plate are worked out once for each.</summary>
    public double[] Values
    {
        get;
        private init
        {
            const float Dimmest = 0.05f;
            field = value;
            Tone = new([.. value[ToneUnknowns].Select(weight => (float)weight)]);
            Plate =
            [
                .. plateTerms.Select(terms =>
                    Math.Max(Dimmest, 1 + (float)LeastSquares.Evaluate(terms, value.AsSpan(plateAt)))
                ),
            ];
        }
    }

    /// <summary>Null unless it is <see cref="WithBands"/>. Their depth stays as it was given.</summary>
    public Bands? Bands { get; private init; }

    public required Freedoms Free { get; init; }

    /// <summary>Whether the camera sharpens. Undoing that leaves some doubt about the contrast of fine dots.</summary>
    public bool IsSharpened { get; init; }

    /// <summary>For each photograph and spot, how bright it is around at each reach of glare.</summary>
    public float[][][] GlareSources { get; init; } = [];

    public Range ToneUnknowns => toneAt..dotsAt;

    public Range GlareUnknowns => glareAt..toneAt;

    public Range NearGlareUnknown => glareAt..(glareAt + 1);

    public Range BandUnknowns => BandsAt(0)..Values.Length;

    public ReadOnlySpan<double> CameraWeights => Values.AsSpan(0, camera.Count);

    public ReadOnlySpan<double> MonitorWeights => Values.AsSpan(monitorAt, monitor.Count);

    public LocalTone Tone { get; private init; } = null!;

    public Glare Glare => new(Glare.ReachesInCells, [.. Values[GlareUnknowns].Select(share => (float)share)]);

    /// <summary>The screen's black, in units of its white.</summary>
    public float Black => (float)Values[blackAt];

    /// <summary>The smooth part of each spot's brightness: vignetting and the monitor's fall-off.</summary>
    public float[] Plate { get; private init; } = [];

    public float GainOf(int photograph) => MathF.Exp((float)Values[IndexOf(photograph, LogGain)]);

    /// <summary>Adds the unknowns of bands: their period, and each photograph's weights.</summary>
    public LightModel WithBands(Bands bands) =>
        this with
        {
            Bands = bands,
            Values = [.. Values, Math.Log(bands.Period), .. new double[photographs * Bands.TermCount]],
        };

    public LightModel WithoutBands() => this with { Bands = null, Values = Values[..periodAt] };

    public BandPattern? BandsOf(int photograph) =>
        Bands is null ? null : new(Bands, Values.AsSpan(BandsAt(photograph), Bands.TermCount).ToArray());

    /// <summary>The screen's black in one photograph, which the room's flicker changes.</summary>
    public float BlackOf(int photograph) => Black + (float)Values[IndexOf(photograph, BlackChange)];

    /// <param name="specimen">The photograph.</param>
    /// <param name="photograph">Its number among those being fitted.</param>
    /// <param name="spot">A spot at which it has a reading.</param>
    /// <param name="offset">The spot's group's.</param>
    /// <param name="slopes">Unless empty, gets the change in the miss for each unknown. It must start as zeros.</param>
    public Discrepancy Compare(
        Specimen specimen,
        int photograph,
        int spot,
        GroupOffset offset,
        Span<double> slopes = default
    )
    {
        Reading reading = specimen.Readings[spot]!;
        float recorded = Recorded(reading, specimen.TermsAt[spot], GlareSources[photograph][spot], slopes);
        float blur = (float)Values[IndexOf(photograph, BlurVariance)];
        float shown =
            reading.Shown.Light.Mean()
            + CurveFamily.Weighted(reading.MonitorMoments, MonitorWeights)
            + blur * reading.Shown.PerBlur;
        float black = BlackOf(photograph);
        float white = GainOf(photograph) * Plate[spot];
        float banded = white * BandGain(photograph, reading.Seen, white * (1 + offset.Level) * shown, slopes);
        float perShown = banded * (1 + offset.Level);
        float expected = perShown * shown + white * (black + offset.Black);
        if (!slopes.IsEmpty)
        {
            // The camera's terms are taken where the reading should be. Taken where it is, they would flatten the
            // curve, since a flat curve makes noise look small.
            float noiseUnderGuess = NoiseShare * (recorded - expected) / Steepening(reading);
            for (int term = 0; term < camera.Count; term++)
                slopes[term] -= noiseUnderGuess * reading.CameraSlopes[term];
            // Likewise the tone mapping's, which would otherwise make the misses small by making everything dark.
            for (int term = 0; Free.Tone && term < ToneTerms.Gains; term++)
                slopes[toneAt + term] -= (recorded - expected) * specimen.TermsAt[spot][term];
            for (int term = 0; term < monitor.Count; term++)
                slopes[monitorAt + term] = -perShown * reading.MonitorMoments[term];
            for (int term = 0; term < plateTerms[spot].Length; term++)
                slopes[plateAt + term] = -expected / Plate[spot] * plateTerms[spot][term];
            slopes[blackAt] = -white;
            slopes[IndexOf(photograph, BlackChange)] = -white;
            slopes[IndexOf(photograph, LogGain)] = -expected;
            slopes[IndexOf(photograph, BlurVariance)] = -perShown * reading.Shown.PerBlur;
        }
        return new(
            recorded - expected,
            white * reading.Shown.Tolerance(spots[spot], black, blur),
            banded * shown,
            white
        );
    }

    /// <summary>Adds what is expected of the unknowns to a fit of the step that they should take.</summary>
    public void AddPriors(LeastSquares step)
    {
        // Of a band's size. What all photographs' bands have in common could be the screen's, and is left as it is.
        const double BandStep = 0.3;
        void Expect(int unknown, double value, double sigma) => step.Expect(unknown, value - Values[unknown], sigma);
        AddPriors(step, camera, 0);
        AddPriors(step, monitor, monitorAt);
        for (int term = plateAt; term < blackAt; term++)
            Expect(term, Free.Levels ? Values[term] : 0, Free.Levels ? Pinned : 0.1);
        // With the levels free, nothing else sets the gains' common scale.
        if (Free.Levels)
            step.Expect(IndexOf(Patterns.Sequence.BlackIndex, LogGain), 0, Pinned);
        for (int share = glareAt; share < toneAt; share++)
            Expect(share, 0, Free.Glare && (share > glareAt || Free.NearGlare) ? 0.02 : Pinned);
        for (int term = 0; term < ToneTerms.Count; term++)
        {
            Expect(toneAt + term, 0, Free.Tone ? UsualToneWeight : Pinned);
            step.Expect(toneAt + term, 0, ToneStep);
        }
        Expect(dotsAt, 0, IsSharpened || Free.Tone ? UsualDotChange : Pinned);
        if (Bands is not null)
            step.Expect(periodAt, 0, 0.01);
        for (int photograph = 0; photograph < photographs; photograph++)
        {
            for (int term = 0; Bands is not null && term < Bands.TermCount; term++)
                step.Expect(BandsAt(photograph) + term, 0, BandStep * Bands.UsualSize(term));
            step.Expect(IndexOf(photograph, LogGain), 0, 1);
            Expect(IndexOf(photograph, BlurVariance), 1, 3);
            // The room's share of the black flickers, and is not dimmed with an OLED.
            Expect(IndexOf(photograph, BlackChange), 0, 0.15 * Math.Abs(Black) + 1e-4);
        }
    }

    /// <summary>After the step that a fit asks for.</summary>
    public LightModel Advanced(LeastSquares fit)
    {
        double[] values =
        [
            .. Values.Zip(BestStep(fit, ..0), (value, step) => double.IsFinite(step) ? value + step : value),
        ];
        return this with
        {
            Values = values,
            Bands = Bands is null ? null : Bands with { Period = (float)Math.Exp(values[periodAt]) },
        };
    }

    /// <summary>How many times larger the fit's squared error would be without some of its unknowns.</summary>
    public double Need(LeastSquares fit, Range unknowns) =>
        fit.CostOf(BestStep(fit, unknowns)) / fit.CostOf(BestStep(fit, ..0));

    /// <summary>
    /// With some unknowns at zero. No lens gathers light and no screen is darker than black, so a share of glare or a
    /// black that would be less joins them. Tone mapping could otherwise sink all that is dark, the object included.
    /// </summary>
    private double[] BestStep(LeastSquares fit, Range zeroed)
    {
        IEnumerable<int> Each(Range range) => Enumerable.Range(0, Values.Length).Take(range);
        LeastSquares bounded = LeastSquares.Sum([fit]);
        List<int> free = [.. Each(GlareUnknowns), blackAt];
        List<int> held = [.. Each(zeroed)];
        double[] step;
        do
        {
            held.ForEach(unknown => bounded.Expect(unknown, -Values[unknown], Pinned));
            free.RemoveAll(held.Contains);
            step = bounded.Solve();
            held = free.FindAll(unknown => Values[unknown] + step[unknown] < 0);
        } while (held.Count > 0);
        return step;
    }

    /// <summary>How much steeper than its first guess the camera's curve now is, at a reading.</summary>
    private float Steepening(Reading reading)
    {
        const float Flattest = 0.25f;
        return Math.Max(Flattest, 1 + CurveFamily.Weighted(reading.CameraSlopes, CameraWeights));
    }

    private int IndexOf(int photograph, int unknown) => photographsAt + PerPhotograph * photograph + unknown;

    private int BandsAt(int photograph) => periodAt + 1 + Bands.TermCount * photograph;

    /// <summary>The bands' gain at a spot that is expected to have <paramref name="light"/> without them.</summary>
    private float BandGain(int photograph, SpotLight seen, float light, Span<double> slopes)
    {
        if (Bands is null)
            return 1;
        Span<double> terms = stackalloc double[Bands.TermCount];
        ReadOnlySpan<double> weights = Values.AsSpan(BandsAt(photograph), terms.Length);
        Bands.Terms(seen.Photo, seen.Sigma, terms);
        if (!slopes.IsEmpty)
        {
            LeastSquares.AddScaled(terms, -light, slopes[BandsAt(photograph)..]);
            slopes[periodAt] = -light * Bands.PerLogPeriod(seen.Photo, terms, weights);
        }
        return 1 + (float)LeastSquares.Evaluate(terms, weights);
    }

    private void AddPriors(LeastSquares step, CurveFamily family, int first)
    {
        foreach (double[] row in family.Priors())
            step.Add([.. new double[first], .. row], -LeastSquares.Evaluate(row, Values.AsSpan(first)));
    }

    /// <summary>The light that reached the lens, by this reading.</summary>
    private float Recorded(Reading reading, float[] terms, float[] glareSources, Span<double> slopes)
    {
        ToneChange change = Free.Tone ? Tone.At(terms) : ToneChange.None;
        float light =
            reading.Seen.Light.Mean()
            + CurveFamily.Weighted(reading.MeanMoments, CameraWeights)
            + (float)Values[dotsAt] * reading.FromDots;
        float unmapped = LocalTone.Undo(light, change);
        float recorded = unmapped;
        for (int reach = 0; reach < Glare.ReachesInCells.Length; reach++)
            recorded += (float)Values[glareAt + reach] * (unmapped - glareSources[reach]);
        if (slopes.IsEmpty)
            return recorded;

        for (int term = 0; term < camera.Count; term++)
            slopes[term] = change.Gain * reading.MeanMoments[term];
        slopes[dotsAt] = change.Gain * reading.FromDots;
        for (int reach = 0; reach < Glare.ReachesInCells.Length; reach++)
            slopes[glareAt + reach] = unmapped - glareSources[reach];
        float perShift = change.Gain * LocalTone.PerShift(light);
        for (int term = 0; Free.Tone && term < terms.Length; term++)
            slopes[toneAt + term] = terms[term] * (term < ToneTerms.Gains ? unmapped : perShift);
        return recorded;
    }
}
