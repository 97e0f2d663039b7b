using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Developing;

/// <summary>
/// A whole photograph in a few thousand cells, for the flaws that reach far: glare and local tone mapping.
/// </summary>
internal sealed class Overview
{
    /// <summary>Cells along the photograph's longer side.</summary>
    public const int CellsAcross = 192;

    /// <summary>Pixels read along each side of a cell.</summary>
    private const int SamplesAcross = 3;

    /// <summary>
    /// Cells. A blur wider than this is worked out on a picture that is <see cref="Shrink"/> times smaller.
    /// </summary>
    private const float WidestDirectBlur = 11;

    private const int Shrink = 4;

    private readonly Vector3[] codes;
    private readonly bool isLinear;
    private readonly int width,
        height;
    private readonly Vector2 cellSize;

    public Overview(Photograph photo)
    {
        float scale = CellsAcross / (float)Math.Max(photo.Width, photo.Height);
        width = Math.Max(Shrink, (int)MathF.Round(photo.Width * scale));
        height = Math.Max(Shrink, (int)MathF.Round(photo.Height * scale));
        cellSize = new Vector2(photo.Width, photo.Height) / new Vector2(width, height);
        isLinear = photo.IsLinear;
        codes = new Vector3[width * height * SamplesAcross * SamplesAcross];
        for (int i = 0; i < codes.Length; i++)
        {
            var (row, column) = Math.DivRem(i, width * SamplesAcross);
            // Scattered within its part of the cell, so that it cannot fall in step with a halftone.
            Vector2 at = (new Vector2(column, row) + Statistics.Scatter(i)) * cellSize / SamplesAcross;
            codes[i] = photo.CodeAt(Math.Min((int)at.X, photo.Width - 1), Math.Min((int)at.Y, photo.Height - 1));
        }
    }

    /// <summary>The curve to assume without the camera's own.</summary>
    public ToneCurve Nominal => isLinear ? ToneCurve.Linear : ToneCurve.Standard;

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
    public Image Light(ToneCurve curve)
    {
        var light = new Image(width, height, 3);
        Span<Vector3> cells = light.Rgb;
        for (int row = 0, i = 0; row < height * SamplesAcross; row++)
        {
            for (int column = 0; column < width * SamplesAcross; column++, i++)
                cells[row / SamplesAcross * width + column / SamplesAcross] +=
                    (isLinear ? codes[i] : curve.Nearest(codes[i])) / (SamplesAcross * SamplesAcross);
        }
        return light;
    }

    public Vector2 ToCell(Vector2 photo) => (photo + new Vector2(0.5f)) / cellSize - new Vector2(0.5f);

    public Vector2 ToPhoto(Vector2 cell) => (cell + new Vector2(0.5f)) * cellSize - new Vector2(0.5f);

    private static Image BlurDirectly(Image cells, float sigma) =>
        cells.Through(cells.Like(), (from, to) =>
            Cv2.GaussianBlur(from, to, default, sigma, sigma, BorderTypes.Constant)
        );
}
