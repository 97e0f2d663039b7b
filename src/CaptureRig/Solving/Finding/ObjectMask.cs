using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Registration;
using OpenCvSharp;

namespace CaptureRig.Solving.Finding;

/// <summary>
/// The pixels that an object touches; all others become exactly clear. A pixel counts if any cue departs from the
/// empty stage by more than its noise allows. Thin flat glass bends nothing, and is kept by the 8% that it reflects.
/// </summary>
internal sealed class ObjectMask(int[] rowStarts, int[] pixels, bool[] tiles)
{
    /// <summary>
    /// The least change in transmittance that means an object. It allows for a plate that has drifted, or was only
    /// estimated.
    /// </summary>
    private const float Floor = 0.028f;

    /// <summary>Local tone mapping leaves faint halos around all that is bright or dark. Glass loses more than this.</summary>
    private const float ToneMappedFloor = 0.05f;

    /// <summary>Pixels across the gaps that are closed: where glass happens to look straight.</summary>
    private const int WidestGap = 5;

    private static ObjectMask Of(ReadOnlySpan<byte> touched, Grid grid)
    {
        int[] pixels = new int[touched.Length - touched.Count((byte)0)];
        bool[] tiles = new bool[grid.TileCount];
        int[] rowStarts = new int[grid.Height + 1];
        int slot = 0;
        for (int y = 0; y < grid.Height; y++)
        {
            for (int x = 0; x < grid.Width; x++)
            {
                if (touched[grid.IndexOf(x, y)] == 0)
                    continue;
                pixels[slot++] = grid.IndexOf(x, y);
                tiles[grid.TileOf(x, y)] = true;
            }
            rowStarts[y + 1] = slot;
        }
        return new(rowStarts, pixels, tiles);
    }

    /// <summary>Their indices on the grid, ascending. A pixel's place in this list is its slot.</summary>
    public int[] Pixels { get; } = pixels;

    /// <summary>Which of the grid's tiles hold any.</summary>
    public bool[] Tiles { get; } = tiles;

    /// <param name="scene">The shot so far.</param>
    /// <param name="survey">The coded frames' cues, if there are any.</param>
    /// <param name="clear">A sample of the pixels that are surely clear.</param>
    /// <param name="spoilt">Pixels that are known to be clear, whatever some frames show.</param>
    public static (ObjectMask Mask, Marks Marks) Find(
        Scene scene,
        Survey? survey,
        int[] clear,
        IReadOnlyList<int> spoilt
    )
    {
        using var touched = new Mat(scene.Grid.Height, scene.Grid.Width, MatType.CV_8UC1, Scalar.All(0));
        var test = new CueTest(scene, clear, touched);
        MarkLight(test, scene, scene.ToneDoubt > 0 ? ToneMappedFloor : Floor);
        if (survey is not null)
            MarkSources(test, scene, survey);
        foreach (int pixel in spoilt)
            touched.AsSpan<byte>(scene.Grid.Area)[pixel] = 0;
        var marks = Marks.Drop(touched, scene, survey);
        CloseGaps(touched);
        if (scene.Outline is { } outline)
            outline.Extend(touched, scene.Edge);
        else
            ExtendToEdge(touched, scene.Edge);
        return (Of(touched.AsSpan<byte>(scene.Grid.Area), scene.Grid), marks);
    }

    /// <summary>The part of it that passes a test.</summary>
    public ObjectMask Where(Func<int, bool> isKept, Grid grid)
    {
        byte[] touched = new byte[grid.Area];
        foreach (int pixel in Pixels.Where(isKept))
            touched[pixel] = 1;
        return Of(touched, grid);
    }

    /// <summary>As zeros and ones.</summary>
    public Image ToImage(Grid grid)
    {
        var image = new Image(grid.Width, grid.Height, 1);
        foreach (int pixel in Pixels)
            image.Samples[pixel] = 1;
        return image;
    }

    /// <summary>The slots of a row's pixels.</summary>
    public (int From, int To) Row(int y) => (rowStarts[y], rowStarts[y + 1]);

    /// <summary>Colour is no cue: a tint costs brightness too, and JPEG smears colour far past a silhouette.</summary>
    private static void MarkLight(CueTest test, Scene scene, float floor)
    {
        Vector4 Departure(int x, int y)
        {
            int pixel = scene.Grid.IndexOf(x, y);
            return new(
                Noise.BrightnessOf(scene.Transmittance(pixel)) - 1,
                Noise.BrightnessOf(scene.Foreground(pixel)),
                0,
                0
            );
        }

        test.Mark(Departure, new(floor, floor / 2, 1, 1));
    }

    private static void MarkSources(CueTest test, Scene scene, Survey survey)
    {
        Grid grid = scene.Grid;
        test.Mark(
            (x, y) => survey[grid.IndexOf(x, y)].Packed - scene.UsualCues.Stretched(x, y, grid.Width, grid.Height),
            survey.Floors.Packed
        );
    }

    private static void CloseGaps(Mat touched)
    {
        using Mat disc = Cv2.GetStructuringElement(MorphShapes.Ellipse, new(WidestGap, WidestGap));
        Cv2.MorphologyEx(touched, touched, MorphTypes.Close, disc);
    }

    /// <summary>Pixels at the edge cannot be judged, so each is what the nearest one that can be is.</summary>
    private static void ExtendToEdge(Mat touched, int edge)
    {
        using Mat inner = touched[edge, touched.Height - edge, edge, touched.Width - edge];
        using Mat copy = inner.Clone();
        Cv2.CopyMakeBorder(copy, touched, edge, edge, edge, edge, BorderTypes.Replicate);
    }
}
