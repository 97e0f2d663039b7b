namespace CaptureRig.Developing.Measuring.Edges;

/// <summary>
/// How a camera draws an edge: blurred in light, then encoded, then sharpened and clipped. Lengths are photograph
/// pixels.
/// </summary>
/// <param name="Blur">The lens's Gaussian.</param>
/// <param name="Defocus">The radius of the disc that a monitor out of focus adds.</param>
/// <param name="Tail">The share of the light that is scattered much further.</param>
/// <param name="Exponent">Light is the code to this power, once the contrast is undone.</param>
/// <param name="Contrast">The strength of an S-curve.</param>
/// <param name="Amount">The sharpening's.</param>
/// <param name="Radius">The sharpening's.</param>
internal sealed record EdgeModel(
    double Blur,
    double Defocus,
    double Tail,
    double Exponent,
    double Contrast,
    double Amount,
    double Radius
)
{
    /// <summary>The spacing of the positions at which the edge is worked out.</summary>
    private const double Step = 0.5;

    /// <summary>Positions to each side of the edge: past the longest profile.</summary>
    private const int Half = 52;

    /// <summary>The tail's standard deviation, in units of the blur's.</summary>
    private const double TailWidth = 6;

    /// <summary>Chords that stand for the disc.</summary>
    private const int Chords = 9;

    /// <summary>sRGB is nearly a power law of the code plus this.</summary>
    private const double Toe = 0.055;

    /// <summary>Draws each profile's edge between its own two levels, at its points' distances.</summary>
    public double[][] Draw(IReadOnlyList<EdgeProfile> profiles, IReadOnlyList<(double Dark, double Bright)> levels)
    {
        double[] rise = [.. Enumerable.Range(-Half, 2 * Half + 1).Select(i => RiseAt(i * Step))];
        double[] kernel = SharpeningKernel();
        return
        [
            .. profiles.Zip(levels, (profile, level) =>
                Sample(Sharpen(Encode(rise, level.Dark, level.Bright), kernel), profile)
            ),
        ];
    }

    /// <summary>A logistic curve stands in for the Gaussian's integral, and has a real lens's longer skirts.</summary>
    private static double Soft(double distance, double sigma)
    {
        double t = distance / sigma;
        return 1 / (1 + Math.Exp(-t * (1.5976 + 0.070566 * t * t)));
    }

    private static double[] Sample(double[] codes, EdgeProfile profile)
    {
        double[] values = new double[profile.Points.Length];
        for (int n = 0; n < values.Length; n++)
        {
            double at = profile.Points[n].Distance / Step + Half;
            int i = (int)at;
            values[n] = double.Lerp(codes[i], codes[i + 1], at - i);
        }
        return values;
    }

    private double RiseAt(double distance)
    {
        double sum = 0;
        double total = 0;
        for (int chord = 1; chord <= Chords; chord++)
        {
            var (sin, cos) = double.SinCosPi(chord / (Chords + 1.0));
            sum += sin * sin * Soft(distance - Defocus * cos, Blur);
            total += sin * sin;
        }
        return double.Lerp(sum / total, Soft(distance, TailWidth * Blur + Defocus), Tail);
    }

    private double Bend(double code, double strength) =>
        code + strength * Contrast * code * (1 - code) * (2 * code - 1);

    private double[] Encode(double[] rise, double darkCode, double brightCode)
    {
        double Light(double code) => Math.Pow(Math.Max(0, Bend(code, -1) + Toe), Exponent);
        double dark = Light(darkCode);
        double bright = Light(brightCode);
        return Array.ConvertAll(rise, share =>
            Bend(Math.Pow(Math.Max(0, double.Lerp(dark, bright, share)), 1 / Exponent) - Toe, 1)
        );
    }

    private double[] SharpeningKernel()
    {
        int reach = Amount == 0 ? 0 : (int)Math.Min(Half, Math.Ceiling(4 * Radius / Step));
        double[] kernel =
        [
            .. Enumerable.Range(-reach, 2 * reach + 1).Select(i => Math.Exp(-Math.Pow(i * Step / Radius, 2) / 2)),
        ];
        double total = kernel.Sum();
        return Array.ConvertAll(kernel, weight => weight / total);
    }

    private double[] Sharpen(double[] codes, double[] kernel)
    {
        double[] sharpened = new double[codes.Length];
        for (int i = 0; i < codes.Length; i++)
        {
            double blurred = 0;
            for (int k = 0; k < kernel.Length; k++)
                blurred += kernel[k] * codes[Math.Clamp(i + k - kernel.Length / 2, 0, codes.Length - 1)];
            sharpened[i] = Math.Clamp(codes[i] + Amount * (codes[i] - blurred), 0, 1);
        }
        return sharpened;
    }
}
