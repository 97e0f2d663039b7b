using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Imaging.Origins;

/// <summary>Recodes HDR as an ordinary camera would have coded the same light.</summary>
internal static class StandardRange
{
    /// <summary>Times reference white: the light at the top of the scale, where nothing tells the exposure.</summary>
    public const float UsualPeak = 2.5f;

    /// <summary>Makes a matrix of a space's 8-bit or 16-bit codes, in OpenCV's order, one of 16-bit sRGB.</summary>
    /// <param name="codes">Changed in place.</param>
    /// <param name="space">Theirs.</param>
    /// <param name="peak">The light that becomes the top of the scale; or null, to roll the highlights off.</param>
    public static void Recode(Mat codes, ColourSpace space, float? peak)
    {
        codes.ConvertTo(codes, MatType.CV_16U, codes.ElemSize1() == 1 ? ushort.MaxValue / byte.MaxValue : 1);
        float[] table = Srgb.Table(ushort.MaxValue + 1, space.Curve);
        Func<Vector3, Vector3> finish = space.Finisher();
        int width = codes.Width;
        int height = codes.Height;
        Cores.Rows(height, y =>
        {
            foreach (ref Vec3w pixel in codes.AsSpan<Vec3w>(width * height).Slice(y * width, width))
            {
                Vector3 light = finish(new(table[pixel.Item2], table[pixel.Item1], table[pixel.Item0]));
                Vector3 code =
                    Srgb.EncodeClipped(light / peak ?? OutputSpace.RolledOff(light)) * ushort.MaxValue
                    + new Vector3(0.5f);
                pixel = new((ushort)code.Z, (ushort)code.Y, (ushort)code.X);
            }
        });
    }
}
