using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CaptureRig.Imaging;

/// <summary>
/// Reads an image between its pixels. Edges repeat outwards, and lanes beyond the image's channels mean nothing.
/// </summary>
internal static class Interpolation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector4 Bilinear(this Image image, Vector2 at)
    {
        at = Vector2.MinNative(Vector2.MaxNative(at, default), new(image.Width - 1, image.Height - 1));
        int x = float.ConvertToIntegerNative<int>(at.X);
        int y = float.ConvertToIntegerNative<int>(at.Y);
        int n = image.Channels;
        int i = (y * image.Width + x) * n;
        int right = x + 1 < image.Width ? n : 0;
        int down = y + 1 < image.Height ? image.Width * n : 0;
        float[] samples = image.Samples;
        Vector4 a = Load(samples, i);
        Vector4 b = Load(samples, i + down);
        a += (Load(samples, i + right) - a) * (at.X - x);
        b += (Load(samples, i + down + right) - b) * (at.X - x);
        return a + (b - a) * (at.Y - y);
    }

    /// <summary>Reads a picture as if it had been resized to another's size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector4 Scaled(this Image image, int x, int y, Image size) =>
        image.Bilinear(
            new Vector2(x + 0.5f, y + 0.5f)
                * new Vector2(image.Width, image.Height)
                / new Vector2(size.Width, size.Height)
                - new Vector2(0.5f)
        );

    /// <summary>Reads a table whose outer samples lie on the outer edges of a grid of another size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector4 Stretched(this Image table, int x, int y, int width, int height) =>
        table.Bilinear(
            new Vector2(x + 0.5f, y + 0.5f)
                * new Vector2(table.Width - 1, table.Height - 1)
                / new Vector2(width, height)
        );

    /// <summary>Four floats at once, also from narrower pixels, but never past the array's end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector4 Load(float[] samples, int at) =>
        at >= 0 && at < samples.Length - 3
            ? Vector4.LoadUnsafe(ref MemoryMarshal.GetArrayDataReference(samples), (nuint)at)
            : LoadEnd(samples, at);

    private static Vector4 LoadEnd(float[] samples, int at) =>
        new(samples[at], samples.ElementAtOrDefault(at + 1), samples.ElementAtOrDefault(at + 2), 0);
}
