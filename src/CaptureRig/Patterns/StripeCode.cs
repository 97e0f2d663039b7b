namespace CaptureRig.Patterns;

/// <summary>
/// Each backdrop pixel's code word (Zongker 1998, section 3.2): the column's bits from the coarsest, then the
/// row's, then any Hamming check bits over both. Every bit is a function of the column XOR a function of the row.
/// </summary>
internal sealed class StripeCode
{
    private readonly ulong[][] words;

    /// <param name="width">Columns to tell apart.</param>
    /// <param name="height">Rows to tell apart.</param>
    /// <param name="gray">Reflected Gray code, in which neighbours differ in one bit; otherwise plain binary.</param>
    /// <param name="hamming">Whether to add check bits that correct any one wrong bit.</param>
    /// <param name="step">Pixels that share a code word, along each axis.</param>
    public StripeCode(int width, int height, bool gray, bool hamming, int step = 1)
    {
        Gray = gray;
        Step = step;
        Lengths = [width, height];
        AxisBits = [.. Lengths.Select(n => Math.Max(1, (int)Math.Ceiling(Math.Log2((n + step - 1) / step))))];
        while (hamming && 1 << CheckBits < DataBits + CheckBits + 1)
            CheckBits++;
        Syndromes = [.. Enumerable.Range(3, 64).Where(n => !BitOperations.IsPow2(n)).Take(DataBits)];
        words = [.. Lengths.Select((n, axis) => Enumerable.Range(0, n).Select(at => Encode(axis, at)).ToArray())];
    }

    public bool Gray { get; }

    public int Step { get; }

    public int[] Lengths { get; }

    public int[] AxisBits { get; }

    public int DataBits => AxisBits[0] + AxisBits[1];

    public int CheckBits { get; }

    public int Bits => DataBits + CheckBits;

    /// <summary>For each data bit, the check bits that cover it: the syndrome when that bit is wrong.</summary>
    public int[] Syndromes { get; }

    public int FirstBit(int axis) => axis * AxisBits[0];

    /// <summary>One axis's share of the code word. Bit 0 is shown first.</summary>
    public ulong Word(int axis, int position) => words[axis][position];

    public bool Bit(int bit, int x, int y) => ((words[0][x] ^ words[1][y]) >> bit & 1) != 0;

    private ulong Encode(int axis, int position)
    {
        int value = position / Step;
        value ^= Gray ? value >> 1 : 0;
        ulong word = 0;
        for (int i = 0; i < AxisBits[axis]; i++)
        {
            int bit = FirstBit(axis) + i;
            if ((value >> (AxisBits[axis] - 1 - i) & 1) != 0)
                word ^= 1UL << bit | (CheckBits > 0 ? (ulong)Syndromes[bit] << DataBits : 0);
        }
        return word;
    }
}
