using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Solving.Finding;

/// <summary>
/// Marks the pixels at which any of four cues is further from zero than it ever is on the clear backdrop.
/// </summary>
internal sealed class CueTest(Scene scene, int[] clear, Mat touched)
{
    /// <summary>
    /// Standard deviations. One pixel in a million passes by chance, and specks are dropped afterwards.
    /// </summary>
    private const float Significant = 5;

    private readonly Image alone = new(scene.Grid.Width, scene.Grid.Height, 4, zeroed: false);
    private readonly Image withNeighbours = new(scene.Grid.Width, scene.Grid.Height, 4, zeroed: false);

    /// <summary>Rows and columns at the grid's edge that are not judged.</summary>
    private int Border => scene.Outline is null ? scene.Edge : 0;

    /// <param name="cues">A pixel's cues, which are zero on the empty stage.</param>
    /// <param name="floors">The least of each that counts, however low the noise.</param>
    public void Mark(Func<int, int, Vector4> cues, Vector4 floors)
    {
        Cores.Rows(alone.Height, y => Measure(cues, y));
        alone.Through(withNeighbours, (from, to) => Cv2.GaussianBlur(from, to, new(3, 3), 0));
        Vector4 limit = Vector4.Max(floors, Significant * NoiseOf(withNeighbours));
        Cores.Rows(alone.Height - 2 * Border, row => Compare(Border + row, limit));
    }

    private void Measure(Func<int, int, Vector4> cues, int y)
    {
        int edge = Border;
        int inside = Math.Clamp(y, edge, alone.Height - 1 - edge);
        Span<Vector4> row = alone.Rgba.Slice(y * alone.Width, alone.Width);
        for (int x = 0; x < row.Length; x++)
        {
            int column = Math.Clamp(x, edge, row.Length - 1 - edge);
            row[x] = scene.SeesBackdrop(y * alone.Width + x) ? cues(column, inside) : default;
        }
    }

    private Vector4 NoiseOf(Image cues) =>
        new([.. Enumerable.Range(0, 4).Select(cue => clear.Select(pixel => cues.Rgba[pixel][cue]).Sigma())]);

    private void Compare(int y, Vector4 limit)
    {
        Span<byte> marks = touched.AsSpan<byte>(alone.Area);
        Span<Vector4> means = withNeighbours.Rgba;
        int end = (y + 1) * alone.Width - Border;
        for (int pixel = y * alone.Width + Border; pixel < end; pixel++)
        {
            if (Vector4.GreaterThanAny(Vector4.Abs(means[pixel]), limit))
                marks[pixel] = 1;
        }
    }
}
