using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Developing.Flaws;

/// <summary>
/// Works out what takes the halos out of a small part of a photograph, so that only the parts that are read cost any
/// time. One per thread.
/// </summary>
internal sealed class Unsharpener(Photograph photo, Sharpening sharpening)
{
    private readonly int reach = (sharpening.Kernel.Length - 1) * sharpening.Spacing;
    private float[] brightness = [];
    private float[] column = [];
    private float[] changes = [];

    /// <inheritdoc cref="CodeChanges"/>
    [MethodImpl(Kernel.Hot)]
    public ReadOnlySpan<float> Changes(int left, int top, int width, int height)
    {
        // Rows are worked on in whole vectors, which run on into spare room.
        int stride = width + 2 * reach + Vector<float>.Count;
        Grow(ref brightness, stride * (height + 2 * reach + 1));
        Grow(ref column, stride + Vector<float>.Count);
        Grow(ref changes, width * height + Vector<float>.Count);
        for (int row = 0; row < height + 2 * reach; row++)
            photo.ReadBrightness(left - reach, top - reach + row, brightness.AsSpan(row * stride, width + 2 * reach));
        for (int row = 0; row < height; row++)
        {
            int start = (row + reach) * stride;
            Blur(brightness, start, stride * sharpening.Spacing, column, 0, width + 2 * reach);
            Blur(column, reach, sharpening.Spacing, changes, row * width, width);
            ToChanges(start + reach, row * width, width);
        }
        return changes.AsSpan(0, width * height);
    }

    private static void Grow(ref float[] buffer, int length)
    {
        if (buffer.Length < length)
            buffer = new float[2 * length];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Blur(float[] source, int from, int step, float[] target, int to, int count)
    {
        float[] kernel = sharpening.Kernel;
        ref float first = ref MemoryMarshal.GetArrayDataReference(source);
        for (int i = 0; i < count; i += Vector<float>.Count)
        {
            Vector<float> sum = kernel[0] * Vector.LoadUnsafe(ref first, (nuint)(from + i));
            for (int tap = 1; tap < kernel.Length; tap++)
            {
                Vector<float> before = Vector.LoadUnsafe(ref first, (nuint)(from + i - tap * step));
                Vector<float> after = Vector.LoadUnsafe(ref first, (nuint)(from + i + tap * step));
                sum = Vector.MultiplyAddEstimate(before + after, new(kernel[tap]), sum);
            }
            sum.CopyTo(target, to + i);
        }
    }

    /// <summary>Solves the mask's equation for each pixel, given the plain picture's blur.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ToChanges(int from, int to, int count)
    {
        float share = sharpening.Share;
        for (int i = 0; i < count; i += Vector<float>.Count)
        {
            var code = new Vector<float>(brightness, from + i);
            var blurred = new Vector<float>(changes, to + i);
            (share * (blurred - code)).CopyTo(changes, to + i);
        }
    }
}
