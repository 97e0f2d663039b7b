using CaptureRig.Developing;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Registration;
using static System.FormattableString;

namespace CaptureRig.Solving;

/// <summary>The grids that a matte is solved on, and where they lie in the finished matte.</summary>
/// <param name="Coarse">Where the object is found, and its lobes are fitted.</param>
/// <param name="Fine">The matte's own pixels over the same area. It may be the same grid.</param>
/// <param name="Window">Where <paramref name="Fine"/> lies.</param>
/// <param name="Width">The finished matte's.</param>
/// <param name="Height">Likewise.</param>
internal sealed record Framing(Grid Coarse, Grid Fine, Box Window, int Width, int Height)
{
    /// <summary>About so many pixels of the backdrop are fitted, however fine the camera is.</summary>
    private const double FittedPixels = 500_000;

    /// <summary>And so many for a preview, which must be there within a moment.</summary>
    private const double PreviewPixels = 120_000;

    /// <summary>Fine pixels along the side of a coarse one.</summary>
    public int Step => Fine.Width / Coarse.Width;

    public static Framing OfBackdrop(Box backdrop, double scale, string shot)
    {
        if (scale is not (>= SolveOptions.SmallestScale and <= SolveOptions.LargestScale))
        {
            throw new CaptureRigException(
                Invariant($"A scale of {scale} is out of range. ")
                    + Invariant($"Give one from {SolveOptions.SmallestScale} to {SolveOptions.LargestScale}.")
            );
        }
        var grid = Grid.Over(backdrop, scale);
        Limits.CheckSize(Invariant($"The matte of {shot} at scale {scale}"), grid.Width, grid.Height);
        return new(grid, grid, new(0, 0, grid.Width, grid.Height), grid.Width, grid.Height);
    }

    public static Framing OfCamera(ShotPhotos photos, double fittedPixels = FittedPixels)
    {
        var (coarse, window) = Cover(photos, fittedPixels);
        var fine = new Grid(coarse.Backdrop, window.Width, window.Height)
        {
            Window = new(photos.Perspective, coarse.Window!.Corner, step: 1),
        };
        return new(coarse, fine, window, photos.Upright.Width, photos.Upright.Height);
    }

    /// <summary>The camera's view, a whole number of times smaller.</summary>
    public static Framing OfPreview(ShotPhotos photos)
    {
        var (grid, covered) = Cover(photos, PreviewPixels);
        int step = grid.Window!.Step;
        var window = new Box(covered.X / step, covered.Y / step, grid.Width, grid.Height);
        return new(grid, grid, window, photos.Upright.Width / step, photos.Upright.Height / step);
    }

    /// <summary>A matte on <see cref="Fine"/>, in its place and in memory.</summary>
    public Matte Finish(MatteRows matte) =>
        Fine.Window is null
            ? matte.ToMatte().Noting(Matte.TiltNote, "0")
            : matte
                .MovedInto(Width, Height, Window)
                .Noting(Matte.ZoomNote, Invariant($"{Fine.Scale.X:0.####}"))
                .Noting(Matte.TiltNote, Invariant($"{Tilt():0.###}"))
                .ToMatte();

    /// <summary>Of the backdrop's middle line that is most nearly upright, since the monitor may be on its side.</summary>
    private float Tilt()
    {
        var half = new Vector2(Fine.Backdrop.Width, Fine.Backdrop.Height) / 2;
        Vector2 Line(Vector2 axis) => Fine.FromBackdrop(half + half * axis) - Fine.FromBackdrop(half - half * axis);
        Vector2 upright = new[] { Line(Vector2.UnitX), Line(Vector2.UnitY) }.MaxBy(line =>
            Math.Abs(Vector2.Normalize(line).Y)
        );
        return float.RadiansToDegrees(MathF.Atan(-upright.X / upright.Y));
    }

    /// <summary>A grid of about so many pixels around the backdrop, and the photograph's pixels under it.</summary>
    private static (Grid Grid, Box Covered) Cover(ShotPhotos photos, double pixels)
    {
        Box backdrop = photos.Shot.Sequence.Stage.Backdrop;
        Box seen = Box.Around(Outline(backdrop).Select(photos.Perspective.FromBackdrop)).Grow(1);
        int step = Math.Max(1, (int)Math.Round(Math.Sqrt(seen.Width * (double)seen.Height / pixels)));
        Box squares = Box.Around([new Vector2(seen.X, seen.Y) / step, new Vector2(seen.Right, seen.Bottom) / step])
            .Within(photos.Upright.Width / step, photos.Upright.Height / step);
        var covered = new Box(squares.X * step, squares.Y * step, squares.Width * step, squares.Height * step);
        var window = new CameraWindow(photos.Perspective, new(covered.X, covered.Y), step);
        return (new(backdrop, squares.Width, squares.Height) { Window = window }, covered);
    }

    /// <summary>Points all along the backdrop's edge, since a lens bows its sides.</summary>
    private static IEnumerable<Vector2> Outline(Box backdrop)
    {
        const int PerSide = 16;
        var size = new Vector2(backdrop.Width, backdrop.Height);
        return from n in Enumerable.Range(0, PerSide + 1)
            let along = n / (float)PerSide
            from share in new Vector2[] { new(along, 0), new(along, 1), new(0, along), new(1, along) }
            select share * size - new Vector2(0.5f);
    }
}
