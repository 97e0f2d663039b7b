using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Natural;

/// <summary>
/// A k-d tree over pixels in colour and position. It looks at a bounded number of leaves, so the neighbours are nearly
/// the nearest.
/// </summary>
internal sealed class NeighbourTree
{
    private const int Leaf = 16,
        Dimensions = 5;

    private readonly Vector256<float>[] points;
    private readonly int[] pixels;
    private readonly (int Axis, float At)[] splits;

    public NeighbourTree(int[] pixels, Func<int, Vector256<float>> feature)
    {
        this.pixels = [.. pixels];
        points = Array.ConvertAll(pixels, pixel => feature(pixel));
        splits = new (int, float)[2 * (int)BitOperations.RoundUpToPowerOf2((uint)(pixels.Length / Leaf + 1))];
        Build(1, 0, pixels.Length);
    }

    /// <summary>
    /// Fills <paramref name="found"/> with pixels other than <paramref name="self"/>, and tells how many there were.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    [SkipLocalsInit]
    public int Find(Vector256<float> query, int self, Span<int> found, int leaves)
    {
        Span<float> distances = stackalloc float[found.Length];
        Span<(int Node, int From, int To, float Bound)> waiting = stackalloc (int, int, int, float)[32 * leaves + 1];
        int count = 0;
        int pending = 1;
        float worst = float.MaxValue;
        waiting[0] = (1, 0, points.Length, 0);
        for (; pending > 0 && leaves > 0; leaves--)
        {
            int next = 0;
            for (int i = 1; i < pending; i++)
                next = waiting[i].Bound < waiting[next].Bound ? i : next;
            var (node, from, to, bound) = waiting[next];
            if (bound > worst)
                break;
            waiting[next] = waiting[--pending];
            while (to - from > Leaf)
            {
                int middle = (from + to) / 2;
                float gap = query[splits[node].Axis] - splits[node].At;
                float beyond = bound + gap * gap;
                if (beyond < worst)
                    waiting[pending++] =
                        gap < 0 ? (2 * node + 1, middle, to, beyond) : (2 * node, from, middle, beyond);
                (node, from, to) = gap < 0 ? (2 * node, from, middle) : (2 * node + 1, middle, to);
            }
            for (int i = from; i < to; i++)
            {
                Vector256<float> d = points[i] - query;
                float distance = Vector256.Dot(d, d);
                if (distance >= worst || pixels[i] == self)
                    continue;
                int at = count < found.Length ? count++ : count - 1;
                for (; at > 0 && distances[at - 1] > distance; at--)
                {
                    distances[at] = distances[at - 1];
                    found[at] = found[at - 1];
                }
                distances[at] = distance;
                found[at] = pixels[i];
                worst = count == found.Length ? distances[count - 1] : worst;
            }
        }
        return count;
    }

    [MethodImpl(Kernel.Hot)]
    private void Build(int node, int from, int to)
    {
        if (to - from <= Leaf)
            return;
        Vector256<float> sum = default;
        Vector256<float> squares = default;
        int stride = (to - from) / 32 + 1;
        int count = 0;
        int axis = 0;
        int middle = (from + to) / 2;
        for (int i = from; i < to; i += stride, count++)
        {
            sum = sum + points[i] - points[from];
            squares = squares + (points[i] - points[from]) * (points[i] - points[from]);
        }
        Vector256<float> spread = squares - sum * sum / count;
        for (int d = 1; d < Dimensions; d++)
            axis = spread[d] > spread[axis] ? d : axis;

        // Quickselect, to put the median in the middle.
        ref float keys = ref Unsafe.Add(ref Unsafe.As<Vector256<float>, float>(ref points[0]), axis);
        for (int low = from, high = to - 1; low < high; )
        {
            float pivot = Unsafe.Add(ref keys, 8 * middle);
            int i = low;
            int j = high;
            while (i <= j)
            {
                while (Unsafe.Add(ref keys, 8 * i) < pivot)
                    i++;
                while (Unsafe.Add(ref keys, 8 * j) > pivot)
                    j--;
                if (i > j)
                    break;
                (points[i], points[j], pixels[i], pixels[j]) = (points[j], points[i], pixels[j], pixels[i]);
                i = i + 1;
                j = j - 1;
            }
            low = j < middle ? i : low;
            high = middle < i ? j : high;
        }
        splits[node] = (axis, points[middle][axis]);
        Build(2 * node, from, middle);
        Build(2 * node + 1, middle, to);
    }
}
