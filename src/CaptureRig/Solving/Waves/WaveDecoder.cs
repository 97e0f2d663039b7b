using CaptureRig.Developing;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving.Waves;

/// <summary>
/// The two finest waves along each axis are read for the whole backdrop, to find the object; all others only where
/// it is, so that memory follows the object and not the frames.
/// </summary>
internal sealed class WaveDecoder(DevelopedShot shot, WaveLayout layout)
{
    private readonly WaveHarmonics monitor = WaveHarmonics.Of(shot.Photometry);

    public CodeReading Look(Triangulation solids)
    {
        // Each pair's cosine and then its sine.
        var samples = new WaveSamples?[layout.FrameCount];
        int[][] finest = [layout.FinestAlong(0), layout.FinestAlong(1)];
        Read(
            samples,
            finest
                .SelectMany(waves => waves)
                .SelectMany(wave => new[] { layout.CosineOf(wave), layout.CosineOf(wave) + 1 })
                .Distinct(),
            solids,
            only: null
        );
        Probe[] ProbesOf(int[] waves, int axis) =>
            Array.ConvertAll(waves, wave => new Probe(
                layout.Frequencies[wave][axis],
                samples[layout.CosineOf(wave)]!,
                samples[layout.CosineOf(wave) + 1]!,
                layout.IsColoured ? Vector3.Zero.WithElement(wave % layout.PerPair, 1) : Noise.Brightness
            ));
        Survey? survey = WaveSurvey.Take([.. finest.Select(ProbesOf)], solids.Slope, shot.Grid, monitor);
        FittedLobes Fit(Scene scene, IProgress<Progression>? progress, CancellationToken cancel)
        {
            var tally = new MissTally(scene.Grid, samples.Length);
            Matte matte = Decode(samples, scene, tally, progress, cancel);
            var test = new ClearTest(scene, layout, samples!, monitor.For(Noise.Brightness));
            return new(matte, test.Run(shot.Sequence, [.. tally.Contradicted().Select(layout.FrameOf)]));
        }

        return new(survey, Fit);
    }

    /// <summary>For an object that has been found without these waves.</summary>
    public Matte Decode(Scene scene, IProgress<Progression>? progress, CancellationToken cancel) =>
        Decode(new WaveSamples?[layout.FrameCount], scene, tally: null, progress, cancel);

    /// <summary>The samples that have been read are cut down to the object in place, and the others are added.</summary>
    private Matte Decode(
        WaveSamples?[] samples,
        Scene scene,
        MissTally? tally,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        KeepOnly(samples, scene.Mask, cancel);
        Read(samples, Enumerable.Range(0, samples.Length).Where(n => samples[n] is null), scene.Solids, scene.Mask);

        var backdrop = new Vector2(scene.Grid.Backdrop.Width, scene.Grid.Backdrop.Height);
        Frequencies NewWaves() =>
            new(
                layout.Frequencies,
                scene.Blur,
                backdrop,
                layout.IsColoured ? scene.Defocus.WithCoarseColour(scene.Blur) : scene.Defocus
            )
            {
                Effort = Effort.For(scene.Grid),
                AreColoured = layout.IsColoured,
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
            new BandFitter(scene, own, fitter, top, Math.Min(rows.Length, top + bandRows)).Fit(
                rows,
                layout.IsColoured ? null : tally
            );
        }

        Cores.Tracked("Fitting lobes", (rows.Length + bandRows - 1) / bandRows, progress, FitBand, cancel: cancel);
        return new(scene.Grid.Width, rows);
    }

    private void KeepOnly(WaveSamples?[] samples, ObjectMask mask, CancellationToken cancel)
    {
        Cores.For(samples.Length, n => samples[n] = samples[n]?.Only(mask.Pixels), cancel: cancel);
        LargeArray.Reclaim(shot.Grid.Area);
    }

    private void Read(WaveSamples?[] samples, IEnumerable<int> wanted, Triangulation solids, ObjectMask? only)
    {
        Dictionary<int, int> places = wanted.ToDictionary(layout.FrameOf);
        foreach (DevelopedFrame frame in shot.Read([.. places.Keys], only?.Tiles))
            samples[places[frame.Index]] = WaveSamples.Take(frame.Light, solids.Black, only?.Pixels);
    }
}
