using System.Runtime.CompilerServices;
using CaptureRig.Numerics;

namespace CaptureRig.Imaging.Formats.Exr;

/// <summary>How finely a channel is worth storing. What is finer is noise, which does not compress.</summary>
/// <param name="Step">The least difference, a power of two.</param>
/// <param name="Bits">That are kept after the leading one.</param>
/// <param name="Origin">The value from which both are counted.</param>
internal sealed record ExrPrecision(float Step, int Bits, float Origin = 0)
{
    private const int FloatBits = 23;

    [MethodImpl(Kernel.Hot)]
    public void Round(Span<float> values)
    {
        int width = Vector<float>.Count;
        int done = 0;
        for (; done + width <= values.Length; done += width)
            Rounded(new(values[done..])).CopyTo(values[done..]);
        foreach (ref float value in values[done..])
            value = Rounded(new(value))[0];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<float> Rounded(Vector<float> values)
    {
        var unit = new Vector<int>(1 << FloatBits - Bits);
        Vector<float> stepped = Vector.Round((values - new Vector<float>(Origin)) * (1 / Step)) * Step;
        return Vector.AsVectorSingle(Vector.AsVectorInt32(stepped) + (unit >> 1) & -unit) + new Vector<float>(Origin);
    }
}
