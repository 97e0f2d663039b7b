using CaptureRig.Imaging;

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
        if (lattice.Step == 1)
            return matte;
        Matte reduced = lattice.Sample(MatteRows.Of(matte));
        if (matte.Error is { } error)
            reduced = reduced.With(
                error: Image.FromValues(reduced.Width, reduced.Height, (x, y) =>
                    error.Colour(lattice.Column(x), lattice.Row(y)).X
                )
            );
        return reduced;
    }

    /// <summary>The same, without the self-check's error.</summary>
    public static Matte Reduced(this MatteRows rows, int longestSide = LongestSide) =>
        Lattice.Over(new(0, 0, rows.Width, rows.Height), longestSide).Sample(rows);
}
