using CaptureRig.Imaging;
using CaptureRig.Registration;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving.Enlarging;

/// <summary>A <see cref="Triangulation"/> of one strip of tiles, reused from strip to strip. One per thread.</summary>
internal sealed class SolidStrip(int width)
{
    private List<(int Y, int From, int To)> runs = [];

    public Triangulation Solids { get; } = new(NewStrip(width), NewStrip(width), NewStrip(width));

    /// <summary>Room to develop a frame in.</summary>
    public Image Light { get; } = NewStrip(width);

    /// <summary>And the room's light.</summary>
    public Image Room { get; } = NewStrip(width);

    /// <summary>Each row of each wanted tile.</summary>
    public static IEnumerable<(int Y, int From, int To)> Runs(bool[] tiles, int width) =>
        from tile in Enumerable.Range(0, tiles.Length)
        where tiles[tile]
        from y in Enumerable.Range(0, Grid.Tile)
        select (y, tile * Grid.Tile, Math.Min(width, (tile + 1) * Grid.Tile));

    public void Begin(bool[] tiles)
    {
        runs = [.. Runs(tiles, width)];
        foreach (var run in runs)
        {
            Part(Solids.Slope, run).Clear();
            Part(Solids.Black, run).Clear();
        }
    }

    public void Add(Image light, LineWeights weights)
    {
        foreach (var run in runs)
        {
            LineWeights.Accumulate(Part(Solids.Slope, run), Part(light, run), weights.ForSlope);
            LineWeights.Accumulate(Part(Solids.Black, run), Part(light, run), weights.ForBlack);
        }
    }

    public void End(Image darkLight, DarkFrame dark)
    {
        foreach (var run in runs)
            dark.CancelMargin(Part(darkLight, run), Part(Solids.Black, run), Part(Solids.Own, run));
    }

    private static Image NewStrip(int width) => new(width, Grid.Tile, 3);

    private Span<Vector3> Part(Image image, (int Y, int From, int To) run) =>
        image.Rgb[(run.Y * width + run.From)..(run.Y * width + run.To)];
}
