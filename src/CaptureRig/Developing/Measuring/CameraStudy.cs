using CaptureRig.Developing.Flaws;
using CaptureRig.Developing.Measuring.Colours;
using CaptureRig.Developing.Metering;
using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Developing.Measuring;

/// <summary>
/// Measures the responses and the flaws together, from the clear backdrop and the margin. Each alone would be
/// mistaken for another: glare for a black level, a phone's tone mapping for its response, bands for vignetting.
/// </summary>
internal sealed class CameraStudy(SpecimenSet set)
{
    /// <summary>
    /// Steps before tone mapping is allowed, which could explain anything while the black level is unknown; before the
    /// bands are looked for; before weak flaws are dropped; and after that.
    /// </summary>
    private const int MostFirstSteps = 4,
        RoughSteps = 2,
        MiddleSteps = 2,
        MostFinalSteps = 12;

    /// <summary>The fit has converged when a step leaves more than this share of the residual.</summary>
    private const float Converged = 0.98f;

    /// <summary>How many times larger the squared error must be without a flaw, for that to be believed.</summary>
    private const double Needed = 1.3;

    /// <summary>
    /// The same where it may be what is left of another: wide bands beside a tone mapping, or a weak tone mapping.
    /// </summary>
    private const double Plain = 3;

    private const float WeakestTone = 0.025f;

    /// <summary>The same, for glare to be named. It shows only in the darkest of the readings.</summary>
    private const double Sure = 1.1;

    /// <summary>A smaller share cannot be told from JPEG's rounding, and is left alone.</summary>
    private const float WeakestGlare = 0.004f;

    /// <param name="source">The photographs.</param>
    /// <param name="known">A calibration's responses, which the photographs may refine.</param>
    public static CameraModel Measure(StudySource source, Photometry? known)
    {
        var study = new CameraStudy(SpecimenSet.Collect(source, known));
        LightFit near = Approach(study.LookAround(study.Begin()));
        LightFit toned = near.Freeing(free => free with { Tone = free.Glare }).Stepped(RoughSteps);
        LightFit banded = study.WithBands(study.LookAround(toned).Settled());
        LightFit levelled = banded.Freeing(free => free with { Levels = true }).Stepped(MiddleSteps);
        LightFit lean = WithoutWeakFlaws(study.LookAround(levelled).Settled());
        return study.Conclude(Converge(lean).Settled(), known);
    }

    private LightFit Begin()
    {
        // Glare and local tone show only in how the margin answers a change of the backdrop, and colours are not fitted.
        bool showsGlare = set.Specimens.Any(specimen =>
            specimen.Readings[set.Spots.Length - 1]?.Shown is { IsGrey: true, Light.X: > 0 }
        );
        var model = new LightModel(
            set.Camera,
            set.Monitor,
            set.Spots,
            [.. set.Specimens.Select(specimen => RoughGain(specimen, set))]
        )
        {
            IsSharpened = set.Look.Sharpening is not null,
            Free = new(Tone: false, Glare: showsGlare, NearGlare: true, Levels: false),
        };
        return LightFit.For(model, set.Spots, set.Specimens);
    }

    private static float RoughGain(Specimen specimen, SpecimenSet set)
    {
        var patches = specimen.Readings.Take(set.Spots.Count(spot => spot.Patch is not null)).OfType<Reading>();
        var lit = patches.Where(reading =>
            reading is { Seen.IsWhole: true, Shown.IsGrey: true } && reading.Shown.Light.Mean() > 0
        );
        float gain = lit.Select(reading =>
                (reading.Seen.Light.Mean() / reading.Shown.Light.Mean(), reading.Shown.Light.Mean())
            )
            .WeightedMedian();
        return gain > 0 ? gain : 1;
    }

    /// <summary>One step is enough, unless the screen's black is far from the guess, as in a bright room.</summary>
    private static LightFit Approach(LightFit fit)
    {
        // Of white. From further off, a step that may use tone mapping leaps anywhere.
        const float Near = 0.02f;
        fit = fit.Stepped();
        for (int step = 1; step < MostFirstSteps && fit.Residual > Near; step++)
            fit = fit.Stepped();
        return fit;
    }

    private static LightFit Converge(LightFit fit)
    {
        float before = float.MaxValue;
        for (int step = 0; step < MostFinalSteps; step++)
        {
            fit = fit.Stepped().Settled();
            float residual = fit.Residual;
            if (residual > Converged * before)
                break;
            before = residual;
        }
        return fit;
    }

    /// <summary>Any model takes up some of the noise. A flaw is kept only if the error is clearly larger without it.</summary>
    private static LightFit WithoutWeakFlaws(LightFit fit)
    {
        LightModel model = fit.Model;
        LeastSquares equations = fit.Equations();
        bool needsTone =
            model.Need(equations, model.ToneUnknowns) > (model.Tone.Strength > WeakestTone ? Needed : Plain);
        bool needsBands =
            model.Bands is not null && model.Need(equations, model.BandUnknowns) >= (needsTone ? Plain : Needed);
        // In a small photograph it is little wider than the blur.
        bool needsNearGlare = model.Need(equations, model.NearGlareUnknown) > Sure;
        LightFit lean = (needsBands ? fit : fit with { Model = model.WithoutBands() })
            .Freeing(free => free with { Tone = free.Tone && needsTone, NearGlare = needsNearGlare })
            .Stepped();
        return lean.Freeing(free => free with { Glare = free.Glare && lean.Model.Glare.Total > WeakestGlare });
    }

    private ToneCurve CurveOf(LightModel model) => new(set.Camera.Curve(model.CameraWeights));

    /// <summary>With the sources of glare as the responses now show them.</summary>
    private LightFit LookAround(LightFit fit)
    {
        Photometry photometry = set.Guess with { Camera = CurveOf(fit.Model) };
        var sources = new float[set.Specimens.Length][][];
        Cores.For(sources.Length, i => sources[i] = set.Specimens[i].GlareSources(photometry, fit.Model.Tone));
        return fit with { Model = fit.Model with { GlareSources = sources } };
    }

    private IEnumerable<int> TrustedSpots(LightFit fit) =>
        Enumerable.Range(0, set.Spots.Length).Where(spot => fit.Trust[set.Spots[spot].Group] > 0.5f);

    private IEnumerable<int> UsableSpots(LightFit fit, int photograph) =>
        TrustedSpots(fit)
            .Where(spot => set.Specimens[photograph].Readings[spot] is { Seen.IsWhole: true, Shown.IsGrey: true });

    private LightFit WithBands(LightFit fit)
    {
        const float WellLit = 0.2f;
        const int FewestSpots = 100;
        Excess[] Excesses(int photograph) =>
            [
                .. from spot in UsableSpots(fit, photograph)
                let seen = set.Specimens[photograph].Readings[spot]!.Seen
                let found = fit.Model.Compare(
                    set.Specimens[photograph],
                    photograph,
                    spot,
                    fit.Offsets[set.Spots[spot].Group]
                )
                where found.PerLevel > WellLit * found.PerBlack
                select new Excess(
                    seen.Photo,
                    seen.Sigma,
                    found.Miss / found.PerLevel,
                    found.PerLevel / found.Tolerance
                ),
            ];

        Excess[][] lit =
        [
            .. Enumerable.Range(0, set.Specimens.Length).Select(Excesses).Where(spots => spots.Length >= FewestSpots),
        ];
        return BandSearch.Find([.. lit]) is { } bands ? Converge(fit with { Model = fit.Model.WithBands(bands) }) : fit;
    }

    /// <summary>
    /// The search saw only how the bands differ between photographs. Their fits give the whole depth.
    /// </summary>
    private Bands? MeasuredBands(LightModel model) =>
        model.Bands is { } bands
            ? bands with
            {
                Depth = Enumerable
                    .Range(0, set.Specimens.Length)
                    .Select(photograph => model.BandsOf(photograph)!.Depth)
                    .Median(),
            }
            : null;

    private CameraModel Conclude(LightFit fit, Photometry? known)
    {
        LightModel model = fit.Model;
        LocalTone? tone = model.Free.Tone ? model.Tone : null;
        Glare? glare = model.Free.Glare
            ? model.Glare with
            {
                IsSure = model.Need(fit.Equations(), model.GlareUnknowns) > Sure,
            }
            : null;
        var colours = new ColourStudy(set, fit, [.. TrustedSpots(fit)], CurveOf(model), tone, glare);

        Dictionary<Spot, float[]> roomLights = colours.RoomLights();
        float[] levels = [.. set.Specimens.Select(specimen => set.Sequence.MeanLight(specimen.Frame))];
        float[] gains = [.. levels.Select((_, photograph) => model.GainOf(photograph))];
        var (room, isSteady) = RoomSearch.Find(roomLights, set.Sequence.Stage.Backdrop, levels, gains);
        var flaws = new CameraFlaws(
            set.Look.HotPixels,
            set.Look.Sharpening,
            set.Look.Fringes,
            tone,
            glare,
            isSteady ? null : room,
            MeasuredBands(model)
        );
        FrameLight LightOf(int photograph) =>
            new(
                new(model.GainOf(photograph)),
                model.BandsOf(photograph),
                flaws.Room?.Strength(spot => roomLights[spot][photograph], levels[photograph]) ?? 1,
                Clipped: false
            );
        var (photometry, check, gamut) = StyleStudy.Measure(set, colours, known);
        return new(photometry, flaws, colours.ClearSpots, fit.Residual, check)
        {
            Gamut = gamut,
            Room = room,
            Frames = set
                .Specimens.Index()
                .ToDictionary(specimen => specimen.Item.Frame, specimen => LightOf(specimen.Index)),
        };
    }
}
