using System.Runtime.InteropServices;
using CaptureRig.Imaging;
using OpenCvSharp;

namespace CaptureRig.Patterns;

/// <summary>
/// One picture of a sequence, at the display's size. It must be shown pixel for pixel, without colour management.
/// </summary>
public sealed class Frame
{
    internal Frame(int width, int height, Rgb8[] pixels)
    {
        Width = width;
        Height = height;
        Pixels = pixels;
    }

    /// <summary>Pixels across.</summary>
    public int Width { get; }

    /// <summary>Pixels down.</summary>
    public int Height { get; }

    /// <summary>Three bytes to a pixel, red first, row by row from the top.</summary>
    public ReadOnlySpan<byte> Rgb => MemoryMarshal.AsBytes(Pixels.AsSpan());

    internal Rgb8[] Pixels { get; }

    /// <summary>What a side screen shows meanwhile. All others are black.</summary>
    internal Aside? Aside { get; init; }

    /// <summary>A copy in OpenCV's channel order.</summary>
    internal Mat ToMat()
    {
        var mat = new Mat(Height, Width, MatType.CV_8UC3);
        Rgb.CopyTo(mat.AsSpan<byte>(Rgb.Length));
        Cv2.CvtColor(mat, mat, ColorConversionCodes.RGB2BGR);
        return mat;
    }
}
