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
internal sealed class CameraStudy(SpecimenSet set, LightFit fit)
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

    private static CameraStudy Begin(SpecimenSet set)
    {
        var fit = LightFit.For(
            new(set.Camera, set.Monitor, set.Spots, [.. set.Specimens.Select(specimen => RoughGain(specimen, set))])
            {
                IsSharpened = set.Look.Sharpening is not null,
            },
            set.Spots,
            set.Specimens
        );
        // Glare and local tone show only in how the margin answers a change of the backdrop, and colours are not fitted.
        fit.Model.AllowsGlare = set.Specimens.Any(specimen =>
            specimen.Readings[set.Spots.Length - 1]?.Shown is { IsGrey: true, Light.X: > 0 }
        );
        return new(set, fit);
    }

    private LightModel Model => fit.Model;

    private ToneCurve CameraCurve => new(set.Camera.Curve(Model.CameraWeights));

    /// <param name="source">The photographs.</param>
    /// <param name="known">A calibration's responses, which the photographs may refine.</param>
    public static CameraModel Measure(StudySource source, Photometry? known)
    {
        var study = Begin(SpecimenSet.Collect(source, known));
        study.LookAround();
        study.Approach();
        study.Model.AllowsTone = study.Model.AllowsGlare;
        study.Improve(RoughSteps);
        study.LookAround();
        study.FindBands();
        if (study.Model.Bands is not null)
            study.Converge();
        study.Model.ExpectsEvenScreen = false;
        study.Improve(MiddleSteps);
        study.LookAround();
        study.DropWeakFlaws();
        study.Converge();
        return study.Conclude(known);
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

    private void Improve(int steps)
    {
        for (int step = 0; step < steps; step++)
            fit.Step();
    }

    /// <summary>One step is enough, unless the screen's black is far from the guess, as in a bright room.</summary>
    private void Approach()
    {
        // Of white. From further off, a step that may use tone mapping leaps anywhere.
        const float Near = 0.02f;
        Improve(1);
        for (int step = 1; step < MostFirstSteps && fit.Residual > Near; step++)
            Improve(1);
    }

    private void Converge()
    {
        float before = float.MaxValue;
        for (int step = 0; step < MostFinalSteps; step++)
        {
            Improve(1);
            fit.Settle();
            float residual = fit.Residual;
            if (residual > Converged * before)
                return;
            before = residual;
        }
    }

    private void LookAround()
    {
        Photometry photometry = set.Guess with { Camera = CameraCurve };
        var sources = new float[set.Specimens.Length][][];
        Cores.For(sources.Length, i => sources[i] = set.Specimens[i].GlareSources(photometry, Model.Tone));
        Model.GlareSources = sources;
    }

    /// <summary>Any model takes up some of the noise. A flaw is kept only if the error is clearly larger without it.</summary>
    private void DropWeakFlaws()
    {
        LeastSquares equations = fit.Equations();
        bool needsTone =
            Model.Need(equations, Model.ToneUnknowns) > (Model.Tone.Strength > WeakestTone ? Needed : Plain);
        if (Model.Bands is not null && Model.Need(equations, Model.BandUnknowns) < (needsTone ? Plain : Needed))
            Model.DropBands();
        Model.AllowsTone &= needsTone;
        // In a small photograph it is little wider than the blur.
        Model.AllowsNearGlare = Model.Need(equations, Model.NearGlareUnknown) > Sure;
        Improve(1);
        Model.AllowsGlare &= Model.Glare.Total > WeakestGlare;
    }

    private IEnumerable<int> TrustedSpots() =>
        Enumerable.Range(0, set.Spots.Length).Where(spot => fit.Trust[set.Spots[spot].Group] > 0.5f);

    private IEnumerable<int> UsableSpots(int photograph) =>
        TrustedSpots()
            .Where(spot => set.Specimens[photograph].Readings[spot] is { Seen.IsWhole: true, Shown.IsGrey: true });

    private void FindBands()
    {
        const float WellLit = 0.2f;
        const int FewestSpots = 100;
        Excess[] Excesses(int photograph) =>
            [
                .. from spot in UsableSpots(photograph)
                let seen = set.Specimens[photograph].Readings[spot]!.Seen
                let found = Model.Compare(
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

        fit.Settle();
        if (
            BandSearch.Find([
                .. Enumerable
                    .Range(0, set.Specimens.Length)
                    .Select(Excesses)
                    .Where(spots => spots.Length >= FewestSpots),
            ]) is
            { } bands
        )
            Model.AddBands(bands);
    }

    /// <summary>
    /// The search saw only how the bands differ between photographs. Their fits give the whole depth.
    /// </summary>
    private Bands? MeasuredBands() =>
        Model.Bands is { } bands
            ? bands with
            {
                Depth = Enumerable
                    .Range(0, set.Specimens.Length)
                    .Select(photograph => Model.BandsOf(photograph)!.Depth)
                    .Median(),
            }
            : null;

    private CameraModel Conclude(Photometry? known)
    {
        fit.Settle();
        LocalTone? tone = Model.AllowsTone ? Model.Tone : null;
        Glare? glare = Model.AllowsGlare
            ? Model.Glare with
            {
                IsSure = Model.Need(fit.Equations(), Model.GlareUnknowns) > Sure,
            }
            : null;
        var colours = new ColourStudy(set, fit, [.. TrustedSpots()], CameraCurve, tone, glare);

        Dictionary<Spot, float[]> roomLights = colours.RoomLights();
        float[] levels = [.. set.Specimens.Select(specimen => set.Sequence.MeanLight(specimen.Frame))];
        float[] gains = [.. levels.Select((_, photograph) => Model.GainOf(photograph))];
        var (room, isSteady) = RoomSearch.Find(roomLights, set.Sequence.Stage.Backdrop, levels, gains);
        var flaws = new CameraFlaws(
            set.Look.HotPixels,
            set.Look.Sharpening,
            set.Look.Fringes,
            tone,
            glare,
            isSteady ? null : room,
            MeasuredBands()
        );
        FrameLight LightOf(int photograph) =>
            new(
                new(Model.GainOf(photograph)),
                Model.BandsOf(photograph),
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
