using CaptureRig.Developing;
using CaptureRig.Mattes;
using CaptureRig.Patterns;

namespace CaptureRig.Solving.Waves;

/// <summary>
/// Sinusoids, fitted with Gaussian lobes. The two finest waves along each axis are read for the whole backdrop, to
/// find the object; all others only where it is, so that memory follows the object and not the frames.
/// </summary>
internal sealed class WaveDecoder : IDecoder
{
    /// <summary>Rows fitted together, each pixel starting from its neighbours.</summary>
    private const int BandRows = 16;

    private readonly ShotDeveloper developer;
    private readonly WaveHarmonics monitor;
    private readonly Vector2[] frequencies;
    private readonly int firstFrame;

    /// <summary>The cosine and then the sine of each frequency.</summary>
    private readonly WaveSamples?[] samples;

    public WaveDecoder(ShotDeveloper developer)
    {
        var patterns = developer.Shot.Sequence.Patterns;
        (this.developer, monitor) = (developer, WaveHarmonics.Of(developer.Photometry));
        frequencies = [.. patterns.OfType<Wave>().Where(w => w.Quarter == 0).Select(w => w.Frequency)];
        firstFrame = patterns.TakeWhile(p => p is not Wave).Count();
        samples = new WaveSamples[2 * frequencies.Length];
    }

    public Survey? Look(Triangulation solids)
    {
        int[] Finest(int axis) =>
            [
                .. Enumerable
                    .Range(0, frequencies.Length)
                    .Where(k => frequencies[k][1 - axis] == 0)
                    .OrderBy(k => frequencies[k].Length())
                    .TakeLast(2),
            ];
        int[][] finest = [Finest(0), Finest(1)];
        Read(finest.SelectMany(k => k).SelectMany(k => new[] { 2 * k, 2 * k + 1 }), solids, null);
        Probe[][] probes =
        [
            .. finest.Select(
                (waves, axis) =>
                    waves.Select(k => new Probe(frequencies[k][axis], samples[2 * k]!, samples[2 * k + 1]!)).ToArray()
            ),
        ];
        return WaveSurvey.Take(probes, solids.Slope, developer.Grid, monitor);
    }

    public Matte Decode(Scene scene, IProgress<Progression>? progress, CancellationToken cancel)
    {
        Cores.For(samples.Length, i => samples[i] = samples[i]?.Only(scene.Mask.Pixels), cancel: cancel);
        // All that served to find the object is dead by now, and the rest can have its memory. Left to itself, the collector would first take more.
        GC.Collect();
        Read(Enumerable.Range(0, samples.Length).Where(i => samples[i] is null), scene.Solids, scene.Mask);

        var waves = new Frequencies(
            frequencies,
            scene.Blur,
            new(scene.Grid.Backdrop.Width, scene.Grid.Backdrop.Height),
            scene.Defocus
        );
        var tables = BlobSearch.Tabulate(waves);
        var rows = new MatteRow[scene.Grid.Height];
        Cores.Tracked(
            "Fitting lobes",
            (rows.Length + BandRows - 1) / BandRows,
            progress,
            band =>
                new BandFitter(scene, waves, tables, new(scene, waves, samples!, monitor)).Fit(
                    band * BandRows,
                    Math.Min(rows.Length, (band + 1) * BandRows),
                    rows
                ),
            cancel: cancel
        );
        return new(scene.Grid.Width, rows);
    }

    private void Read(IEnumerable<int> wanted, Triangulation solids, ObjectMask? only) =>
        developer.Stream(
            [.. wanted.Select(i => firstFrame + i)],
            (frame, light) => samples[frame - firstFrame] = WaveSamples.Take(light, solids.Black, only?.Pixels),
            only?.Tiles
        );
}
