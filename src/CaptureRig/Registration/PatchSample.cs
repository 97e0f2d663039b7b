using System.Numerics.Tensors;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;

namespace CaptureRig.Registration;

/// <summary>
/// The code values in an even patch, as a histogram per channel. Its mean light can then be had under any
/// response curve, which is right even where the camera resolves a halftone's dots.
/// </summary>
internal sealed class PatchSample
{
    /// <summary>Samples that give a patch's light to a thousandth; and that tell white from black.</summary>
    public const int Exactly = 2500,
        Roughly = 200;

    private const int ClippedFrom = 253;
    private Vector3 meanCode;
    private bool unbounded;

    public float[][] Histograms { get; } =
    [new float[ToneCurve.Length], new float[ToneCurve.Length], new float[ToneCurve.Length]];

    /// <summary>The share of pixels at the top of the scale, in the worst channel.</summary>
    public float Clipped => unbounded ? 0 : Histograms.Max(h => TensorPrimitives.Sum<float>(h.AsSpan(ClippedFrom)));

    /// <summary>Samples the middle of a box of the display, or gives null if that is out of view.</summary>
    public static PatchSample? Take(Photograph photo, Warp warp, Box box, int most = Exactly)
    {
        Vector2 reach = new Vector2(box.Width, box.Height) * 3 / 8;
        if (warp.Bounds(box.Centre, reach) is not { } bounds)
            return null;
        var sample = new PatchSample { unbounded = photo.Bits == 32 };
        int count = bounds.Width * bounds.Height;
        float total = 0;
        static int Share(double turns, int length) => (int)((turns - Math.Floor(turns)) * length);
        for (int n = 0; n < Math.Min(count, most); n++)
        {
            // A large patch is sampled by a low-discrepancy sequence, which cannot fall in step with a halftone.
            var (x, y) =
                count <= most
                    ? (n % bounds.Width, n / bounds.Width)
                    : (Share(n * 0.7548776662466927, bounds.Width), Share(n * 0.5698402909980532, bounds.Height));
            // A smooth window, so that part of a halftone's period at the edge does not bias the mean.
            Vector2 offset = Vector2.Min(
                Vector2.Abs(warp.ToDisplay(new(bounds.X + x, bounds.Y + y)) - box.Centre) / reach,
                Vector2.One
            );
            Vector2 window = Vector2.One - offset * offset * (new Vector2(3) - 2 * offset);
            float weight = window.X * window.Y;
            Vector3 code = photo.CodeAt(bounds.X + x, bounds.Y + y);
            total = total + weight;
            sample.meanCode = sample.meanCode + weight * code;
            for (int c = 0; c < 3; c++)
            {
                float at = Math.Clamp(code[c], 0, 1) * (ToneCurve.Length - 1);
                int bin = Math.Min((int)at, ToneCurve.Length - 2);
                sample.Histograms[c][bin] += weight * (bin + 1 - at);
                sample.Histograms[c][bin + 1] += weight * (at - bin);
            }
        }
        sample.meanCode /= total;
        Array.ForEach(sample.Histograms, h => TensorPrimitives.Divide(h, total, h));
        return total > 0 ? sample : null;
    }

    public Vector3 Light(ToneCurve curve) =>
        unbounded
            ? meanCode
            : new(
                TensorPrimitives.Dot(Histograms[0], curve.Points),
                TensorPrimitives.Dot(Histograms[1], curve.Points),
                TensorPrimitives.Dot(Histograms[2], curve.Points)
            );
}

/// <summary>
/// The white and black patches of one strip: how bright this photograph took the monitor to be there.
/// </summary>
internal sealed record StripLevels(int Index, PatchSample FirstWhite, PatchSample LastWhite, PatchSample Black)
{
    /// <summary>The strips that are in plain view.</summary>
    public static List<StripLevels> Read(
        Photograph photo,
        Margin margin,
        View view,
        int samples = PatchSample.Exactly
    ) =>
        [
            .. margin
                .Strips.Select(
                    (strip, index) =>
                    {
                        PatchSample? Take(int patch) =>
                            PatchSample.Take(photo, view.Warp, strip.Patches[patch].Box, samples);
                        if (Take(0) is not { } first || Take(7) is not { } last || Take(4) is not { } black)
                            return null;
                        float a = first.Light(photo.Nominal).Mean();
                        float b = last.Light(photo.Nominal).Mean();
                        return a < 1.25f * b && b < 1.25f * a && black.Light(photo.Nominal).Mean() < 0.85f * a
                            ? new StripLevels(index, first, last, black)
                            : null;
                    }
                )
                .OfType<StripLevels>(),
        ];

    public static bool AreClipped(IEnumerable<StripLevels> strips) =>
        strips.Select(s => Math.Max(s.FirstWhite.Clipped, s.LastWhite.Clipped)).Quantile(0.8) > 0.25f;

    /// <summary>One figure for the exposure.</summary>
    public static Vector3 Level(IEnumerable<StripLevels> strips, ToneCurve curve) =>
        strips.Select(s => s.Range(curve)).Median();

    /// <summary>White less black, which flare in the lens and the room's light leave alone.</summary>
    public Vector3 Range(ToneCurve curve) =>
        (FirstWhite.Light(curve) + LastWhite.Light(curve)) / 2 - Black.Light(curve);
}
