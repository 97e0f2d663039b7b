using System.Runtime.CompilerServices;
using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Registration;

namespace CaptureRig.Solving.Waves;

/// <summary>A wave along x or y, and its two frames at every pixel.</summary>
internal sealed record Probe(float Frequency, WaveSamples Cosine, WaveSamples Sine);

/// <summary>Compares the finest waves' phases with those straight behind each pixel.</summary>
internal static class WaveSurvey
{
    /// <param name="probes">For each axis, one or two waves, the finest last.</param>
    /// <param name="slope">What a white backdrop adds to each pixel.</param>
    /// <param name="grid">The pixels.</param>
    /// <param name="monitor">Its harmonics.</param>
    public static Survey Take(Probe[][] probes, Image slope, Grid grid, WaveHarmonics monitor)
    {
        var cues = new Image(grid.Width, grid.Height, 4, zeroed: false);
        Cores.Ranges(grid.Height, 16, (top, bottom) =>
            Rows(probes, slope, grid, monitor.For(Noise.Brightness), cues, top, bottom)
        );
        float finest = probes.Average(axis => Math.Abs(axis[^1].Frequency));
        return new(cues, new(new(0.15f / finest), 0.08f, 0.3f), sharpness =>
            WaveHarmonics.BlurOf(Math.Clamp(sharpness, 0.02f, 0.99f), finest)
        )
        {
            Frequency = finest,
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Rows(Probe[][] probes, Image slope, Grid grid, Vector3 monitor, Image cues, int top, int bottom)
    {
        int width = grid.Width;
        int vectors = width / Vector<float>.Count + 1;
        Vector<float>[] New() => new Vector<float>[vectors];
        Vector<float>[] total = New();
        Vector<float>[] cosine = New();
        Vector<float>[] sine = New();
        Vector<float>[] columns = New();
        Vector<float>[] across = New();
        Vector<float>[] down = New();
        Vector<float>[] sharpness = New();
        Vector<float>[] misfit = New();
        Span<float> xs = Spectrum.Lanes(columns);
        Span<float> totals = Spectrum.Lanes(total);
        for (int x = 0; x < width; x++)
            xs[x] = grid.ToBackdrop(new(x)).X;
        for (int y = top; y < bottom; y++)
        {
            Span<Vector3> slopes = slope.Rgb.Slice(y * width, width);
            for (int x = 0; x < width; x++)
                totals[x] = Vector3.Dot(slopes[x], Noise.Brightness);
            Array.ForEach([across, down, sharpness, misfit], Array.Clear);
            var row = new Vector<float>(grid.ToBackdrop(new(y)).Y);
            for (int axis = 0; axis < 2; axis++)
            {
                Vector<float>[] offset = axis == 0 ? across : down;
                foreach (Probe probe in probes[axis])
                {
                    probe.Cosine.Brightness(y * width, Spectrum.Lanes(cosine)[..width]);
                    probe.Sine.Brightness(y * width, Spectrum.Lanes(sine)[..width]);
                    float w = probe.Frequency;
                    float sharpShare = ReferenceEquals(probe, probes[axis][^1]) ? 0.5f : 0;
                    float missShare = probes[axis].Length > 1 ? sharpShare : 0;
                    for (int v = 0; v < vectors; v++)
                    {
                        var (re, im) = WaveHarmonics.Phasor(cosine[v], sine[v], total[v], monitor);
                        Vector<float> miss = FastMath.Atan2(im, re) - w * ((axis == 0 ? columns[v] : row) + offset[v]);
                        miss -= MathF.Tau * Vector.Round(miss * (1 / MathF.Tau));
                        offset[v] += miss * (1 / w);
                        sharpness[v] +=
                            sharpShare * Vector.SquareRoot(re * re + im * im) / Vector.MaxNative(total[v], new(0.01f));
                        misfit[v] += missShare * Vector.Abs(miss);
                    }
                }
            }
            Span<float> a = Spectrum.Lanes(across);
            Span<float> b = Spectrum.Lanes(down);
            Span<float> c = Spectrum.Lanes(sharpness);
            Span<float> d = Spectrum.Lanes(misfit);
            Span<Vector4> target = cues.Rgba.Slice(y * width, width);
            for (int x = 0; x < width; x++)
                target[x] = new(a[x], b[x], c[x], d[x]);
        }
    }
}
