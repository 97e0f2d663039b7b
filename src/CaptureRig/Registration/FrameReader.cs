using CaptureRig.Imaging;
using CaptureRig.Patterns;

namespace CaptureRig.Registration;

/// <summary>What the margin of one photograph tells.</summary>
/// <param name="View">Where the display is.</param>
/// <param name="Reading">Which frame it shows.</param>
/// <param name="White">The white patches' light under the nominal curve: the exposure.</param>
/// <param name="Clipped">Whether the white patches are past the top of the camera's scale.</param>
internal sealed record Sight(View View, TagReading Reading, Vector3 White, bool Clipped);

/// <summary>Reads the margins of a run of photographs from one camera, starting each search from the last.</summary>
internal sealed class FrameReader(Margin margin)
{
    private volatile View? last;

    public Margin Margin => margin;

    public Sight? Read(Photograph photo)
    {
        if (MarkerFinder.Find(photo, margin, last) is not { } view)
            return null;
        last = view;
        var strips = StripLevels.Read(photo, margin, view);
        return new(
            view,
            TagReader.Read(photo, margin, view),
            StripLevels.Level(strips, photo.Nominal),
            StripLevels.AreClipped(strips)
        );
    }

    public Image Thumbnail(Photograph photo, Sight sight, int width) =>
        Rectifier.Thumbnail(photo, margin.Stage.Backdrop, sight.View.Warp, Math.Max(sight.White.Mean(), 1e-4f), width);
}
