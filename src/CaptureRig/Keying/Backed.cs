using CaptureRig.Imaging;
using CaptureRig.Keying.Screens;

namespace CaptureRig.Keying;

/// <summary>The subject before one backing.</summary>
public sealed class Backed
{
    /// <summary>With a photograph of the backing alone.</summary>
    public Backed(Image photo, Image plate)
    {
        Photo = photo.ToRgb();
        Plate = plate.ToRgb();
    }

    /// <summary>With a backing of one colour, in linear light. A rough colour is matched to the photograph.</summary>
    public Backed(Image photo, Vector3 colour)
    {
        Photo = photo.ToRgb();
        Vector3 found = Screen.Find(Photo, colour).Colour;
        Plate = Image.FromColours(photo.Width, photo.Height, (_, _) => found);
    }

    internal Image Photo { get; }

    internal Image Plate { get; }
}
