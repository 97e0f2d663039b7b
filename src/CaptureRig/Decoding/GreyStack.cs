using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Decoding;

/// <summary>Planes of 16-bit brightness, made from a capture's photographs, which must all be of one size.</summary>
internal sealed class GreyStack(int count)
{
    /// <summary>The value of a photograph's white.</summary>
    public const int White = 1 << 14;

    private readonly Lock first = new();

    public int Width { get; private set; }

    public int Height { get; private set; }

    /// <summary>Each is longer than a picture by a vector, so that whole vectors can be read to its end.</summary>
    public ArraySegment<short>[] Planes { get; private set; } = [];

    /// <summary>The pictures in a folder, in the order of their names.</summary>
    public static List<string> PicturesIn(string folder) => [.. InputFile.List(folder).Where(ImageHeader.IsPicture)];

    /// <summary>Fills a plane with a photograph's codes. Safe from several threads.</summary>
    public void Read(int plane, string path)
    {
        using Mat grey = Open(path);
        Fill(plane, target => grey.ConvertTo(target, MatType.CV_16S, ScaleOf(grey)));
    }

    /// <summary>Fills a plane with one photograph's codes less another's.</summary>
    public void ReadDifference(int plane, string path, string less)
    {
        using Mat shown = Open(path);
        using Mat inverse = Open(less);
        Fill(plane, target =>
            Cv2.AddWeighted(shown, ScaleOf(shown), inverse, -ScaleOf(inverse), 0, target, MatType.CV_16S)
        );
    }

    private static double ScaleOf(Mat codes) =>
        White
        / (
            codes.ElemSize1() switch
            {
                1 => 256.0,
                2 => 65536,
                _ => 1,
            }
        );

    private unsafe void Fill(int plane, Action<Mat> write)
    {
        fixed (short* start = Planes[plane].AsSpan())
        {
            using var target = Mat.FromPixelData(Height, Width, MatType.CV_16SC1, (nint)start);
            write(target);
        }
    }

    private Mat Open(string path)
    {
        Mat grey = PhotographDecoder.DecodeGrey(InputFile.ReadBytes(path), path);
        lock (first)
        {
            if (Planes.Length == 0)
            {
                Width = grey.Width;
                Height = grey.Height;
                Planes = LargeArray.Planes<short>(count, Width * Height + Vector<short>.Count);
            }
        }
        if ((grey.Width, grey.Height) == (Width, Height))
            return grey;
        throw new CaptureRigException(
            $"{path} is {grey.Width}x{grey.Height}, but others of the capture are {Width}x{Height}. "
                + "Use the camera's original files, all of one size."
        );
    }
}
