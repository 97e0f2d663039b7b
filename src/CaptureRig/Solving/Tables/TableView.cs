using CaptureRig.Imaging;
using CaptureRig.Registration;
using OpenCvSharp;

namespace CaptureRig.Solving.Tables;

/// <summary>
/// The backdrop square on, turned so that the table is at the bottom, and in pixels about as fine as the lens's blur.
/// A table is judged in this view whatever the matte's, so that all views agree. Lengths in this folder are in its pixels.
/// </summary>
/// <param name="Grid">The matte's pixels.</param>
/// <param name="Down">Which way is down on the backdrop: one of its axes.</param>
/// <param name="Top">Rows that are left out above.</param>
internal sealed record TableView(Grid Grid, Vector2 Down, int Top = 0)
{
    private const double MostPixels = 400_000;

    public int Width => IsTurned ? Square.Height : Square.Width;

    public int Height => (IsTurned ? Square.Width : Square.Height) - Top;

    private bool IsTurned => Down.X != 0;

    private Vector2 Right => new(Down.Y, -Down.X);

    private Grid Square { get; } =
        Grid.Over(
            Grid.Backdrop,
            Math.Min(Math.Min(1, Grid.Scale.X), Math.Sqrt(MostPixels / Grid.Backdrop.Width / Grid.Backdrop.Height))
        );

    private Vector2 SquareMiddle => new Vector2(Square.Width - 1, Square.Height - 1) / 2;

    private Vector2 Middle => new Vector2(Width - 1, Height - Top - 1) / 2;

    /// <summary>The grid's pixels along the side of one of this view's.</summary>
    public float Fineness => Grid.Scale.X / Square.Scale.X;

    /// <summary>Gives what brings pictures on the grid into this view.</summary>
    public Func<Image, Image> FromGrid()
    {
        const float BlurPerPixel = 0.4f;
        Image places = Places(Width, Height, at => Grid.FromBackdrop(ToBackdrop(at)));
        float blur = BlurPerPixel * MathF.Sqrt(Math.Max(0, Fineness * Fineness - 1));
        return picture => Sample(blur > 0 ? picture.Blur(blur) : picture, places);
    }

    /// <summary>And the other way.</summary>
    public Func<Image, Image> ToGrid()
    {
        Image places = Places(Grid.Width, Grid.Height, at => FromBackdrop(Grid.ToBackdrop(at)));
        return picture => Sample(picture, places);
    }

    /// <summary>A picture of any size that covers the backdrop, in this view.</summary>
    public Image FromBackdrop(Image picture) =>
        Sample(picture.Resize(Square.Width, Square.Height), Places(Width, Height, OnSquare));

    private static Image Places(int width, int height, Func<Vector2, Vector2> place) =>
        Image.FromPlaces(width, height, (x, y) => place(new(x, y)));

    private static Image Sample(Image picture, Image places) =>
        places.Through(places.Like(picture.Channels), (map, to) => picture.Through(picture, (from, _) =>
            {
                using var none = new Mat();
                Cv2.Remap(from, to, map, none, InterpolationFlags.Linear, BorderTypes.Replicate);
            }));

    private Vector2 OnSquare(Vector2 at) => SquareMiddle + (at.X - Middle.X) * Right + (at.Y - Middle.Y) * Down;

    private Vector2 ToBackdrop(Vector2 at) => Square.ToBackdrop(OnSquare(at));

    private Vector2 FromBackdrop(Vector2 at)
    {
        Vector2 offset = Square.FromBackdrop(at) - SquareMiddle;
        return Middle + new Vector2(Vector2.Dot(offset, Right), Vector2.Dot(offset, Down));
    }
}
