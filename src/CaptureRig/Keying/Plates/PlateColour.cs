using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Plates;

/// <summary>
/// What a gain leaves between two exposures of one scene. A camera's curve and white balance bend the colours, and its
/// vignette stays put when it turns.
/// </summary>
internal static class PlateColour
{
    private const int Terms = 8;
    private const int Rounds = 4;

    /// <summary>Of the usual difference. A fit that leaves more has only followed noise.</summary>
    private const float ClearlyBetter = 0.85f;

    /// <summary>In codes from 0 to 1: a difference that is not worth a fit, and the size of a term that is believed.</summary>
    private const float Rounding = 0.004f,
        Likely = 0.05f;

    /// <summary>The plate itself, unless a smooth change of its colours brings it clearly nearer to the photograph.</summary>
    public static Image Fit(Image plate, Image photo)
    {
        int[] pixels = [.. Statistics.Spread(photo.Area, 8000)];
        double[][] fit = [.. Enumerable.Range(0, 3).Select(_ => new double[Terms])];
        float[] Misses() =>
            Array.ConvertAll(pixels, pixel =>
                Vector3.Distance(Changed(plate, pixel, fit), Srgb.EncodeClipped(photo.Colour(pixel)))
            );
        // The subject may hide more than half of the plate.
        static float Usual(float[] misses) => misses.Quantile(0.3);
        float before = Usual(Misses());
        if (before < Rounding)
            return plate;
        for (int round = 0; round < Rounds; round++)
        {
            float[] misses = Misses();
            float most = 3 * Usual(misses) + Rounding;
            int[] alike = [.. pixels.Where((_, n) => misses[n] < most)];
            fit = [.. Enumerable.Range(0, 3).Select(channel => FitChannel(plate, photo, alike, channel, most))];
        }
        return Usual(Misses()) < ClearlyBetter * before
            ? Image.FromColours(plate.Width, plate.Height, (x, y) =>
                Srgb.Decode(Changed(plate, y * plate.Width + x, fit).Positive())
            )
            : plate;
    }

    private static double[] FitChannel(Image plate, Image photo, int[] pixels, int channel, float noise)
    {
        var fit = new LeastSquares(Terms);
        Span<double> terms = stackalloc double[Terms];
        foreach (int pixel in pixels)
        {
            Vector3 code = Srgb.EncodeClipped(plate.Colour(pixel));
            Fill(terms, plate, pixel, code, channel);
            fit.Add(terms, Srgb.EncodeClipped(photo.Colour(pixel)[channel]) - code[channel], noise);
        }
        for (int term = 0; term < Terms; term++)
            fit.Expect(term, 0, Likely);
        return fit.Solve();
    }

    private static Vector3 Changed(Image plate, int pixel, double[][] fit)
    {
        Span<double> terms = stackalloc double[Terms];
        Vector3 code = Srgb.EncodeClipped(plate.Colour(pixel));
        Vector3 changed = code;
        for (int channel = 0; channel < 3; channel++)
        {
            Fill(terms, plate, pixel, code, channel);
            changed[channel] += (float)LeastSquares.Evaluate(terms, fit[channel]);
        }
        return changed;
    }

    private static void Fill(Span<double> terms, Image plate, int pixel, Vector3 code, int channel)
    {
        float own = code[channel];
        var place =
            new Vector2(pixel % plate.Width / (float)plate.Width, pixel / plate.Width / (float)plate.Height)
            - new Vector2(0.5f);
        ReadOnlySpan<double> all =
        [
            1,
            code.X,
            code.Y,
            code.Z,
            own * own,
            own * own * own,
            own * place.X,
            own * place.Y,
        ];
        all.CopyTo(terms);
    }
}
