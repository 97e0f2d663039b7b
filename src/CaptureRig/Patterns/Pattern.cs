using CaptureRig.Imaging;

namespace CaptureRig.Patterns;

/// <summary>What one frame shows on the backdrop. Coordinates are backdrop pixels.</summary>
internal abstract record Pattern
{
    /// <summary>A few words, safe in a file name.</summary>
    public abstract string Label { get; }

    public abstract Rgb8 At(int x, int y);

    /// <summary>Whether a place is a mix of lit and black pixels, whose mean light is known on any monitor.</summary>
    public virtual bool IsHalftoneAt(int x, int y) => false;
}

internal sealed record Solid(Rgb8 Colour) : Pattern
{
    public override string Label => Colour.ToString().TrimStart('#');

    public override Rgb8 At(int x, int y) => Colour;
}

/// <summary>
/// Black, with the margin dimmed. Against plain black it tells the margin's light from the object's own.
/// </summary>
internal sealed record Dark : Pattern
{
    /// <summary>The margin's code values are scaled by this: about 7% of the light, which still reads.</summary>
    public const float Dimming = 0.3f;

    public override string Label => "dark";

    public override Rgb8 At(int x, int y) => Rgb8.Black;
}

/// <summary>An ordered dither with a known share of white pixels, whatever the monitor's gamma.</summary>
internal sealed record Halftone(int Of64) : Pattern
{
    public float Density => Of64 / 64f;

    public override string Label => $"halftone-{Of64}";

    public override bool IsHalftoneAt(int x, int y) => true;

    public override Rgb8 At(int x, int y)
    {
        int rank = 0;
        for (int bit = 0; bit < 3; bit++)
            rank = rank << 2 | ((x ^ y) >> bit & 1) << 1 | y >> bit & 1;
        return rank < Of64 ? Rgb8.White : Rgb8.Black;
    }
}

/// <summary>Light of ½ + ½ cos(frequency · position − quarter · π/2), on a monitor of the usual gamma.</summary>
/// <param name="Index">Which of the sequence's frequencies this is.</param>
/// <param name="Frequency">Radians per backdrop pixel.</param>
/// <param name="Quarter">The phase shift, in quarter turns.</param>
internal sealed record Wave(int Index, Vector2 Frequency, int Quarter) : Pattern
{
    private const int Steps = 1 << 13;
    private static readonly byte[] Cycle = [.. Enumerable.Range(0, Steps).Select(i => Level(Math.Tau * i / Steps))];

    public override string Label => $"wave-{Index}-{Quarter * 90}";

    /// <summary>The code value at a phase. Frames assume gamma 2.2; the solver corrects for the real monitor.</summary>
    public static byte Level(double phase) => (byte)Math.Round(255 * Math.Pow(0.5 + 0.5 * Math.Cos(phase), 1 / 2.2));

    public override Rgb8 At(int x, int y) =>
        Rgb8.Grey(
            Cycle[
                (long)
                    Math.Round((((double)Frequency.X * x + (double)Frequency.Y * y) / Math.Tau - Quarter / 4.0) * Steps)
                    & (Steps - 1)
            ]
        );
}

/// <summary>A wave in each channel.</summary>
internal sealed record ColourWaves(Wave Red, Wave Green, Wave Blue) : Pattern
{
    public override string Label => $"waves-{Red.Index / 3}-{Red.Quarter * 90}";

    public override Rgb8 At(int x, int y) => new(Red.At(x, y).R, Green.At(x, y).G, Blue.At(x, y).B);
}

/// <summary>One bit of a stripe code in two colours, or with three bits one in each channel.</summary>
internal sealed record Stripes(StripeCode Code, int FirstBit, int BitCount, bool Inverse, Rgb8 Off, Rgb8 On) : Pattern
{
    public override string Label => $"bit-{FirstBit}{(Inverse ? "-inverse" : "")}";

    /// <summary>Whether it starts among the check bits, which are the finest patterns and vary both ways.</summary>
    public bool IsCheckBit => FirstBit >= Code.DataBits;

    /// <summary>The bit that a channel shows.</summary>
    public int BitOf(int channel) => FirstBit + Math.Min(channel, BitCount - 1);

    public override Rgb8 At(int x, int y) => new(Colour(0, x, y).R, Colour(1, x, y).G, Colour(2, x, y).B);

    private Rgb8 Colour(int channel, int x, int y) => Code.Bit(BitOf(channel), x, y) != Inverse ? On : Off;
}
