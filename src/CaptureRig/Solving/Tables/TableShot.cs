using CaptureRig.Capture;
using CaptureRig.Developing;
using CaptureRig.Imaging;

namespace CaptureRig.Solving.Tables;

/// <summary>All that a shot shows of a table and what stands on it, in a <see cref="TableView"/>.</summary>
/// <param name="Seen">The shot itself. Its own light includes what it gets from the margin.</param>
/// <param name="Hidden">1 where the plain backdrop is not seen.</param>
/// <param name="Cover">1 where the table is, or just beside it.</param>
/// <param name="Edge">The table's.</param>
/// <param name="Noise">Of one pixel.</param>
internal sealed record TableShot(Appearances Seen, Image Hidden, Image Cover, BackEdge Edge, Noise Noise)
{
    /// <summary>How strongly each pixel shows the finest waves; 1 on the clear backdrop. Null for a code without waves.</summary>
    public Image? Patterns { get; init; }

    /// <summary>From 0 to 1: whether a pixel shows them moved aside, as no table can. Null likewise.</summary>
    public Image? Bent { get; init; }

    /// <summary>The table as a calibration saw it, without the object.</summary>
    public Appearances? Calibrated { get; init; }

    /// <summary>The user's: up to 1 for the object, and down to −1 for the table.</summary>
    public Image? Strokes { get; init; }

    public int Width => Hidden.Width;

    public int Height => Hidden.Height;

    public bool Covers(int pixel) => Cover.Samples[pixel] > 0;

    public bool Hides(int pixel) => Hidden.Samples[pixel] > 0.5f;

    public float StrokeAt(int pixel) => Strokes?.Samples[pixel] ?? 0;

    /// <summary>Rows below the back edge.</summary>
    public float DepthOf(int pixel) => pixel / Width - Edge.Rows[pixel % Width];

    /// <summary>The greatest depth of a mask of zeros and ones.</summary>
    public float LowestOf(Image mask) =>
        Enumerable.Range(0, mask.Area).Max(pixel => mask.Samples[pixel] * DepthOf(pixel));

    public Image Map(Func<int, float> value) => Hidden.Map(value);
}
