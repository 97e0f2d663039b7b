using System.Collections.Concurrent;
using System.Numerics.Tensors;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Simulation.Cameras;

/// <summary>
/// The picture that a camera makes of what its sensor read: local tone mapping, a picture style, a tone curve and sharpening.
/// </summary>
internal static class SimulatedProcessor
{
    private const int ToneSteps = 1 << 14;

    /// <summary>The surroundings that tone mapping leaves alone, and those under which it lifts no further.</summary>
    private const float NeutralLight = 0.35f,
        DeepShadow = 0.05f;

    /// <summary>
    /// For each contrast, the codes by the square root of the light, so that the shadows are as finely stepped as the file.
    /// </summary>
    private static readonly ConcurrentDictionary<float, float[]> Curves = [];

    /// <summary>The codes, in 8 or 16 bits and OpenCV's channel order. The sensor's picture is used up.</summary>
    public static Mat Develop(Image raw, Flaws flaws, bool deep)
    {
        if (flaws.LocalTone > 0)
            LiftShadows(raw, flaws);
        flaws.Style?.Apply(raw);
        if (flaws.FusedStops > 0)
            raw = Fused(raw, flaws);
        else
            Encode(raw, stops: 0, flaws.Contrast);
        if (flaws.Sharpening > 0)
            Sharpen(raw, flaws);
        var codes = new Mat();
        raw.Through(raw, (from, _) =>
            from.ConvertTo(codes, deep ? MatType.CV_16U : MatType.CV_8U, deep ? ushort.MaxValue : byte.MaxValue)
        );
        Cv2.CvtColor(codes, codes, ColorConversionCodes.RGB2BGR);
        return codes;
    }

    private static void LiftShadows(Image raw, Flaws flaws)
    {
        Image surroundings = SimulatedLens.Spread(raw.ToGrey(), flaws.LocalToneReach * raw.Width);
        Change(raw, pixel =>
            raw.Rgb[pixel] * MathF.Pow(NeutralLight / (DeepShadow + surroundings.Samples[pixel]), flaws.LocalTone)
        );
    }

    private static Image Fused(Image raw, Flaws flaws)
    {
        Image darker = raw.Clone();
        Encode(darker, -flaws.FusedStops / 2, flaws.Contrast);
        Encode(raw, flaws.FusedStops, flaws.Contrast);
        return ExposureFusion.Fuse(darker, raw);
    }

    /// <summary>Turns light into codes, in place.</summary>
    private static void Encode(Image raw, float stops, float contrast)
    {
        float Bent(float code) => code - contrast * MathF.Sin(MathF.Tau * code) / MathF.Tau;
        float[] tone = Curves.GetOrAdd(contrast, _ => Srgb.Table(ToneSteps, root => Bent(Srgb.Encode(root * root))));
        float gain = MathF.Pow(2, stops);
        void EncodeRow(int y)
        {
            Span<float> row = raw.Samples.AsSpan(3 * y * raw.Width, 3 * raw.Width);
            TensorPrimitives.Multiply(row, gain, row);
            foreach (ref float value in row)
                value = tone[
                    float.ConvertToIntegerNative<int>(
                        MathF.Sqrt(float.ClampNative(value, 0, 1)) * (ToneSteps - 1) + 0.5f
                    )
                ];
        }

        Cores.Rows(raw.Height, EncodeRow);
    }

    /// <summary>Cameras sharpen the brightness alone, which leaves the noise in colour as it was.</summary>
    private static void Sharpen(Image codes, Flaws flaws)
    {
        Image brightness = codes.ToGrey();
        Image blurred = brightness.Blur(flaws.SharpeningRadius);
        float Halo(int pixel)
        {
            float detail = brightness.Samples[pixel] - blurred.Samples[pixel];
            return flaws.Sharpening
                * (detail - Math.Clamp(detail, -flaws.SharpeningThreshold, flaws.SharpeningThreshold));
        }

        Change(codes, pixel => codes.Rgb[pixel] + new Vector3(Halo(pixel)));
    }

    private static void Change(Image image, Func<int, Vector3> value) => Cores.Rows(image.Height, y =>
        {
            for (int pixel = y * image.Width; pixel < (y + 1) * image.Width; pixel++)
                image.Rgb[pixel] = value(pixel);
        });
}
