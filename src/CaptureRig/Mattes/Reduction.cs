namespace CaptureRig.Mattes;

/// <summary>A smaller copy of a matte, for looking at.</summary>
internal static class Reduction
{
    /// <summary>About a laptop's screen, and what its graphics can shade while the glass is dragged.</summary>
    private const int LongestSide = 1100;

    /// <summary>The matte itself if it is small; or else the middle pixel of each square.</summary>
    public static Matte Reduced(this Matte matte, int longestSide = LongestSide)
    {
        Lattice lattice = Lattice.Over(new(0, 0, matte.Width, matte.Height), longestSide);
        return lattice.Step == 1 ? matte : lattice.Sample(MatteRows.Of(matte));
    }

    /// <summary>The same of one that need not be in memory.</summary>
    public static Matte Reduced(this MatteRows rows, int longestSide = LongestSide) =>
        Lattice.Over(new(0, 0, rows.Width, rows.Height), longestSide).Sample(rows);
}
