using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Solving.Textures;

/// <summary>The texture with the object and without it, made alike wherever the backdrop is clear.</summary>
/// <param name="Seen">Through the object.</param>
/// <param name="Empty">Without it.</param>
/// <param name="Object">1 where they differ, and else 0.</param>
/// <param name="Noise">The RMS difference of one channel on the clear backdrop.</param>
internal sealed record TexturePair(Image Seen, Image Empty, Image Object, float Noise)
{
    /// <summary>Pixels of blur that both are given, against noise and moiré.</summary>
    public const float Softening = 0.8f;

    /// <summary>Pixels along the backdrop's edge that the lens mixes with the margin.</summary>
    private const int Edge = 5;

    public static TexturePair Of(Image seen, Image expected)
    {
        const int Rounds = 3;
        Image soft = seen.Blur(Softening);
        Image[] blurs =
        [
            .. new[] { 0.01, 1, 2, 6 }.Select(sigma => expected.Blur(Math.Sqrt(sigma * sigma + Softening * Softening))),
        ];
        Image inside = Image.FromValues(seen.Width, seen.Height, (x, y) =>
            new Box(0, 0, seen.Width, seen.Height).Grow(-Edge).Contains(new(x, y)) ? 1 : 0
        );
        // The object stands in the middle, so the first fit trusts the rim.
        Image clear = Image.FromValues(seen.Width, seen.Height, (x, y) =>
            new Box(0, 0, seen.Width, seen.Height).Grow(-seen.Height / 8).Contains(new(x, y))
                ? 0
                : inside.Colour(x, y).X
        );
        var pair = new TexturePair(soft, expected, clear, 0);
        for (int round = 0; round < Rounds; round++)
        {
            Image empty = Fitted(blurs, soft, clear);
            pair = Compared(round == 0 ? soft : Levelled(soft, empty, clear), empty, inside);
            Image near = pair.Object.Morph(MorphTypes.Dilate, 4);
            clear = inside.Map(pixel => inside.Samples[pixel] * (1 - near.Samples[pixel]));
        }
        return pair;
    }

    /// <summary>The mix of blurs and of channels that is most like what is seen: the focus, the sharpening and the exposure.</summary>
    private static Image Fitted(Image[] blurs, Image seen, Image clear)
    {
        int unknowns = blurs.Length + 3;
        void Terms(int pixel, int channel, Span<double> terms)
        {
            for (int n = 0; n < blurs.Length; n++)
                terms[n] = blurs[n].Rgb[pixel][channel];
            terms[^3] = blurs[1].Rgb[pixel][(channel + 1) % 3];
            terms[^2] = blurs[1].Rgb[pixel][(channel + 2) % 3];
            terms[^1] = 1;
        }

        double[] Fit(int channel)
        {
            const double Outlier = 0.05;
            double[] terms = new double[unknowns];
            double[]? last = null;
            for (int round = 0; round < 3; round++)
            {
                var fit = new LeastSquares(unknowns);
                foreach (int pixel in Statistics.Spread(seen.Area).Where(pixel => clear.Samples[pixel] > 0))
                {
                    Terms(pixel, channel, terms);
                    double miss = last is null
                        ? 0
                        : (LeastSquares.Evaluate(terms, last) - seen.Rgb[pixel][channel]) / Outlier;
                    fit.Add(terms, seen.Rgb[pixel][channel], 1 + miss * miss);
                }
                last = fit.Solve();
            }
            return last!;
        }

        double[][] fits = [Fit(0), Fit(1), Fit(2)];
        float Value(int pixel, int channel)
        {
            Span<double> terms = stackalloc double[unknowns];
            Terms(pixel, channel, terms);
            return (float)LeastSquares.Evaluate(terms, fits[channel]);
        }

        return Image.FromColours(seen.Width, seen.Height, (x, y) =>
            y * seen.Width + x is var pixel ? new(Value(pixel, 0), Value(pixel, 1), Value(pixel, 2)) : default
        );
    }

    /// <summary>Without the slow changes of gain that the clear backdrop shows, carried on behind the object.</summary>
    private static Image Levelled(Image seen, Image empty, Image clear)
    {
        const float Reach = 12;
        Image got = seen.MeanNearby(clear, Reach);
        Image wanted = empty.MeanNearby(clear, Reach);
        return Image.FromColours(seen.Width, seen.Height, (x, y) =>
            seen.Colour(x, y) * wanted.Colour(x, y) / Vector3.Max(got.Colour(x, y), new(1e-4f))
        );
    }

    private static TexturePair Compared(Image seen, Image empty, Image inside)
    {
        // Times the noise; a share of the texture's light; and pixels.
        const float Clearly = 3.5f,
            LeastChange = 0.04f;
        const int FewestPixels = 150,
            LargestHole = 1500;
        Image departure = Flow.Mismatch(seen, empty, sigma: 1);
        int[] sample = [.. Statistics.Spread(seen.Area).Where(pixel => inside.Samples[pixel] > 0)];
        float noise = 1.25f * sample.Select(pixel => departure.Samples[pixel]).Quantile(0.25);
        float least = Math.Max(Clearly * noise, LeastChange * sample.Average(pixel => empty.Rgb[pixel].Mean()));
        Image differs = departure.Map(pixel => departure.Samples[pixel] > least ? inside.Samples[pixel] : 0);
        Image closed = Islands.WithoutSmall(differs, FewestPixels).Morph(MorphTypes.Close, 2);
        Image open = Islands.WithoutSmall(closed.Map(pixel => 1 - closed.Samples[pixel]), LargestHole);
        return new(seen, empty, open.Map(pixel => 1 - open.Samples[pixel]), noise);
    }
}
