namespace CaptureRig.Imaging.Formats.Exr;

/// <summary>A canonical Huffman code, as deflate has it (RFC 1951, section 3.2.2).</summary>
/// <param name="Lengths">In bits; 0 for a symbol that never occurs.</param>
/// <param name="Codes">With their first bit lowest, as they are written.</param>
internal sealed record HuffmanCode(byte[] Lengths, ushort[] Codes)
{
    /// <param name="counts">How often each symbol occurs. At least two must.</param>
    /// <param name="longest">Bits that a code may have.</param>
    public static HuffmanCode For(int[] counts, int longest)
    {
        byte[] lengths = LengthsFor(counts);
        // Rare symbols are taken for commoner ones, until none is too deep in the tree.
        for (int least = 2; lengths.Max() > longest; least *= 2)
            lengths = LengthsFor(Array.ConvertAll(counts, count => count == 0 ? 0 : Math.Max(count, least)));
        return Of(lengths);
    }

    public static HuffmanCode Of(byte[] lengths)
    {
        ushort[] codes = new ushort[lengths.Length];
        int longest = lengths.Max();
        for (int length = 1, next = 0; length <= longest; length++, next *= 2)
        {
            for (int symbol = 0; symbol < lengths.Length; symbol++)
            {
                if (lengths[symbol] == length)
                    codes[symbol] = Reversed(next++, length);
            }
        }
        return new(lengths, codes);
    }

    private static byte[] LengthsFor(int[] counts)
    {
        int[] parents = new int[2 * counts.Length];
        PriorityQueue<int, long> trees = new();
        for (int symbol = 0; symbol < counts.Length; symbol++)
        {
            if (counts[symbol] > 0)
                trees.Enqueue(symbol, counts[symbol]);
        }
        int nodes = counts.Length;
        while (trees.TryDequeue(out int rarest, out long weight) && trees.TryDequeue(out int second, out long more))
        {
            parents[rarest] = parents[second] = nodes;
            trees.Enqueue(nodes++, weight + more);
        }
        byte[] depths = new byte[nodes];
        for (int node = nodes - 1; node >= 0; node--)
            depths[node] = (byte)(parents[node] > 0 ? depths[parents[node]] + 1 : 0);
        return depths[..counts.Length];
    }

    private static ushort Reversed(int code, int length)
    {
        int reversed = 0;
        for (int bit = 0; bit < length; bit++)
            reversed = reversed << 1 | code >> bit & 1;
        return (ushort)reversed;
    }
}
