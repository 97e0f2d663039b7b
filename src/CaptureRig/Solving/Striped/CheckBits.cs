using CaptureRig.Patterns;

namespace CaptureRig.Solving.Striped;

/// <summary>
/// Flips the bit that a Hamming code's syndrome names, but only if the check bits, blurred as this pixel blurs, clearly
/// fit better. They are the finest patterns of all: where they cannot be seen they weigh nothing, and so can do no
/// harm.
/// </summary>
internal readonly struct CheckBits(StripeCode code, AxisDecoder[] axes)
{
    /// <summary>
    /// How much better the check bits and data must fit before a bit is taken as wrong: that of two clear bits.
    /// </summary>
    private const float Doubt = 2;

    /// <summary>The contrast from which a check bit counts as seen.</summary>
    private const float Seen = 0.3f;

    /// <summary>Code words. Through more blur than this, a check bit that seems to be seen is noise.</summary>
    private const float WidestBlur = 4;

    /// <param name="soft">All of a pixel's bits. The wrong one may be flipped.</param>
    /// <param name="x">What the column's decoded to.</param>
    /// <param name="y">What the row's did.</param>
    public (AxisFit X, AxisFit Y) Correct(Span<float> soft, AxisFit x, AxisFit y)
    {
        int wrong = AreSeen(soft) ? Array.IndexOf(code.Syndromes, Syndrome(soft)) : -1;
        if (wrong < 0 || Math.Max(x.Sigma, y.Sigma) > WidestBlur * code.Step)
            return (x, y);
        soft[wrong] = -soft[wrong];
        AxisFit newX = wrong < code.AxisBits[0] ? Decode(0, soft) : x;
        AxisFit newY = wrong < code.AxisBits[0] ? y : Decode(1, soft);
        return Cost(soft, newX, newY) + Doubt < Cost(soft, x, y) ? (newX, newY) : (x, y);
    }

    private bool AreSeen(ReadOnlySpan<float> soft)
    {
        foreach (float check in soft[code.DataBits..])
        {
            if (Math.Abs(check) < Seen)
                return false;
        }
        return true;
    }

    private int Syndrome(ReadOnlySpan<float> soft)
    {
        int syndrome = 0;
        for (int bit = 0; bit < code.Bits; bit++)
        {
            if (soft[bit] > 0)
                syndrome ^= bit < code.DataBits ? code.Syndromes[bit] : 1 << (bit - code.DataBits);
        }
        return syndrome;
    }

    private AxisFit Decode(int axis, ReadOnlySpan<float> soft)
    {
        Span<float> lanes = stackalloc float[StripeLooks.Lanes];
        soft.Slice(code.FirstBit(axis), code.AxisBits[axis]).CopyTo(lanes);
        lanes[^1] = 1;
        return axes[axis].Decode(lanes);
    }

    private float Cost(ReadOnlySpan<float> soft, AxisFit x, AxisFit y)
    {
        Span<float> across = stackalloc float[code.CheckBits];
        Span<float> down = stackalloc float[code.CheckBits];
        axes[0].Stripes.Blurred(x.Position, x.Sigma, code.DataBits, across);
        axes[1].Stripes.Blurred(y.Position, y.Sigma, code.DataBits, down);
        float cost = x.Cost + y.Cost;
        // A check bit is the column's share XOR the row's, which in ±1 is minus their product.
        for (int bit = 0; bit < code.CheckBits; bit++)
            cost += MathF.Pow(soft[code.DataBits + bit] + across[bit] * down[bit], 2);
        return cost;
    }
}
