using OpenCvSharp;

namespace CaptureRig.Imaging;

/// <summary>The connected parts of an 8-bit mask, numbered from 1.</summary>
internal sealed class Islands : IDisposable
{
    private readonly Mat labels = new();
    private readonly Mat statistics = new();
    private readonly int stride;

    public Islands(Mat mask)
    {
        stride = mask.Width;
        using var centres = new Mat();
        Count = Cv2.ConnectedComponentsWithStats(mask, labels, statistics, centres) - 1;
    }

    /// <summary>Of a picture of zeros and ones.</summary>
    public static Islands Of(Image mask)
    {
        using Mat marked = Flow.Levels(mask);
        return new(marked);
    }

    /// <summary>A mask of zeros and ones, without its islands of too few pixels.</summary>
    public static Image WithoutSmall(Image mask, int fewest)
    {
        using Islands islands = Of(mask);
        return islands.Mask(island => islands.Area(island) >= fewest);
    }

    /// <summary>A mask of zeros and ones, with its holes filled.</summary>
    /// <param name="mask">The mask.</param>
    /// <param name="isOpen">Pixels whose hole stays a hole. By default, those along the picture's edge.</param>
    public static Image Filled(Image mask, Predicate<int>? isOpen = null)
    {
        bool IsAtEdge(int pixel) =>
            pixel < mask.Width || pixel >= mask.Area - mask.Width || (pixel + 1) % mask.Width <= 1;
        using Islands holes = Of(mask.Map(pixel => 1 - mask.Samples[pixel]));
        Image open = holes.Mask(hole => holes.Pixels(hole).Exists(isOpen ?? IsAtEdge));
        return mask.Map(pixel => 1 - open.Samples[pixel]);
    }

    public int Count { get; }

    public IEnumerable<int> All => Enumerable.Range(1, Count);

    private Span<int> Labels => labels.AsSpan<int>(labels.Width * labels.Height);

    public int Area(int island) => Statistic(island, ConnectedComponentsTypes.Area);

    public Box Bounds(int island) =>
        new(
            Statistic(island, ConnectedComponentsTypes.Left),
            Statistic(island, ConnectedComponentsTypes.Top),
            Statistic(island, ConnectedComponentsTypes.Width),
            Statistic(island, ConnectedComponentsTypes.Height)
        );

    /// <summary>The indices of its pixels.</summary>
    public List<int> Pixels(int island)
    {
        Box bounds = Bounds(island);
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

    /// <summary>For each pixel, its island's number if that is chosen; or else 0.</summary>
    public int[] Numbers(Func<int, bool> isChosen)
    {
        int[] numbers = [0, .. All.Select(island => isChosen(island) ? island : 0)];
        return Array.ConvertAll(Labels.ToArray(), label => numbers[label]);
    }

    /// <summary>1 on the chosen islands, and 0 elsewhere.</summary>
    public Image Mask(Func<int, bool> isChosen)
    {
        int[] numbers = Numbers(isChosen);
        return Image.FromValues(labels.Width, labels.Height, (x, y) => numbers[y * stride + x] > 0 ? 1 : 0);
    }

    /// <summary>Gives some islands' pixels a value in a mask of the same size.</summary>
    public void Paint(Mat mask, byte value, Func<int, bool> isChosen)
    {
        Span<byte> marks = mask.AsSpan<byte>(Labels.Length);
        foreach (int pixel in All.Where(isChosen).SelectMany(Pixels))
            marks[pixel] = value;
    }

    public void Dispose()
    {
        labels.Dispose();
        statistics.Dispose();
    }

    private int Statistic(int island, ConnectedComponentsTypes kind) => statistics.At<int>(island, (int)kind);
}
