namespace CaptureRig.Imaging.Formats.Exr;

/// <summary>Bytes that repeat earlier ones, and the symbols for that (RFC 1951, section 3.2.5).</summary>
/// <param name="After">How many literals come before it.</param>
/// <param name="Length">At least 3. It may take several symbols.</param>
/// <param name="Distance">How far back they are.</param>
internal record struct DeflateRepeat(int After, int Length, int Distance)
{
    public const int Furthest = 32768,
        DistanceSymbols = 30,
        FirstLengthSymbol = 257,
        Symbols = 286;

    private const int Shortest = 3,
        Longest = 258;

    public readonly int MostParts => Length / Longest + 2;

    /// <summary>With the bits that follow it, and how many they are.</summary>
    public readonly (int Symbol, int Extra, int Bits) DistanceSymbol => Split(Distance - 1, symbolBits: 1);

    /// <summary>As much of a length as one symbol can say, leaving enough for another.</summary>
    public static int PartOf(int length) => length <= Longest ? length : Math.Min(Longest, length - Shortest);

    /// <inheritdoc cref="DistanceSymbol"/>
    public static (int Symbol, int Extra, int Bits) LengthSymbol(int part)
    {
        var (symbol, extra, bits) = Split(part - Shortest, symbolBits: 2);
        return part == Longest ? (Symbols - 1, 0, 0) : (FirstLengthSymbol + symbol, extra, bits);
    }

    /// <summary>A symbol gives a value's highest bit and the next few. The others follow as they are.</summary>
    private static (int Symbol, int Extra, int Bits) Split(int value, int symbolBits)
    {
        int bits = Math.Max(0, int.Log2(value) - symbolBits);
        return ((bits << symbolBits) + (value >> bits), value & (1 << bits) - 1, bits);
    }
}
