using System.Runtime.CompilerServices;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Developing.Metering;

/// <summary>
/// A whole photograph in a few thousand cells, for the flaws that reach far: glare and local tone mapping.
/// </summary>
internal sealed class Overview
{
    /// <summary>Cells along the photograph's longer side.</summary>
    public const int CellsAcross = 192;

    /// <summary>Pixels read along each side of a cell.</summary>
    private const int SamplesAcross = 2,
        SamplesPerCell = SamplesAcross * SamplesAcross;

    /// <summary>
    /// Cells. A blur wider than this is worked out on a picture that is <see cref="Shrink"/> times smaller.
    /// </summary>
    private const float WidestDirectBlur = 7;

    private const int Shrink = 4;

    /// <summary>Where in its part of a cell each sample lies, so that none can fall in step with a halftone.</summary>
    private static readonly Vector2[] Scatter = [.. Enumerable.Range(0, 4093).Select(Statistics.Scatter)];

    /// <summary>Each cell's samples, to the nearest of a tone curve's points. None if the photograph is linear.</summary>
    private readonly Rgb8[] codes = [];

    /// <summary>Each cell's light, if it is.</summary>
    private readonly Image? linear;

    private readonly int width,
        height;
    private readonly Vector2 cellSize;

    public Overview(Photograph photo)
    {
        float scale = CellsAcross / (float)Math.Max(photo.Width, photo.Height);
        width = Math.Max(Shrink, (int)MathF.Round(photo.Width * scale));
        height = Math.Max(Shrink, (int)MathF.Round(photo.Height * scale));
        cellSize = new Vector2(photo.Width, photo.Height) / new Vector2(width, height);
        if (photo.IsLinear)
            linear = MeanLight(photo);
        else
            codes = Codes(photo);
    }

    /// <summary>The curve to assume without the camera's own.</summary>
    public ToneCurve Nominal => linear is null ? ToneCurve.Standard : ToneCurve.Linear;

    /// <summary>A Gaussian blur of a picture of cells. Beyond the photograph it is taken to be dark.</summary>
    public static Image Blur(Image cells, float sigma)
    {
        if (sigma > WidestDirectBlur)
        {
            Image small = cells.Resize(cells.Width / Shrink, cells.Height / Shrink);
            return BlurDirectly(small, sigma / Shrink).Resize(cells.Width, cells.Height);
        }
        return BlurDirectly(cells, sigma);
    }

    /// <summary>Each cell's mean light.</summary>
    [MethodImpl(Kernel.Hot)]
    public Image Light(ToneCurve curve)
    {
        if (linear is not null)
            return linear.Clone();
        var light = new Image(width, height, 3, zeroed: false);
        Span<Vector3> cells = light.Rgb;
        float[] points = curve.Points;
        for (int cell = 0; cell < cells.Length; cell++)
        {
            Vector3 sum = default;
            foreach (Rgb8 code in codes.AsSpan(cell * SamplesPerCell, SamplesPerCell))
                sum += new Vector3(points[code.R], points[code.G], points[code.B]);
            cells[cell] = sum / SamplesPerCell;
        }
        return light;
    }

    public Vector2 ToCell(Vector2 photo) => (photo + new Vector2(0.5f)) / cellSize - new Vector2(0.5f);

    public Vector2 ToPhoto(Vector2 cell) => (cell + new Vector2(0.5f)) * cellSize - new Vector2(0.5f);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int X, int Y) PlaceOf(Photograph photo, int column, int row, int sample)
    {
        Vector2 part =
            new Vector2(sample % SamplesAcross, sample / SamplesAcross)
            + Scatter[(uint)((row * width + column) * SamplesPerCell + sample) % Scatter.Length];
        Vector2 at = (new Vector2(column, row) + part / SamplesAcross) * cellSize;
        return (
            Math.Min(float.ConvertToIntegerNative<int>(at.X), photo.Width - 1),
            Math.Min(float.ConvertToIntegerNative<int>(at.Y), photo.Height - 1)
        );
    }

    [MethodImpl(Kernel.Hot)]
    private Rgb8[] Codes(Photograph photo)
    {
        var all = new Rgb8[width * height * SamplesPerCell];
        // A row's places are worked out first, so that its pixels can all be on their way from memory at once.
        var places = new (int X, int Y)[width * SamplesPerCell];
        for (int row = 0; row < height; row++)
        {
            for (int n = 0; n < places.Length; n++)
                places[n] = PlaceOf(photo, n / SamplesPerCell, row, n % SamplesPerCell);
            photo.ReadBytes(places, all.AsSpan(row * places.Length));
        }
        return all;
    }

    private Image MeanLight(Photograph photo)
    {
        var light = new Image(width, height, 3);
        for (int n = 0; n < light.Area * SamplesPerCell; n++)
        {
            int cell = n / SamplesPerCell;
            var (x, y) = PlaceOf(photo, cell % width, cell / width, n % SamplesPerCell);
            light.Rgb[cell] += photo.CodeAt(x, y) / SamplesPerCell;
        }
        return light;
    }

    private static Image BlurDirectly(Image cells, float sigma) =>
        cells.Through(cells.Like(), (from, to) =>
            Cv2.GaussianBlur(from, to, default, sigma, sigma, BorderTypes.Constant)
        );
}
