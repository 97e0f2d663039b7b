using CaptureRig.Imaging;

namespace CaptureRig.Mattes;

/// <summary>The middle pixels of the squares that fill a part of a matte.</summary>
/// <param name="Window">That part.</param>
/// <param name="Step">A square's side.</param>
internal readonly record struct Lattice(Box Window, int Step)
{
    public int Width => Math.Max(1, Window.Width / Step);

    public int Height => Math.Max(1, Window.Height / Step);

    private int Left => Window.X + Math.Min(Step / 2, Window.Width - 1);

    private int Top => Window.Y + Math.Min(Step / 2, Window.Height - 1);

    /// <summary>The finest that has at most so many along its longer side.</summary>
    public static Lattice Over(Box window, int longestSide) =>
        new(window, (Math.Max(window.Width, window.Height) + longestSide - 1) / longestSide);

    /// <summary>The matte's column that one of the lattice's lies on.</summary>
    public int Column(int x) => Left + x * Step;

    public int Row(int y) => Top + y * Step;

    /// <summary>Where a pixel of the matte lies among the lattice's.</summary>
    public Vector2 PlaceOf(int x, int y) => new Vector2(x - Left, y - Top) / Step;

    /// <summary>A matte of these pixels, with sources and footprints measured in them.</summary>
    public Matte Sample(MatteRows fine)
    {
        Lattice lattice = this;
        var rows = new MatteRow[Height];
        Array.Fill(rows, new());
        using var scratch = new ThreadLocal<MatteRow>(() => new());
        fine.Read(
            y => lattice.IndexOf(y - lattice.Top, lattice.Height) is not null,
            (y, row) => rows[(y - lattice.Top) / lattice.Step] = lattice.Sample(y, row, scratch.Value!)
        );
        return new(Width, rows) { Notes = fine.Notes, HasError = fine.HasError };
    }

    private int? IndexOf(int offset, int count) =>
        offset >= 0 && offset % Step == 0 && offset / Step < count ? offset / Step : null;

    private MatteRow Sample(int y, MatteRow fine, MatteRow row)
    {
        row.Clear();
        Span<Lobe> shrunk = stackalloc Lobe[Lobe.MostInPixel];
        foreach (ref readonly ObjectPixel pixel in fine.Pixels)
        {
            if (IndexOf(pixel.X - Left, Width) is not { } x)
                continue;
            ReadOnlySpan<Lobe> lobes = fine.LobesOf(pixel);
            for (int n = 0; n < lobes.Length; n++)
                shrunk[n] = Shrink(lobes[n], pixel.X, y);
            row.Add(pixel with { X = x }, shrunk[..lobes.Length]);
        }
        return row.Copy();
    }

    private Lobe Shrink(Lobe lobe, int x, int y) =>
        lobe with
        {
            Source = PlaceOf(x, y) + (lobe.Source - new Vector2(x, y)) / Step,
            Footprint = new(lobe.Footprint.Major / Step, lobe.Footprint.Minor / Step, lobe.Footprint.Axis),
        };
}
