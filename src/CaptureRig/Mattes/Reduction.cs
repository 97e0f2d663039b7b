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
        int step = (Math.Max(matte.Width, matte.Height) + longestSide - 1) / longestSide;
        if (step == 1)
            return matte;
        int width = Math.Max(1, matte.Width / step);
        int height = Math.Max(1, matte.Height / step);
        int Middle(int n, int length) => Math.Min(length - 1, n * step + step / 2);
        void Fill(int y, MatteRow row)
        {
            MatteRow fine = matte.Rows[Middle(y, matte.Height)];
            for (int x = 0; x < width && !fine.Pixels.IsEmpty; x++)
            {
                if (fine.Find(Middle(x, matte.Width)) is not { } pixel)
                    continue;
                var from = new Vector2(pixel.X, Middle(y, matte.Height));
                row.Add(
                    pixel with
                    {
                        X = x,
                    },
                    Array.ConvertAll(fine.LobesOf(pixel).ToArray(), lobe => Shrink(lobe, from, new(x, y), step))
                );
            }
        }

        Matte reduced = Matte.Build(width, height, Fill);
        reduced.Notes = matte.Notes;
        if (matte.Error is { } error)
            reduced.Error = Image.FromValues(width, height, (x, y) =>
                error.Colour(Middle(x, matte.Width), Middle(y, matte.Height)).X
            );
        return reduced;
    }

    private static Lobe Shrink(Lobe lobe, Vector2 from, Vector2 to, int step) =>
        lobe with
        {
            Source = to + (lobe.Source - from) / step,
            Footprint = new(lobe.Footprint.Major / step, lobe.Footprint.Minor / step, lobe.Footprint.Axis),
        };
}
