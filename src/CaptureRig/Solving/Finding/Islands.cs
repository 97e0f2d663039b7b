using CaptureRig.Imaging;
using OpenCvSharp;

namespace CaptureRig.Solving.Finding;

/// <summary>The connected parts of an 8-bit mask, numbered from 1.</summary>
internal sealed class Islands : IDisposable
{
    private readonly Mat labels = new();
    private readonly Mat statistics = new();

    public Islands(Mat mask)
    {
        using var centres = new Mat();
        Count = Cv2.ConnectedComponentsWithStats(mask, labels, statistics, centres) - 1;
    }

    /// <summary>Of a picture of zeros and ones.</summary>
    public static Islands Of(Image mask)
    {
        using Mat marked = Flow.Levels(mask);
        return new(marked);
    }

    public int Count { get; }

    private Span<int> Labels => labels.AsSpan<int>(labels.Width * labels.Height);

    public int Area(int island) => Statistic(island, ConnectedComponentsTypes.Area);

    public Rigs.Box Bounds(int island) =>
        new(
            Statistic(island, ConnectedComponentsTypes.Left),
            Statistic(island, ConnectedComponentsTypes.Top),
            Statistic(island, ConnectedComponentsTypes.Width),
            Statistic(island, ConnectedComponentsTypes.Height)
        );

    /// <summary>The indices of its pixels.</summary>
    public List<int> Pixels(int island)
    {
        Rigs.Box bounds = Bounds(island);
        int stride = labels.Width;
        Span<int> all = Labels;
        List<int> pixels = [];
        for (int y = bounds.Y; y < bounds.Bottom; y++)
        {
            for (int pixel = y * stride + bounds.X; pixel < y * stride + bounds.Right; pixel++)
            {
                if (all[pixel] == island)
                    pixels.Add(pixel);
            }
        }
        return pixels;
    }

    /// <summary>Gives some islands' pixels a value in a mask of the same size.</summary>
    public void Paint(Mat mask, byte value, Func<int, bool> isChosen)
    {
        Span<byte> marks = mask.AsSpan<byte>(Labels.Length);
        foreach (int pixel in Enumerable.Range(1, Count).Where(isChosen).SelectMany(Pixels))
            marks[pixel] = value;
    }

    public void Dispose()
    {
        labels.Dispose();
        statistics.Dispose();
    }

    private int Statistic(int island, ConnectedComponentsTypes kind) => statistics.At<int>(island, (int)kind);
}
