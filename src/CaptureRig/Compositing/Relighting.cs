using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;

namespace CaptureRig.Compositing;

/// <summary>Lights a picture of surface colours from its normals, as a matt surface is lit (Bridson 2011, section 1.7).</summary>
internal static class Relighting
{
    /// <param name="albedo">Premultiplied. Its alpha stays.</param>
    /// <param name="normals">x to the right, y up and z towards the camera; of any length.</param>
    /// <param name="lamps">Each points to its lamp, and is as long as that is strong.</param>
    /// <param name="ambient">The light from all around.</param>
    public static Image Shade(Image albedo, Image normals, IReadOnlyList<Vector3> lamps, float ambient)
    {
        albedo.RequireSameSize(normals, "The picture of normals", "the layer");
        Vector4 Lit(int x, int y)
        {
            Vector3 normal = normals.Colour(x, y);
            Vector3 unit = normal == default ? default : Vector3.Normalize(normal);
            float light = ambient + lamps.Sum(lamp => Math.Max(0, Vector3.Dot(unit, lamp)));
            return albedo.Premultiplied(x, y) * new Vector4(light, light, light, 1);
        }

        return Image.FromRgba(albedo.Width, albedo.Height, Lit).MadeFrom(albedo);
    }

    /// <summary>An OpenEXR file holds them as they are. In any other, mid grey is zero.</summary>
    public static Image LoadNormals(string path)
    {
        Image stored = ImageFile.LoadPainted(path);
        return ImageHeader.Sniff(path) == ImageFormat.Exr
            ? stored
            : Image.FromColours(stored.Width, stored.Height, (x, y) => 2 * stored.Colour(x, y) - Vector3.One);
    }
}
