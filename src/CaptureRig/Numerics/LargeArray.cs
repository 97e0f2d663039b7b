using System.Runtime.InteropServices;

namespace CaptureRig.Numerics;

/// <summary>
/// Arrays of pixels, in huge pages where Linux gives those only on request. Touching fresh memory 4 KB at a time
/// can cost more than the work that is done on it, above all in a virtual machine: it is 6% of decoding stripes.
/// </summary>
internal static unsafe partial class LargeArray
{
    private const int HugePage = 2 << 20,
        AdviseHugePages = 14;

    /// <summary>Pixels. What smaller pictures leave behind is not worth a collection's pause.</summary>
    private const int WorthCollecting = 400_000;

    /// <summary>Frees the pictures that a step has left. Left to itself, the collector would first take a fifth more memory.</summary>
    /// <param name="pixels">In each of them.</param>
    public static void Reclaim(int pixels)
    {
        if (pixels > WorthCollecting)
            GC.Collect();
    }

    public static T[] Of<T>(int length, bool zeroed = false)
        where T : unmanaged
    {
        T[] array = zeroed ? new T[length] : GC.AllocateUninitializedArray<T>(length);
        fixed (T* first = array)
        {
            nint from = ((nint)first + HugePage - 1) & -HugePage;
            nint to = (nint)(first + length) & -HugePage;
            // Only advice: where it is refused, the array is as good.
            if (to > from && OperatingSystem.IsLinux())
                _ = Advise(from, to - from, AdviseHugePages);
        }
        return array;
    }

    /// <summary>
    /// Equal planes, cut from as few arrays as will hold them, since each alone may be smaller than a huge page.
    /// </summary>
    public static ArraySegment<T>[] Planes<T>(int count, int length, bool zeroed = false, int longest = 1 << 30)
        where T : unmanaged
    {
        var planes = new ArraySegment<T>[count];
        T[] block = [];
        for (int i = 0, most = longest / length; i < count; i++)
        {
            block = i % most == 0 ? Of<T>(Math.Min(most, count - i) * length, zeroed) : block;
            planes[i] = new(block, i % most * length, length);
        }
        return planes;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nint bytes, int advice);
}
