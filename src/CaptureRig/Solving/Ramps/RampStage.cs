using CaptureRig.Calibration;
using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Registration;

namespace CaptureRig.Solving.Ramps;

/// <summary>The empty stage with the ramp on it, as a calibration predicts it. One serves a whole clip.</summary>
internal sealed class RampStage
{
    /// <summary>Backdrop pixels along its edge that the lens mixes with the margin.</summary>
    private const float Edge = 3;

    /// <summary>The share of the backdrop's height along its edge from which the exposure is judged.</summary>
    private const float Rim = 0.08f;

    /// <summary>Cells across, in which what the calibration missed is measured.</summary>
    private const int Cells = 48;

    /// <summary>Of the ramp's light. A cell that is further off shows the object; the thinnest glass takes 8%.</summary>
    private const float MostDrift = 0.03f;

    private readonly RigCalibration calibration;
    private readonly CleanPlate plate;
    private readonly int[] rim;

    public RampStage(RigCalibration calibration, Grid grid)
    {
        this.calibration = calibration;
        Grid = grid;
        Reader = new(calibration.Optics.Photometry);
        plate = calibration.Plate.WithoutRipple().On(grid);
        Image? cover = calibration.Stand is { } stand ? grid.Lay(stand.Cover.ToRgb()) : null;
        float Depth(int x, int y) =>
            Vector2.Min(Place(x, y), Vector2.One - Place(x, y)) * Size is var room ? Math.Min(room.X, room.Y) : 0;
        Judged = Image.FromValues(grid.Width, grid.Height, (x, y) =>
            Depth(x, y) > Edge && !(cover?.Colour(x, y).X > 0) ? 1 : 0
        );
        Empty = Image.FromColours(grid.Width, grid.Height, (x, y) => Reader.LightAt(Place(x, y)));
        rim =
        [
            .. Statistics
                .Spread(grid.Area)
                .Where(pixel =>
                    Judged.Samples[pixel] > 0 && Depth(pixel % grid.Width, pixel / grid.Width) < Edge + Rim * Size.Y
                ),
        ];
    }

    public Grid Grid { get; }

    public RampReader Reader { get; }

    /// <summary>What <see cref="Develop"/> gives without an object.</summary>
    public Image Empty { get; }

    /// <summary>1 where the empty stage shows the plain backdrop.</summary>
    public Image Judged { get; }

    /// <summary>The backdrop's.</summary>
    public Vector2 Size => new(Grid.Backdrop.Width, Grid.Backdrop.Height);

    /// <summary>What a pixel sees on the empty stage, from 0 to 1 across the backdrop.</summary>
    public Vector2 Place(int x, int y) => (Grid.ToBackdrop(new(x, y)) + new Vector2(0.5f)) / Size;

    /// <summary>Whether the ramp's bright corners are past the top of the camera's scale.</summary>
    public bool IsClipped(Registered photograph, Geometry geometry)
    {
        const float Top = 0.99f,
            MostShare = 0.02f;
        bool IsAtTop(int pixel)
        {
            Vector2 display = Grid.ToDisplay(new(pixel % Grid.Width, pixel / Grid.Width));
            return photograph
                    .Photo.LightAt(geometry.ToPhoto(photograph.View, Grid.Backdrop, display), ToneCurve.Linear)
                    .Largest() > Top;
        }

        return photograph.Photo.Bits < 32 && rim.Count(IsAtTop) > MostShare * rim.Length;
    }

    /// <summary>A photograph's light on the grid, as a share of the monitor's white at each pixel.</summary>
    public Image Develop(Registered photograph, Geometry geometry)
    {
        Photometry photometry = calibration.Optics.Photometry;
        Vector2 ToPhoto(Vector2 at) => geometry.ToPhoto(photograph.View, Grid.Backdrop, Grid.ToDisplay(at));
        Image light = new Rectifier(photograph.Photo, photometry.Camera, ToPhoto).Fill(Empty.Like());
        if (photometry.Table is { } table)
            light.Change(table.Apply);
        Vector3 Expected(int pixel) =>
            Vector3.Transform(plate.Black.Rgb[pixel] + plate.Range.Rgb[pixel] * Empty.Rgb[pixel], photometry.Crosstalk);
        Vector3 gain = Vector3.Max(rim.Select(pixel => light.Rgb[pixel] / Expected(pixel)).Median(), new(1e-4f));
        Matrix4x4 colour = Matrix4x4.CreateScale(Vector3.One / gain) * photometry.Unmix;
        Each(light, (pixel, seen) =>
            (Vector3.Transform(seen, colour) - plate.Black.Rgb[pixel]) / plate.Range.Rgb[pixel]
        );
        Image drift = Drift(light).Resize(Grid.Width, Grid.Height);
        Each(light, (pixel, seen) => seen - drift.Rgb[pixel] * Math.Min(1, Vector3.Dot(seen, RampReader.Normal)));
        return light;
    }

    private static void Each(Image light, Func<int, Vector3, Vector3> change) => Cores.Rows(light.Height, y =>
        {
            Span<Vector3> pixels = light.Rgb;
            for (int pixel = y * light.Width; pixel < (y + 1) * light.Width; pixel++)
                pixels[pixel] = change(pixel, pixels[pixel]);
        });

    /// <summary>What the clear backdrop has beyond the prediction, carried on behind the object.</summary>
    private Image Drift(Image light)
    {
        int down = Math.Max(1, Cells * Grid.Height / Grid.Width);
        Image seen = light.Resize(Cells, down);
        Image expected = Empty.Resize(Cells, down);
        Image judged = Judged.Resize(Cells, down);
        Image excess = Image.FromColours(Cells, down, (x, y) => seen.Colour(x, y) - expected.Colour(x, y));
        bool IsClear(int x, int y) => judged.Colour(x, y).X > 0.999f && excess.Colour(x, y).Length() < MostDrift;
        bool IsWellClear(int x, int y) =>
            IsClear(x, y) && IsClear(Math.Max(1, x - 1), y) && IsClear(Math.Min(Cells - 2, x + 1), y);
        return excess.Spread(Image.FromValues(Cells, down, (x, y) => IsWellClear(x, y) ? 0.5f : 0));
    }
}
