using System.Runtime.InteropServices;

namespace CaptureRig.Cli;

/// <summary>
/// OpenCV decodes each photograph into a new buffer. By default glibc hands a freed one back to the kernel, so that
/// the next is faulted in afresh, page by page, which is about a tenth of a solve. The setting is the whole process's,
/// so the library leaves it alone.
/// </summary>
internal static partial class NativeHeap
{
    private const string Glibc = "libc.so.6";
    private const int TrimThreshold = -1,
        MostMappings = -4;

    /// <summary>Bytes of freed memory that each thread keeps: a photograph of 48 megapixels, decoded at half its size.</summary>
    private const int Kept = 40 << 20;

    public static void ReuseFreedBuffers()
    {
        if (OperatingSystem.IsLinux() && NativeLibrary.TryLoad(Glibc, out _))
            _ = (Set(MostMappings, 0), Set(TrimThreshold, Kept));
    }

    [LibraryImport(Glibc, EntryPoint = "mallopt")]
    private static partial int Set(int parameter, int value);
}
