using CaptureRig.Imaging;

namespace CaptureRig.Registration;

/// <summary>Changes a run of rectified pixels.</summary>
/// <param name="light">The pixels.</param>
/// <param name="places">Where each is in the photograph.</param>
/// <param name="firstPixel">The first one's index on the grid.</param>
internal delegate void RunCorrection(Span<Vector3> light, ReadOnlySpan<Vector2> places, int firstPixel);

/// <summary>
/// Resamples a photograph onto a grid, averaging each pixel's area in linear light. It works a tile at a time,
/// so a large photograph is never held as floats, and tiles that are not wanted cost nothing.
/// </summary>
/// <param name="photo">What to resample.</param>
/// <param name="curve">Turns its codes into light.</param>
/// <param name="toPhoto">Where a place on the grid is in the photograph.</param>
/// <param name="changes">Corrects the decoded codes first.</param>
internal sealed class Rectifier(
    Photograph photo,
    ToneCurve curve,
    Func<Vector2, Vector2> toPhoto,
    CodeChanges? changes = null
)
{
    /// <summary>Pixels between exact evaluations of the map, which is smooth enough to interpolate.</summary>
    private const int KnotSpacing = 8;

    private const int KnotsAcross = Grid.Tile / KnotSpacing + 1;

    private readonly Vector2[] knots = new Vector2[KnotsAcross * KnotsAcross];
    private readonly Vector2[] places = new Vector2[Grid.Tile];
    private readonly BoxSampler sampler = new(photo.Half ?? photo, curve, changes);

    /// <summary>The places in the pixels that were decoded, where those are fewer.</summary>
    private readonly Vector2[] halved = new Vector2[Grid.Tile];

    /// <summary>What the light is multiplied by.</summary>
    public Matrix4x4 Colour { get; init; } = Matrix4x4.Identity;

    /// <summary>Colour fringes to undo.</summary>
    public ChannelScales? Fringes { get; init; }

    /// <summary>Applied last.</summary>
    public RunCorrection? Correction { get; init; }

    /// <summary>
    /// A small copy of the backdrop in which the margin's white is about 1, for comparing photographs.
    /// </summary>
    public static Image Thumbnail(Photograph photo, Box backdrop, Warp warp, float white, int width)
    {
        var grid = Grid.Over(backdrop, Math.Min(1, width / (double)Math.Max(backdrop.Width, backdrop.Height)));
        var rectifier = new Rectifier(photo, photo.Nominal, at => warp.ToPhoto(grid.ToDisplay(at)))
        {
            Colour = Matrix4x4.CreateScale(1 / white),
        };
        return rectifier.Fill(new(grid.Width, grid.Height, 3));
    }

    /// <summary>Fills <paramref name="target"/>, or only the tiles that <paramref name="wanted"/> marks.</summary>
    public Image Fill(Image target, bool[]? wanted = null)
    {
        var grid = new Grid(default, target.Width, target.Height);
        for (int tile = 0; tile < grid.TileCount; tile++)
        {
            if (wanted?[tile] != false)
                FillTile(grid.BoxOf(tile), target);
        }
        return target;
    }

    private void FillTile(Box tile, Image target)
    {
        PlaceKnots(tile);
        Vector2 across = (knots[1] - knots[0]) / KnotSpacing;
        Vector2 down = (knots[KnotsAcross] - knots[0]) / KnotSpacing;
        Vector2 pixelSize = Vector2.SquareRoot(across * across + down * down);
        bool isHalf = photo.Half is not null;
        ChannelScales? fringes =
            isHalf && Fringes is { } whole ? whole with { Centre = Photograph.Halved(whole.Centre) } : Fringes;
        if (!sampler.Load(Decoded(knots), isHalf ? pixelSize / 2 : pixelSize, fringes?.InCorners ?? 0))
            return;
        for (int y = 0; y < tile.Height; y++)
        {
            int first = (tile.Y + y) * target.Width + tile.X;
            Span<Vector3> row = target.Rgb.Slice(first, tile.Width);
            PlaceRow(y);
            sampler.Average(Decoded(places), fringes, Colour, row);
            Correction?.Invoke(row, places, first);
        }
    }

    private ReadOnlySpan<Vector2> Decoded(Vector2[] inPhoto)
    {
        if (photo.Half is null)
            return inPhoto;
        for (int i = 0; i < inPhoto.Length; i++)
            halved[i] = Photograph.Halved(inPhoto[i]);
        return halved.AsSpan(0, inPhoto.Length);
    }

    /// <summary>Knots past a partial tile's end repeat its last, so that they do not widen what is loaded.</summary>
    private void PlaceKnots(Box tile)
    {
        int lastColumn = (tile.Width + KnotSpacing - 1) / KnotSpacing;
        int lastRow = (tile.Height + KnotSpacing - 1) / KnotSpacing;
        for (int i = 0; i < knots.Length; i++)
        {
            var knot = new Vector2(Math.Min(i % KnotsAcross, lastColumn), Math.Min(i / KnotsAcross, lastRow));
            knots[i] = toPhoto(new Vector2(tile.X, tile.Y) + knot * KnotSpacing);
        }
    }

    private void PlaceRow(int y)
    {
        int above = y / KnotSpacing * KnotsAcross;
        float share = y % KnotSpacing / (float)KnotSpacing;
        Vector2 start = Vector2.Lerp(knots[above], knots[above + KnotsAcross], share);
        for (int span = 1; span < KnotsAcross; span++)
        {
            Vector2 end = Vector2.Lerp(knots[above + span], knots[above + span + KnotsAcross], share);
            Vector2 step = (end - start) / KnotSpacing;
            for (int x = 0; x < KnotSpacing; x++)
                places[(span - 1) * KnotSpacing + x] = start + step * x;
            start = end;
        }
    }
}
