namespace CaptureRig.Developing.Measuring.Edges;

/// <summary>
/// How a camera draws an edge: blurred in light, then encoded, then sharpened and clipped. Lengths are photograph
/// pixels.
/// </summary>
/// <param name="Blur">The lens's Gaussian.</param>
/// <param name="Defocus">The radius of the disc that a monitor out of focus adds.</param>
/// <param name="Tail">The share of the light that is scattered much further.</param>
/// <param name="Sharpener">Null for a camera that has none.</param>
internal sealed record EdgeModel(double Blur, double Defocus, double Tail, Sharpener? Sharpener)
{
    /// <summary>The spacing of the positions at which the edge is worked out.</summary>
    private const double Step = 0.5;

    /// <summary>Positions to each side of the edge: past the longest profile.</summary>
    private const int Half = 52;

    /// <summary>The tail's standard deviation, in units of the blur's.</summary>
    private const double TailWidth = 6;

    /// <summary>Chords that stand for the disc.</summary>
    private const int Chords = 9;

    /// <summary>A monitor's light is nearly a power of its code plus a toe, as in sRGB.</summary>
    private const double Exponent = 2.4,
        Toe = 0.055;

    public double LensVariance => Blur * Blur + Defocus * Defocus / 4;

    /// <summary>Draws each profile's edge between its own two levels, at its points' distances.</summary>
    public double[][] Draw(
        IReadOnlyList<EdgeProfile> profiles,
        IReadOnlyList<(double Dark, double Bright)> levels,
        GreyScale scale
    )
    {
        double[] rise = [.. Enumerable.Range(-Half, 2 * Half + 1).Select(i => RiseAt(i * Step))];
        double[] kernel = Sharpener?.Kernel(Step, Half) ?? [1];
        return
        [
            .. profiles.Zip(levels, (profile, level) =>
                Sample(Sharpen(Encode(rise, profile, level, scale), kernel), profile)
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

    private static double[] Encode(
        double[] rise,
        EdgeProfile profile,
        (double Dark, double Bright) level,
        GreyScale scale
    )
    {
        const double Tiny = 1e-3;
        double dark = Math.Pow(profile.DarkGrey + Toe, Exponent);
        double bright = Math.Pow(profile.BrightGrey + Toe, Exponent);
        double CodeAt(double share) =>
            scale.CodeOf(Math.Pow(Math.Max(0, double.Lerp(dark, bright, share)), 1 / Exponent) - Toe);
        double first = CodeAt(0);
        double stretch = (level.Bright - level.Dark) / Math.Max(Tiny, CodeAt(1) - first);
        return Array.ConvertAll(rise, share => level.Dark + stretch * (CodeAt(share) - first));
    }

    private static double[] Sharpen(double[] codes, double[] kernel)
    {
        double[] sharpened = new double[codes.Length];
        for (int i = 0; i < codes.Length; i++)
        {
            double sum = 0;
            for (int k = 0; k < kernel.Length; k++)
                sum += kernel[k] * codes[Math.Clamp(i + k - kernel.Length / 2, 0, codes.Length - 1)];
            sharpened[i] = Math.Clamp(sum, 0, 1);
        }
        return sharpened;
    }
}
