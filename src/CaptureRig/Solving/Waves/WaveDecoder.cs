using CaptureRig.Calibration;
using CaptureRig.Imaging;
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
        (this.developer, monitor) = (developer, WaveHarmonics.Of(developer.Optics.Photometry));
        frequencies = [.. patterns.OfType<Wave>().Where(w => w.Quarter == 0).Select(w => w.Frequency)];
        firstFrame = patterns.TakeWhile(p => p is not Wave).Count();
        samples = new WaveSamples[2 * frequencies.Length];
    }

    public Survey? Look(Triangulation solids)
    {
        var grid = developer.Grid;
        int[] Probes(int axis) => [.. Enumerable.Range(0, frequencies.Length).Where(k => frequencies[k][1 - axis] == 0).OrderByDescending(k => frequencies[k].Length()).Take(2)];
        int[][] probes = [Probes(0), Probes(1)];
        Read(probes.SelectMany(k => k).SelectMany(k => new[] { 2 * k, 2 * k + 1 }), solids, null);

        // What each probe reads straight behind each column, or each row.
        Vector2[][][] straight = [.. probes.Select((axis, a) => axis.Select(k => Enumerable.Range(0, a == 0 ? grid.Width : grid.Height)
            .Select(i => MathF.SinCos(frequencies[k][a] * grid.ToBackdrop(new(i))[a])).Select(t => new Vector2(t.Cos, t.Sin)).ToArray()).ToArray())];
        Image cues = Image.FromRgba(grid.Width, grid.Height, (x, y) =>
        {
            int pixel = y * grid.Width + x;
            Vector3 total = solids.Slope.Colour(pixel);
            Vector4 cue = default;
            for (int axis = 0; axis < 2; axis++)
            {
                float offset = 0;
                for (int n = probes[axis].Length - 1; n >= 0; n--)
                {
                    int k = probes[axis][n];
                    var (re, im) = WaveSamples.Phasor(samples[2 * k]![pixel], samples[2 * k + 1]![pixel], total, monitor);
                    Vector2 z = new(Vector3.Dot(re, Noise.Brightness), Vector3.Dot(im, Noise.Brightness)), expected = straight[axis][n][axis == 0 ? x : y];
                    float w = frequencies[k][axis], miss = MathF.Atan2(Vector2.Cross(expected, z), Vector2.Dot(expected, z)) - w * offset;
                    miss -= MathF.Tau * MathF.Round(miss / MathF.Tau);
                    offset += miss / w;
                    if (n == 0)
                        cue += new Vector4(0, 0, z.Length() / Math.Max(Vector3.Dot(total, Noise.Brightness), 0.01f), probes[axis].Length > 1 ? Math.Abs(miss) : 0) / 2;
                }
                cue[axis] = offset;
            }
            return cue;
        });
        float finest = (frequencies[probes[0][0]].Length() + frequencies[probes[1][0]].Length()) / 2;
        return new(cues, new(0.15f / finest, 0.15f / finest, 0.08f, 0.3f), sharpness => MathF.Sqrt(-2 * MathF.Log(Math.Clamp(sharpness, 0.02f, 0.99f))) / finest);
    }

    public Matte Decode(Scene scene, IProgress<Progression>? progress, CancellationToken cancel)
    {
        Cores.For(samples.Length, i => samples[i] = samples[i]?.Only(scene.Mask.Pixels), cancel: cancel);
        Read(Enumerable.Range(0, samples.Length).Where(i => samples[i] is null), scene.Solids, scene.Mask);

        var waves = new Frequencies(frequencies, scene.Blur, new(scene.Grid.Backdrop.Width, scene.Grid.Backdrop.Height));
        var tables = BlobSearch.Tabulate(waves);
        var rows = new MatteRow[scene.Grid.Height];
        Cores.Tracked("Fitting lobes", (rows.Length + BandRows - 1) / BandRows, progress, band =>
            new BandFitter(scene, waves, tables, samples!, monitor).Fit(band * BandRows, Math.Min(rows.Length, (band + 1) * BandRows), rows), cancel: cancel);
        return new(scene.Grid.Width, rows);
    }

    private void Read(IEnumerable<int> wanted, Triangulation solids, ObjectMask? only) =>
        developer.Stream([.. wanted.Select(i => firstFrame + i)], (frame, light) => samples[frame - firstFrame] = WaveSamples.Take(light, solids.Black, only?.Pixels), only?.Tiles);
}
