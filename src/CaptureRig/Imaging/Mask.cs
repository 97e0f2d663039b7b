namespace CaptureRig.Imaging;

/// <summary>A mask as people paint it: white on black, or any paint on a transparent layer.</summary>
internal static class Mask
{
    /// <summary>Paint this near to none or to full counts as that, which allows for JPEG and off-black.</summary>
    private const float Slack = 0.06f;

    /// <summary>One channel, from 0 to 1.</summary>
    public static Image Load(string path) => Of(ImageFile.LoadPainted(path));

    public static Image Of(Image painted)
    {
        bool isLayer = painted.Channels == 4 && Enumerable.Range(0, painted.Area).Any(i => painted.Alpha(i) < 0.5f);
        return painted.Map(pixel =>
        {
            float paint = isLayer ? painted.Alpha(pixel) : painted.Colour(pixel).Largest();
            return Math.Clamp((paint - Slack) / (1 - 2 * Slack), 0, 1);
        });
    }
}
