using CaptureRig.Imaging;

namespace CaptureRig.Compositing;

/// <summary>A still camera's scene in full light and in full shadow, from a clip in which a shadow sweeps over it (Chuang et al. 2003).</summary>
internal static class ShadowPlates
{
    /// <summary>Of white. A pixel that changes less, or by less than this share of its light, was never shadowed.</summary>
    private const float LeastChange = 0.01f,
        LeastShare = 0.15f;

    /// <summary>Each pixel at its brightest and its darkest. That is judged with its neighbours, so that noise does not choose.</summary>
    public static (Image Lit, Image Shadowed) Find(IEnumerable<Image> frames)
    {
        Image? lit = null;
        Image? shadowed = null;
        foreach (Image frame in frames)
        {
            Image brightness = frame.ToGrey().Blur(1);
            Image judged = Image.FromRgba(frame.Width, frame.Height, (x, y) =>
                new(frame.Colour(x, y), brightness.Colour(x, y).X)
            );
            (lit ??= judged.Clone()).RequireSameSize(judged, "A frame", "the first");
            shadowed ??= judged;
            foreach (var (pixel, level) in brightness.Samples.Index())
            {
                if (level > lit.Alpha(pixel))
                    lit.Rgba[pixel] = judged.Rgba[pixel];
                if (level < shadowed.Alpha(pixel))
                    shadowed.Rgba[pixel] = judged.Rgba[pixel];
            }
        }
        bool WasShadowed(int pixel) =>
            lit!.Alpha(pixel) - shadowed!.Alpha(pixel) > Math.Max(LeastChange, LeastShare * lit.Alpha(pixel));
        return (
            lit!.ToRgb(),
            Image.FromColours(lit.Width, lit.Height, (x, y) =>
                (WasShadowed(y * lit.Width + x) ? shadowed! : lit).Colour(x, y)
            )
        );
    }
}
