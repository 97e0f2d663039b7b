using System.Runtime.CompilerServices;
using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Registration;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving.Waves;

/// <summary>A wave along x or y, its two frames at every pixel, and the mix of channels in which it is read.</summary>
internal sealed record Probe(float Frequency, WaveSamples Cosine, WaveSamples Sine, Vector3 Mix);

/// <summary>Compares the finest waves' phases with those straight behind each pixel, a row at a time.</summary>
internal sealed class WaveSurvey
{
    /// <summary>Radians of the finest wave. A smaller shift is within what registration misses.</summary>
    private const float LeastShift = 0.15f;

    /// <summary>Of the finest wave's contrast. Focus varies by nearly this much over a flat screen.</summary>
    private const float LeastBlurring = 0.08f;

    /// <summary>Radians by which an axis's two waves must disagree. JPEG alone moves each by a third of it.</summary>
    private const float LeastMisfit = 0.3f;

    /// <summary>Outside these contrasts, a blur worked out from the logarithm would be mostly noise.</summary>
    private const float LowestContrast = 0.02f;
    private const float HighestContrast = 0.99f;

    /// <summary>Of white. Keeps an opaque pixel's contrast finite.</summary>
    private const float Dimmest = 0.01f;

    private const int Axes = 2;
    private const int RowsAtOnce = 16;

    private readonly Grid grid;
    private readonly WaveHarmonics monitor;
    private readonly Image slope;

    /// <summary>For each axis, where on the backdrop the row's pixels would look on the empty stage.</summary>
    private readonly Vector<float>[][] behind;
    private readonly Vector<float>[] total;
    private readonly Vector<float>[] cosine;
    private readonly Vector<float>[] sine;
    private readonly Vector<float>[][] offsets;
    private readonly Vector<float>[] sharpness;
    private readonly Vector<float>[] misfit;

    /// <summary>The mix that <see cref="total"/> holds for this row.</summary>
    private Vector3? totalled;

    private WaveSurvey(Grid grid, WaveHarmonics monitor, Image slope)
    {
        this.slope = slope;
        Vector<float>[] NewRow() => new Vector<float>[grid.Width / Vector<float>.Count + 1];
        this.grid = grid;
        this.monitor = monitor;
        behind = [NewRow(), NewRow()];
        total = NewRow();
        cosine = NewRow();
        sine = NewRow();
        offsets = [NewRow(), NewRow()];
        sharpness = NewRow();
        misfit = NewRow();
    }

    /// <param name="probes">For each axis, one or two waves, the finest last.</param>
    /// <param name="slope">What a white backdrop adds to each pixel.</param>
    /// <param name="grid">The pixels.</param>
    /// <param name="monitor">Its harmonics.</param>
    public static Survey Take(Probe[][] probes, Image slope, Grid grid, WaveHarmonics monitor)
    {
        var cues = new Image(grid.Width, grid.Height, 4, zeroed: false);
        void TakeRows(int top, int bottom)
        {
            var survey = new WaveSurvey(grid, monitor, slope);
            for (int y = top; y < bottom; y++)
            {
                survey.Begin(y);
                survey.Compare(probes, y);
                survey.Store(cues, y);
            }
        }

        Cores.Ranges(grid.Height, RowsAtOnce, TakeRows);
        float finest = probes.Average(axis => Math.Abs(axis[^1].Frequency));
        var floors = new Cue(Offset: new(LeastShift / finest), Sharpness: LeastBlurring, Misfit: LeastMisfit);
        float BlurOf(float contrast) =>
            WaveHarmonics.BlurOf(Math.Clamp(contrast, LowestContrast, HighestContrast), finest);
        return new(cues, floors, BlurOf) { Frequency = finest, IsInColour = probes[0][0].Mix != Noise.Brightness };
    }

    [MethodImpl(Kernel.Hot)]
    private void Total(Vector3 mix, int y)
    {
        Span<Vector3> slopes = slope.Rgb.Slice(y * grid.Width, grid.Width);
        Span<float> totals = Spectrum.Lanes(total);
        for (int x = 0; x < slopes.Length; x++)
            totals[x] = Vector3.Dot(slopes[x], mix);
        totalled = mix;
    }

    [MethodImpl(Kernel.Hot)]
    private void Begin(int y)
    {
        totalled = null;
        for (int x = 0; x < grid.Width; x++)
        {
            Vector2 place = grid.ToBackdrop(new(x, y));
            Spectrum.Lanes(behind[0])[x] = place.X;
            Spectrum.Lanes(behind[1])[x] = place.Y;
        }
        Array.ForEach([.. offsets, sharpness, misfit], Array.Clear);
    }

    /// <summary>Each wave corrects the offset that the coarser one left. The finest gives the other two cues.</summary>
    private void Compare(Probe[][] probes, int y)
    {
        for (int axis = 0; axis < Axes; axis++)
        {
            foreach (Probe probe in probes[axis])
            {
                bool isFinest = ReferenceEquals(probe, probes[axis][^1]);
                float sharpShare = isFinest ? 1f / Axes : 0;
                float missShare = probes[axis].Length > 1 ? sharpShare : 0;
                Compare(probe, axis, y, sharpShare, missShare);
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void Compare(Probe probe, int axis, int y, float sharpShare, float missShare)
    {
        if (totalled != probe.Mix)
            Total(probe.Mix, y);
        WaveTerms terms = monitor.For(probe.Mix);
        probe.Cosine.Mix(probe.Mix, y * grid.Width, Spectrum.Lanes(cosine)[..grid.Width]);
        probe.Sine.Mix(probe.Mix, y * grid.Width, Spectrum.Lanes(sine)[..grid.Width]);
        Vector<float>[] offset = offsets[axis];
        for (int v = 0; v < total.Length; v++)
        {
            var (re, im) = terms.Phasor(cosine[v], sine[v], total[v]);
            Vector<float> expected = behind[axis][v] + offset[v];
            Vector<float> miss = FastMath.Atan2(im, re) - probe.Frequency * expected;
            miss -= MathF.Tau * Vector.Round(miss * (1 / MathF.Tau));
            offset[v] += miss * (1 / probe.Frequency);
            sharpness[v] +=
                sharpShare * Vector.SquareRoot(re * re + im * im) / Vector.MaxNative(total[v], new(Dimmest));
            misfit[v] += missShare * Vector.Abs(miss);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void Store(Image cues, int y)
    {
        Span<float> across = Spectrum.Lanes(offsets[0]);
        Span<float> down = Spectrum.Lanes(offsets[1]);
        Span<float> contrasts = Spectrum.Lanes(sharpness);
        Span<float> misfits = Spectrum.Lanes(misfit);
        Span<Vector4> target = cues.Rgba.Slice(y * grid.Width, grid.Width);
        for (int x = 0; x < target.Length; x++)
            target[x] = new Cue(new(across[x], down[x]), contrasts[x], misfits[x]).Packed;
    }
}
