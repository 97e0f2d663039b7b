using CaptureRig.Developing;
using CaptureRig.Files;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Solving.Enlarging;
using CaptureRig.Solving.Waves;

namespace CaptureRig.Solving.Codes;

/// <summary>Sinusoids, fitted with Gaussian lobes.</summary>
internal sealed class WaveCode : Code, ISolvable
{
    /// <summary>The lobe fit holds a pixel's frequencies in buffers of this size.</summary>
    private const int MostWaves = 248;

    /// <summary>
    /// Backdrop pixels: the shortest period that can be drawn, and the shortest that is chosen by default.
    /// </summary>
    private const int ShortestPeriod = 4,
        ShortestUsualPeriod = 10;

    /// <summary>
    /// Periods of the finest wave across a large backdrop. A lens resolves them whatever the display's size.
    /// </summary>
    private const double UsualPeriods = 96;

    /// <summary>
    /// The coarsest wave is a quarter longer than the backdrop, so that its two edges cannot be confused.
    /// </summary>
    private const double LongestShare = 1.25;

    public override string Name => "waves";

    public override Recipe Complete(Recipe recipe, JsonField json)
    {
        recipe = recipe with { Waves = ReadSets(json["waves"]) };
        if (recipe.Finest is > 0 and < ShortestPeriod)
            throw json["finest"].Fault($"is too short a period to draw. Give at least {ShortestPeriod} pixels");
        return recipe;
    }

    /// <summary>
    /// A cosine and a sine per frequency, coarse to fine. Black and white give the mean, so no third shift is needed.
    /// </summary>
    public override IEnumerable<Pattern> Frames(Recipe recipe, Box backdrop)
    {
        double usualFinest = Math.Max(ShortestUsualPeriod, Math.Max(backdrop.Width, backdrop.Height) / UsualPeriods);
        double finest = recipe.Finest > 0 ? recipe.Finest : usualFinest;
        var waves = recipe.Waves.SelectMany(set => WavesOf(set, backdrop, finest)).OrderBy(wave => wave.Fineness);
        foreach (var (index, wave) in waves.Index())
        {
            yield return new Wave(index, wave.Frequency, Quarter: 0);
            yield return new Wave(index, wave.Frequency, Quarter: 1);
        }
        yield return new CheckPicture(backdrop.Width);
    }

    public IDecoder Decoder(ShotDeveloper developer, CancellationToken cancel) => new WaveDecoder(developer);

    private static IEnumerable<(double Fineness, Vector2 Frequency)> WavesOf(WaveSet set, Box backdrop, double finest)
    {
        var (sin, cos) = double.SinCosPi(set.Angle / 180);
        double coarsest = LongestShare * (Math.Abs(cos) * backdrop.Width + Math.Abs(sin) * backdrop.Height);
        for (int n = 0; n < set.Count; n++)
        {
            double fineness = set.From + (set.To - set.From) * n / Math.Max(1, set.Count - 1);
            double period = coarsest * Math.Pow(finest / coarsest, fineness);
            // Rounded, so that waves which are meant to be as fine keep the recipe's order.
            yield return (
                Math.Round(fineness, 6),
                new((float)(Math.Tau / period * cos), (float)(Math.Tau / period * sin))
            );
        }
    }

    private static List<WaveSet> ReadSets(JsonField json)
    {
        List<WaveSet> sets = json.Items(2, MostWaves).ConvertAll(ReadSet);
        if (sets.Sum(set => set.Count) > MostWaves)
            throw json.Fault($"has more than {MostWaves} frequencies. Use fewer");
        if (!sets.Exists(set => set is { Angle: 0, From: 0 }) || !sets.Exists(set => set is { Angle: 90, From: 0 }))
            throw json.Fault("needs the angles 0 and 90, each \"from\" 0, or positions would be ambiguous. Add them");
        return sets;
    }

    private static WaveSet ReadSet(JsonField json)
    {
        json.Allow("angle", "count", "from", "to");
        return new(
            json["angle"].Number(0, 180),
            json["count"].Int(1, MostWaves),
            json["from"].Number(0, 1, 0),
            json["to"].Number(0, 1, 1)
        );
    }

    /// <summary>
    /// The two finest waves along each axis are read for the whole backdrop, to find the object; all others only where
    /// it is, so that memory follows the object and not the frames.
    /// </summary>
    private sealed class WaveDecoder : IDecoder
    {
        private readonly ShotDeveloper developer;
        private readonly WaveHarmonics monitor;
        private readonly Vector2[] frequencies;
        private readonly int firstFrame;

        /// <summary>The cosine and then the sine of each frequency.</summary>
        private readonly WaveSamples?[] samples;

        public WaveDecoder(ShotDeveloper developer)
        {
            var cosines = developer.Shot.Sequence.FramesOf<Wave>().Where(wave => wave.Pattern.Quarter == 0).ToList();
            this.developer = developer;
            monitor = WaveHarmonics.Of(developer.Photometry);
            frequencies = [.. cosines.Select(wave => wave.Pattern.Frequency)];
            firstFrame = cosines[0].Frame;
            samples = new WaveSamples[2 * frequencies.Length];
        }

        /// <summary>The finest of those that are read only once the object is found.</summary>
        public IReadOnlyList<Witness> Witnesses =>
            [
                .. Enumerable
                    .Range(0, frequencies.Length)
                    .Except([.. FinestAlong(0), .. FinestAlong(1)])
                    .OrderBy(wave => frequencies[wave].Length())
                    .TakeLast(Witness.Most)
                    .Select(wave => new Witness(firstFrame + 2 * wave, frequencies[wave])),
            ];

        public Survey? Look(Triangulation solids)
        {
            int[][] finest = [FinestAlong(0), FinestAlong(1)];
            Read(
                finest.SelectMany(waves => waves).SelectMany(wave => new[] { 2 * wave, 2 * wave + 1 }),
                solids,
                only: null
            );
            Probe[] ProbesOf(int[] waves, int axis) =>
                Array.ConvertAll(waves, wave => new Probe(
                    frequencies[wave][axis],
                    samples[2 * wave]!,
                    samples[2 * wave + 1]!
                ));
            return WaveSurvey.Take([.. finest.Select(ProbesOf)], solids.Slope, developer.Grid, monitor);
        }

        public Matte Decode(Scene scene, IProgress<Progression>? progress, CancellationToken cancel)
        {
            KeepOnly(scene.Mask, cancel);
            Read(Enumerable.Range(0, samples.Length).Where(n => samples[n] is null), scene.Solids, scene.Mask);

            var backdrop = new Vector2(scene.Grid.Backdrop.Width, scene.Grid.Backdrop.Height);
            var waves = new Frequencies(frequencies, scene.Blur, backdrop, scene.Defocus)
            {
                Effort = Effort.For(scene.Grid),
            };
            int bandRows = waves.Effort.BandRows;
            MatchedFilters[][] filters = MatchedFilters.For(waves);
            var rows = new MatteRow[scene.Grid.Height];
            void FitBand(int band)
            {
                var fitter = new PixelFitter(scene, waves, filters, new(scene, waves, samples!, monitor));
                int top = band * bandRows;
                new BandFitter(scene, waves, fitter, top, Math.Min(rows.Length, top + bandRows)).Fit(rows);
            }

            Cores.Tracked("Fitting lobes", (rows.Length + bandRows - 1) / bandRows, progress, FitBand, cancel: cancel);
            return new(scene.Grid.Width, rows);
        }

        private int[] FinestAlong(int axis) =>
            [
                .. Enumerable
                    .Range(0, frequencies.Length)
                    .Where(wave => frequencies[wave][1 - axis] == 0)
                    .OrderBy(wave => frequencies[wave].Length())
                    .TakeLast(2),
            ];

        private void KeepOnly(ObjectMask mask, CancellationToken cancel)
        {
            Cores.For(samples.Length, n => samples[n] = samples[n]?.Only(mask.Pixels), cancel: cancel);
            // All that served to find the object is dead by now. Left to itself, the collector would first take a fifth
            // more memory.
            GC.Collect();
        }

        private void Read(IEnumerable<int> wanted, Triangulation solids, ObjectMask? only) =>
            developer.Stream(
                [.. wanted.Select(n => firstFrame + n)],
                (frame, light) => samples[frame - firstFrame] = WaveSamples.Take(light, solids.Black, only?.Pixels),
                only?.Tiles
            );
    }
}
