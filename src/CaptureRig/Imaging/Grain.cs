using CaptureRig.Numerics;

namespace CaptureRig.Imaging;

/// <summary>
/// The direction in which a picture's lines run at each pixel, from its structure tensor. Smoothing that way takes
/// speckle and steps out of the lines, and leaves them as sharp as they were.
/// </summary>
internal sealed class Grain
{
    private const int Taps = 4;

    /// <summary>From the middle outwards: a Gaussian whose standard deviation is half the reach.</summary>
    private static readonly float[] Weights = GaussianWeights();

    /// <summary>From one tap to the next; zero where nothing is to be smoothed.</summary>
    private readonly Image steps;

    private Grain(Image steps) => this.steps = steps;

    /// <param name="lines">A grey picture.</param>
    /// <param name="reach">Pixels that are smoothed over, each way.</param>
    /// <param name="counts">Whether a pixel is to be smoothed, given its index.</param>
    public static Grain Of(Image lines, float reach, Func<int, bool> counts)
    {
        Image soft = lines.Blur(reach / 5);
        Vector3 Tensor(int x, int y)
        {
            float At(int dx, int dy) =>
                soft.Samples[
                    Math.Clamp(y + dy, 0, soft.Height - 1) * soft.Width + Math.Clamp(x + dx, 0, soft.Width - 1)
                ];
            float across = At(1, 0) - At(-1, 0);
            float down = At(0, 1) - At(0, -1);
            return new(across * across - down * down, 2 * across * down, 0);
        }

        Image tensors = Image.FromColours(lines.Width, lines.Height, Tensor).Blur(0.75 * reach);
        Image steps = lines.Like(2);
        Cores.Rows(lines.Height, y =>
        {
            for (int pixel = y * lines.Width; pixel < (y + 1) * lines.Width; pixel++)
            {
                if (!counts(pixel))
                    continue;
                var (sin, cos) = MathF.SinCos(MathF.Atan2(tensors.Rgb[pixel].Y, tensors.Rgb[pixel].X) / 2);
                steps.Xy[pixel] = new Vector2(-sin, cos) * (reach / Taps);
            }
        });
        return new(steps);
    }

    /// <summary>A picture of the same size and any channels, smoothed along the grain.</summary>
    public Image Smooth(Image picture)
    {
        Image smoothed = picture.Clone();
        Cores.Rows(picture.Height, y =>
        {
            for (int x = 0; x < picture.Width; x++)
            {
                int pixel = y * picture.Width + x;
                if (steps.Xy[pixel] == default)
                    continue;
                Vector4 mean = MeanAlong(picture, new(x, y), steps.Xy[pixel]);
                for (int channel = 0; channel < picture.Channels; channel++)
                    smoothed.Samples[pixel * picture.Channels + channel] = mean[channel];
            }
        });
        return smoothed;
    }

    private static Vector4 MeanAlong(Image picture, Vector2 place, Vector2 step)
    {
        Vector4 sum = picture.Bilinear(place) * Weights[0];
        for (int tap = 1; tap <= Taps; tap++)
            sum += (picture.Bilinear(place + step * tap) + picture.Bilinear(place - step * tap)) * Weights[tap];
        return sum;
    }

    private static float[] GaussianWeights()
    {
        float[] weights = [.. Enumerable.Range(0, Taps + 1).Select(tap => MathF.Exp(-2f * tap * tap / (Taps * Taps)))];
        float total = 2 * weights.Sum() - weights[0];
        return Array.ConvertAll(weights, weight => weight / total);
    }
}
