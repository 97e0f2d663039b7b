using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CaptureRig.Numerics;

namespace CaptureRig.Imaging.Formats.Exr;

/// <summary>zlib's checksum (RFC 1950), in a form in which those of two parts can be joined.</summary>
/// <param name="Count">Of the bytes.</param>
/// <param name="Sum">Of the bytes.</param>
/// <param name="Running">Of that sum, as it stood after each byte.</param>
internal readonly record struct Adler32(long Count, long Sum, long Running)
{
    private const long Prime = 65521;

    public uint Value => (uint)((Running + Count) % Prime << 16 | (Sum + 1) % Prime);

    public Adler32 After(Adler32 next) =>
        new(
            (Count + next.Count) % Prime,
            (Sum + next.Sum) % Prime,
            (Running + next.Count * Sum + next.Running) % Prime
        );

    public Adler32 After(byte value, long times) =>
        After(new Adler32(times, value * times, value * (times * (times + 1) / 2)));

    [MethodImpl(Kernel.Hot)]
    public Adler32 After(ReadOnlySpan<byte> bytes)
    {
        const int Chunk = 16;
        Vector128<ushort> weights = Vector128.Create((ushort)Chunk) - Vector128<ushort>.Indices;
        long sum = 0;
        long running = 0;
        int done = 0;
        for (; done + Chunk <= bytes.Length; done += Chunk)
        {
            var (first, second) = Vector128.Widen(Vector128.Create(bytes[done..]));
            running +=
                Chunk * sum
                + Vector128.Sum(first * weights + second * (weights - Vector128.Create((ushort)(Chunk / 2))));
            sum += Vector128.Sum(first + second);
        }
        foreach (byte value in bytes[done..])
            running += sum += value;
        return After(new Adler32(bytes.Length, sum, running));
    }
}
