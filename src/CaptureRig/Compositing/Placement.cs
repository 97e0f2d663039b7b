using CaptureRig.Imaging;

namespace CaptureRig.Compositing;

/// <summary>Where a matte or cutout goes on a background. The default is centred and fitted.</summary>
/// <param name="Centre">Where its centre goes, in background pixels from the top left corner.</param>
/// <param name="Size">Its size, as a multiple of the size at which it just fits the background.</param>
public readonly record struct Placement(Vector2? Centre = null, float? Size = null)
{
    internal Mapping Resolve(int width, int height, Image background)
    {
        float scale = (Size ?? 1) * Math.Min(background.Width / (float)width, background.Height / (float)height);
        Vector2 centre = Centre ?? new Vector2(background.Width, background.Height) / 2;
        if (!(Size is null or (>= 0.001f and <= 1000)) || !(centre.Length() <= 1e7f))
            throw new CaptureRigException(
                "The size must be from 0.001 to 1000, and the position an ordinary number of pixels. "
                    + "A size of 1 just fits the background."
            );
        return new(scale, centre - new Vector2(width - 1, height - 1) / 2 * scale - new Vector2(0.5f));
    }
}

/// <summary>From a layer's pixels to a background's.</summary>
internal readonly record struct Mapping(float Scale, Vector2 Offset)
{
    /// <summary>Whether pixels fall exactly on pixels, so that nothing needs resampling.</summary>
    public bool IsAligned => Scale == 1 && Offset == Vector2.Round(Offset);

    public Vector2 Apply(Vector2 at) => at * Scale + Offset;
}
