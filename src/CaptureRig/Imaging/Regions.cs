using OpenCvSharp;

namespace CaptureRig.Imaging;

/// <summary>The connected parts of a mask.</summary>
internal static class Regions
{
    /// <summary>For each pixel that is not zero, its part's number; 0 elsewhere, and in a part of too few pixels.</summary>
    public static int[] Label(Mat marked, int fewest)
    {
        using var labelled = new Mat();
        int[] sizes = new int[Cv2.ConnectedComponents(marked, labelled)];
        int[] labels = labelled.AsSpan<int>(marked.Width * marked.Height).ToArray();
        foreach (int label in labels)
            sizes[label]++;
        foreach (ref int label in labels.AsSpan())
            label = sizes[label] < fewest ? 0 : label;
        return labels;
    }

    /// <param name="mask">Of zeros and ones.</param>
    /// <param name="fewest">Pixels that a part must have to stay.</param>
    public static Image WithoutSmall(Image mask, int fewest)
    {
        using Mat marked = Flow.Levels(mask);
        int[] labels = Label(marked, fewest);
        return mask.Map(pixel => labels[pixel] > 0 ? 1 : 0);
    }
}
