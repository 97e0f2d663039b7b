using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Simulation;

/// <summary>
/// The picture that a camera makes of what its sensor read: local tone mapping, a tone curve and sharpening.
/// </summary>
internal static class SimulatedProcessor
{
    private const int ToneSteps = 1 << 14;

    /// <summary>The surroundings that tone mapping leaves alone, and those under which it lifts no further.</summary>
    private const float NeutralLight = 0.35f,
        DeepShadow = 0.05f;

    /// <summary>The codes, in 8 or 16 bits and OpenCV's channel order. The sensor's picture is used up.</summary>
    public static Mat Develop(Image raw, Flaws flaws, bool deep)
    {
        if (flaws.LocalTone > 0)
            LiftShadows(raw, flaws);
        Encode(raw, flaws.Contrast);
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

    private static void Encode(Image raw, float contrast)
    {
        float Bent(float code) => code - contrast * MathF.Sin(MathF.Tau * code) / MathF.Tau;
        // Indexed by the square root of the light, so that the shadows are as finely stepped as the file.
        float[] tone = Srgb.Table(ToneSteps, root => Bent(Srgb.Encode(root * root)));
        Vector3 Code(int pixel)
        {
            Vector3 step = Vector3.SquareRoot(raw.Rgb[pixel].Clip()) * (ToneSteps - 1) + new Vector3(0.5f);
            return new(tone[(int)step.X], tone[(int)step.Y], tone[(int)step.Z]);
        }

        Change(raw, Code);
    }

    /// <summary>Cameras sharpen the brightness alone, which leaves the noise in colour as it was.</summary>
    private static void Sharpen(Image codes, Flaws flaws)
    {
        Image brightness = codes.ToGrey();
        Image blurred = brightness.Blur(flaws.SharpeningRadius);
        Change(codes, pixel =>
            codes.Rgb[pixel] + new Vector3(flaws.Sharpening * (brightness.Samples[pixel] - blurred.Samples[pixel]))
        );
    }

    private static void Change(Image image, Func<int, Vector3> value) => Cores.Rows(image.Height, y =>
        {
            for (int pixel = y * image.Width; pixel < (y + 1) * image.Width; pixel++)
                image.Rgb[pixel] = value(pixel);
        });
}
