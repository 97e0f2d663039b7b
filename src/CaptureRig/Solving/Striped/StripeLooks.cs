using CaptureRig.Patterns;

namespace CaptureRig.Solving.Striped;

/// <summary>How one axis of a stripe code looks through a blur: each bit from −1 to 1.</summary>
internal sealed class StripeLooks(StripeCode code, int axis)
{
    /// <summary>One lane for each bit, and the last for the backdrop's mean, which ties down the contrast.</summary>
    public const int Lanes = 16;

    public Looks Tabulate() => new(code.Lengths[axis], Lanes, Draw);

    /// <summary>This axis's share of some consecutive bits, through a Gaussian at a position.</summary>
    public void Blurred(float position, float sigma, int firstBit, Span<float> bits)
    {
        bits.Clear();
        foreach (var (pixel, share) in new AxisWindow(position, sigma, code.Lengths[axis]))
        {
            ulong word = code.Word(axis, pixel) >> firstBit;
            for (int bit = 0; bit < bits.Length; bit++)
                bits[bit] += (2 * (int)(word >> bit & 1) - 1) * share;
        }
    }

    private void Draw(float position, float sigma, Span<float> look)
    {
        Blurred(position, sigma, code.FirstBit(axis), look[..code.AxisBits[axis]]);
        look[^1] = 1;
    }
}
