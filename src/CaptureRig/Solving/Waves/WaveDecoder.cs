using CaptureRig.Developing;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Solving.Enlarging;

namespace CaptureRig.Solving.Waves;

/// <summary>
/// The two finest waves along each axis are read for the whole backdrop, to find the object; all others only where
/// it is, so that memory follows the object and not the frames.
/// </summary>
internal sealed class WaveDecoder : IDecoder
{
    private readonly ShotDeveloper developer;
    private readonly WaveHarmonics monitor;
    private readonly Vector2[] frequencies;
    private readonly int firstFrame;

    /// <summary>The waves that share a pair of frames: one in grey, or one in each channel.</summary>
    private readonly int perPair;

    /// <summary>Each pair's cosine and then its sine.</summary>
    private readonly WaveSamples?[] samples;

    public WaveDecoder(ShotDeveloper developer)
    {
        Sequence sequence = developer.Shot.Sequence;
        var grey = sequence.FramesOf<Wave>();
        var coloured = sequence
            .FramesOf<ColourWaves>()
            .SelectMany(
                shown => new[] { shown.Pattern.Red, shown.Pattern.Green, shown.Pattern.Blue },
                (shown, wave) => (shown.Frame, Pattern: wave)
            );
        var cosines = grey.Concat(coloured).Where(wave => wave.Pattern.Quarter == 0).ToList();
        this.developer = developer;
        monitor = WaveHarmonics.Of(developer.Photometry);
        frequencies = [.. cosines.Select(wave => wave.Pattern.Frequency)];
        firstFrame = cosines[0].Frame;
        perPair = sequence.Recipe.Rgb ? 3 : 1;
        samples = new WaveSamples[2 * frequencies.Length / perPair];
    }

    /// <summary>The finest grey ones of those that are read only once the object is found.</summary>
    public IReadOnlyList<Witness> Witnesses =>
        [
            .. Enumerable
                .Range(0, perPair == 1 ? frequencies.Length : 0)
                .Except([.. FinestAlong(0), .. FinestAlong(1)])
                .OrderBy(wave => frequencies[wave].Length())
                .TakeLast(Witness.Most)
                .Select(wave => new Witness(firstFrame + 2 * wave, frequencies[wave])),
        ];

    public Survey? Look(Triangulation solids)
    {
        int[][] finest = [FinestAlong(0), FinestAlong(1)];
        Read(
            finest
                .SelectMany(waves => waves)
                .SelectMany(wave => new[] { CosineOf(wave), CosineOf(wave) + 1 })
                .Distinct(),
            solids,
            only: null
        );
        Probe[] ProbesOf(int[] waves, int axis) =>
            Array.ConvertAll(waves, wave => new Probe(
                frequencies[wave][axis],
                samples[CosineOf(wave)]!,
                samples[CosineOf(wave) + 1]!,
                perPair == 1 ? Noise.Brightness : Vector3.Zero.WithElement(wave % perPair, 1)
            ));
        return WaveSurvey.Take([.. finest.Select(ProbesOf)], solids.Slope, developer.Grid, monitor);
    }

    public Matte Decode(Scene scene, IProgress<Progression>? progress, CancellationToken cancel)
    {
        KeepOnly(scene.Mask, cancel);
        Read(Enumerable.Range(0, samples.Length).Where(n => samples[n] is null), scene.Solids, scene.Mask);

        var backdrop = new Vector2(scene.Grid.Backdrop.Width, scene.Grid.Backdrop.Height);
        Frequencies NewWaves() =>
            new(
                frequencies,
                scene.Blur,
                backdrop,
                perPair > 1 ? scene.Defocus.WithCoarseColour(scene.Blur) : scene.Defocus
            )
            {
                Effort = Effort.For(scene.Grid),
                AreColoured = perPair > 1,
            };
        Frequencies waves = NewWaves();
        int bandRows = waves.Effort.BandRows;
        MatchedFilters[][] filters = MatchedFilters.For(waves);
        var rows = new MatteRow[scene.Grid.Height];
        void FitBand(int band)
        {
            Frequencies own = NewWaves();
            var fitter = new PixelFitter(scene, own, filters, new(scene, own, samples!, monitor));
            int top = band * bandRows;
            new BandFitter(scene, own, fitter, top, Math.Min(rows.Length, top + bandRows)).Fit(rows);
        }

        Cores.Tracked("Fitting lobes", (rows.Length + bandRows - 1) / bandRows, progress, FitBand, cancel: cancel);
        return new(scene.Grid.Width, rows);
    }

    private int CosineOf(int wave) => 2 * (wave / perPair);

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
