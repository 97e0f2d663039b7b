using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Solving.Textures;

/// <summary>Compares a patch of the photograph with the empty stage's texture under an affine map.</summary>
/// <param name="pair">The two pictures.</param>
/// <param name="blurs">The empty stage, for each of <see cref="Shrinks"/> down, and within that across.</param>
internal sealed class PatchScorer(TexturePair pair, Image[] blurs)
{
    /// <summary>Pixels: the camera's blur and the softening together.</summary>
    private const float Blur = 1.1f;

    private const int Radius = 4;

    /// <summary>Glass that shrinks the texture by so much also blurs it that much more.</summary>
    private static readonly float[] Shrinks = [1, 2, 4, 8, 16];

    /// <summary>A disc of pixels, every second one.</summary>
    private static readonly Vector2[] Offsets =
    [
        .. new Box(0, 0, 1, 1).Grow(Radius).Pixels().Where(at => (at.X + at.Y) % 2 == 0 && at.Length() < Radius + 0.5f),
    ];

    public static PatchScorer For(TexturePair pair)
    {
        Image empty = pair.Empty;
        static double Sigma(float shrink) => Math.Max(0.01, Blur * Math.Sqrt(shrink * shrink - 1));
        Image Blurred(float across, float down) =>
            empty.Through(empty.Like(), (from, to) =>
                Cv2.GaussianBlur(from, to, default, Sigma(across), Sigma(down), BorderTypes.Replicate)
            );
        return new(pair, [.. from down in Shrinks from across in Shrinks select Blurred(across, down)]);
    }

    /// <summary>The empty stage as it would be seen through a map.</summary>
    public Image Through(Affine map)
    {
        static int Level(float variance) =>
            Math.Clamp((int)(0.5f * MathF.Log2(variance + 1e-6f) + 0.5f), 0, Shrinks.Length - 1);
        Symmetric2 spread = map.Spread;
        return blurs[Level(spread.YY) * Shrinks.Length + Level(spread.XX)];
    }

    /// <summary>Fits a gain and a veil, since the glass has no colour.</summary>
    public PatchMatch Score(Patch patch, Affine map)
    {
        const float LeastGain = 0.15f,
            MostGain = 1.05f,
            MostVeil = 0.3f;
        var (mean, square, product) = Moments(patch, map);
        float freeGain = (product - mean * patch.Mean) / (square - mean * mean + 1e-9f);
        float veil = Math.Clamp(patch.Mean - freeGain * mean, 0, MostVeil);
        float gain = Math.Clamp((product - veil * mean) / (square + 1e-9f), LeastGain, MostGain);
        float left =
            patch.Square
            + gain * gain * square
            + veil * veil
            - 2 * (gain * product + veil * patch.Mean - gain * veil * mean);
        float cost = left / (patch.Contrast + 2 * pair.Noise * pair.Noise) + Unlikeliness(map, gain, veil);
        return new(map, gain, veil, cost);
    }

    /// <summary>Just enough to choose the plainer of two maps that fit alike.</summary>
    private static float Unlikeliness(Affine map, float gain, float veil) =>
        0.01f * MathF.Abs(MathF.Log(map.Spread.Trace / 2 + 1e-3f)) + 0.1f * veil + 0.03f * (1 - gain);

    public Patch PatchAt(Vector2 at)
    {
        Vector3[] colours = Array.ConvertAll(Offsets, offset => pair.Seen.Bilinear(at + offset).AsVector3());
        Vector3 mean = colours.Aggregate(Vector3.Add) / colours.Length;
        float square = colours.Average(colour => (colour * colour).Mean());
        return new(colours, mean.Mean(), square, square - (mean * mean).Mean());
    }

    /// <summary>The means of the texture under a map, of its square, and of its product with the patch.</summary>
    private (float Mean, float Square, float Product) Moments(Patch patch, Affine map)
    {
        Image empty = Through(map);
        Vector3 sum = default;
        Vector3 squares = default;
        Vector3 products = default;
        for (int n = 0; n < Offsets.Length; n++)
        {
            Vector3 texture = empty.Bilinear(map.SourceAt(Offsets[n])).AsVector3();
            sum += texture;
            squares += texture * texture;
            products += patch.Colours[n] * texture;
        }
        return (sum.Mean() / Offsets.Length, squares.Mean() / Offsets.Length, products.Mean() / Offsets.Length);
    }

    /// <summary>Some pixels of a picture; their mean and mean square over all channels; and their variance within each.</summary>
    internal sealed record Patch(Vector3[] Colours, float Mean, float Square, float Contrast);
}
