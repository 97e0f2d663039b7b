using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Patterns;

/// <summary>
/// Random blobs of every size, apart in each channel. Where glass shrinks the small ones away, the large ones still
/// tell the place.
/// </summary>
/// <param name="Unit">Backdrop pixels to one of the texture's.</param>
internal sealed record Texture(float Unit) : Pattern
{
    /// <summary>The texture's own pixels along the backdrop's longer side.</summary>
    public const int Side = 720;

    /// <summary>The lattices' spacings in those pixels, and their strengths.</summary>
    private static readonly (float Spacing, float Strength)[] Octaves =
    [
        (150, 0.9f),
        (67, 0.8f),
        (29, 0.8f),
        (13, 0.8f),
        (6, 0.8f),
    ];

    public override string Label => "texture";

    public static Texture For(Box backdrop) =>
        new(Math.Max(1, Math.Max(backdrop.Width, backdrop.Height) / (float)Side));

    public override Rgb8 At(int x, int y)
    {
        Vector2 at = new Vector2(x, y) / Unit;
        byte Code(int channel)
        {
            float sum = 0;
            for (int n = 0; n < Octaves.Length; n++)
                sum += Octaves[n].Strength * Noise(at / Octaves[n].Spacing, 3 * n + channel);
            return (byte)(Ramp.Level(0.5f + 0.5f * sum / MathF.Sqrt(1 + sum * sum)) + 0.5f);
        }

        return new(Code(0), Code(1), Code(2));
    }

    /// <summary>From −1 to 1, and smooth. Each layer's lattice is turned its own way, so that none shows.</summary>
    private static float Noise(Vector2 at, int layer)
    {
        const float Step = 0.37f;
        float slant = layer * Step % 1;
        Vector2 turned = new Vector2(at.X + slant * at.Y, at.Y - slant * at.X) / MathF.Sqrt(1 + slant * slant);
        int x = (int)MathF.Floor(turned.X);
        int y = (int)MathF.Floor(turned.Y);
        float Row(int row) =>
            float.Lerp(Hash(x, row, layer), Hash(x + 1, row, layer), Ease.Between(x, x + 1, turned.X));
        return float.Lerp(Row(y), Row(y + 1), Ease.Between(y, y + 1, turned.Y));
    }

    private static float Hash(int x, int y, int layer)
    {
        ReadOnlySpan<int> key = [x, y, layer];
        return System.IO.Hashing.XxHash32.HashToUInt32(System.Runtime.InteropServices.MemoryMarshal.AsBytes(key))
                / (uint.MaxValue / 2f)
            - 1;
    }
}
