using CaptureRig.Developing;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving.Waves;

/// <summary>
/// The two finest waves along each axis are read for the whole backdrop, to find the object; all others only where
/// it is, so that memory follows the object and not the frames.
/// </summary>
internal sealed class WaveDecoder(Photometry photometry, WaveLayout layout)
{
    private readonly WaveHarmonics monitor = WaveHarmonics.Of(photometry);

    public CodeReading Look(DevelopedShot shot, Triangulation solids)
    {
        Dictionary<int, WaveSamples> finest = [];
        FrameLog log = FrameLog.Empty;
        foreach (DevelopedFrame frame in shot.Read(layout.FinestFrames))
        {
            finest[frame.Index] = WaveSamples.Take(frame.Light, solids.Black, pixels: null);
            log = log.With(frame);
        }
        Probe[] ProbesAlong(int axis) =>
            Array.ConvertAll(layout.FinestAlong(axis), wave => new Probe(
                layout.Frequencies[wave][axis],
                finest[layout.FrameOf(layout.CosineOf(wave))],
                finest[layout.FrameOf(layout.CosineOf(wave) + 1)],
                layout.IsColoured ? Vector3.Zero.WithElement(wave % layout.PerPair, 1) : Noise.Brightness
            ));
        Survey? survey = WaveSurvey.Take([ProbesAlong(0), ProbesAlong(1)], solids.Slope, shot.Grid, monitor);
        Sequence sequence = shot.Sequence;
        FittedLobes Fit(
            Scene scene,
            ObjectReadings readings,
            IProgress<Progression>? progress,
            CancellationToken cancel
        )
        {
            WaveSamples[] samples =
            [
                .. layout.Frames.Select(frame =>
                    finest.GetValueOrDefault(frame)?.Only(scene.Mask.Pixels) ?? readings.Samples[frame]
                ),
            ];
            var tally = new MissTally(scene.Grid, samples.Length);
            Matte matte = Decode(samples, scene, tally, progress, cancel);
            var test = new ClearTest(scene, layout, samples, monitor.For(Noise.Brightness));
            return new(matte, test.Run(sequence, [.. tally.Contradicted().Select(layout.FrameOf)]));
        }

        return new(survey, Fit, log, [.. layout.Frames.Except(finest.Keys)]);
    }

    /// <summary>For an object that has been found without these waves.</summary>
    public Matte Decode(
        Scene scene,
        ObjectReadings readings,
        IProgress<Progression>? progress,
        CancellationToken cancel
    ) => Decode([.. layout.Frames.Select(frame => readings.Samples[frame])], scene, tally: null, progress, cancel);

    private Matte Decode(
        WaveSamples[] samples,
        Scene scene,
        MissTally? tally,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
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
            var fitter = new PixelFitter(scene, own, filters, new(scene, own, samples, monitor));
            int top = band * bandRows;
            new BandFitter(scene, own, fitter, top, Math.Min(rows.Length, top + bandRows)).Fit(
                rows,
                layout.IsColoured ? null : tally
            );
        }

        Cores.Tracked("Fitting lobes", (rows.Length + bandRows - 1) / bandRows, progress, FitBand, cancel: cancel);
        return new(scene.Grid.Width, rows);
    }
}
