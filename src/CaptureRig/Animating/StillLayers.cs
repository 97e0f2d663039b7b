using CaptureRig.Imaging;
using CaptureRig.Keying;

namespace CaptureRig.Animating;

/// <summary>A picture, and what is painted over it to say what moves. All have one size.</summary>
/// <param name="Picture">Three channels.</param>
/// <param name="Plants">The nearest first.</param>
/// <param name="Boats">Likewise. They are behind all plants.</param>
/// <param name="Water">From 0 to 1.</param>
/// <param name="Sky">Likewise.</param>
internal sealed record StillLayers(Image Picture, Trimap[] Plants, Trimap[] Boats, Image? Water, Image? Sky)
{
    /// <summary>A trimap from its file, brought to the size at which the picture is animated.</summary>
    public static Trimap TrimapFor(string path, Image photograph, Image picture)
    {
        var painted = Trimap.Load(path);
        painted.Check(photograph);
        Trimap sized = painted.Enlarged(picture.Width, picture.Height);
        sized.Check(picture);
        return sized;
    }

    /// <summary>The same for a mask.</summary>
    public static Image MaskFor(string path, Image photograph, Image picture)
    {
        Image painted = Mask.Load(path);
        photograph.RequireSameSize(painted, path, "the picture");
        Image sized = painted.Resize(picture.Width, picture.Height);
        return sized.Samples.Any(share => share > 0.9f)
            ? sized
            : throw new CaptureRigException($"{path} has no white in it. Paint what is to move white, on black.");
    }
}
