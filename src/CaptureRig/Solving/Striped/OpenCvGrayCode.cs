using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Exr;
using CaptureRig.Mattes;
using CaptureRig.Patterns;
using OpenCvSharp;

namespace CaptureRig.Solving.Striped;

/// <summary>
/// Photographs of OpenCV's <c>GrayCodePattern</c>, from any rig and without markers: the column's bits and then
/// the row's, each followed by its inverse, then white and black. The map is on the photographs' own pixels.
/// </summary>
internal sealed class OpenCvGrayCode(StripeMap map, bool[] lit, int[] projector)
{
    /// <summary>Pixels. A bright surface flares this far into a dark one and pulls its bits, so there more neighbours are asked.</summary>
    private const int FlareReach = 6;

    public int Width => map.Sources.Width;

    public int Height => map.Sources.Height;

    public double DecodedShare => lit.Count(seen => seen) / (double)lit.Length;

    public static OpenCvGrayCode Decode(string folder, int width, int height, IProgress<Progression>? progress = null, CancellationToken cancel = default)
    {
        var code = new StripeCode(width, height, gray: true, hamming: false);
        List<string> files = [.. InputFile.List(folder).Where(Shots.Exposure.IsPicture)];
        if (files.Count != 2 * code.Bits && files.Count != 2 * code.Bits + 2)
        {
            throw new CaptureRigException($"{folder} holds {files.Count} photographs, but OpenCV's Gray code for {width}x{height} has {2 * code.Bits}, and then white and black. " +
                "Check --size, and that the folder holds one whole capture in name order.");
        }

        // A frame and its inverse carry their own contrast, so white and black are not needed.
        Image? first = null;
        var differences = new Image[code.Bits];
        Cores.Tracked("Reading photographs", code.Bits, progress, bit =>
        {
            Image Read(string path)
            {
                Image light = Brightness(path);
                (Interlocked.CompareExchange(ref first, light, null) ?? light).RequireSameSize(light, path, "another photograph of the capture");
                return light;
            }

            Image shown = Read(files[2 * bit]), inverse = Read(files[2 * bit + 1]);
            System.Numerics.Tensors.TensorPrimitives.Subtract(shown.Samples, inverse.Samples, (differences[bit] = shown).Samples);
        }, cancel: cancel);

        Image contrast = Image.FromValues(first!.Width, first.Height, (x, y) => Contrast(differences, y * first.Width + x));
        var bits = new SoftBits(code, contrast.Width, contrast.Height);
        Cores.For(code.Bits, bit =>
        {
            for (int i = 0; i < contrast.Area; i++)
                bits.Set(bit, i, differences[bit].Samples[i] / (contrast.Samples[i] + 1e-6f));
        }, cancel: cancel);
        StripeMap raw = bits.Decode(cancel);

        // A surface is piecewise smooth, so a dark pixel can lean on its neighbours. Where they do not agree, nothing was lit.
        var smooth = raw with { Sources = raw.Sources.Like() };
        bool[] lit = new bool[contrast.Area];
        Image around = contrast.Blur(FlareReach);
        Cores.Rows(contrast.Height, y =>
        {
            for (int x = 0, i = y * contrast.Width; x < contrast.Width; x++, i++)
                smooth.Sources.Xy[i] = raw.Smoothed(x, y, contrast.Samples[i] < around.Samples[i] / 2 ? FlareReach : 2, outvote: true);
        });
        Image agreement = Image.FromValues(contrast.Width, contrast.Height, (x, y) =>
            y * contrast.Width + x is var i && contrast.Samples[i] > 0 && Vector2.Distance(raw.Sources.Xy[i], smooth.Sources.Xy[i]) < 3 ? 1 : 0).Blur(2);
        for (int i = 0; i < lit.Length; i++)
            lit[i] = agreement.Samples[i] > 0.6f;
        return new(smooth, lit, [width, height]);
    }

    /// <summary>The projector pixel that lights a photograph's pixel, or null where none does.</summary>
    public Vector2? Source(int x, int y) => lit[y * Width + x] ? map.Sources.Xy[y * Width + x] : null;

    public static bool CanSave(string path) => Path.GetExtension(path).ToUpperInvariant() is ".FLO" or ".EXR";

    public void Save(string path)
    {
        if (path.EndsWith(".flo", StringComparison.OrdinalIgnoreCase))
        {
            FlowFile.Write(path, Width, Height, Source);
            return;
        }
        ExrWriter.Write(path, Width, Height, [.. new[] { "R", "G", "B", "stmap.R", "stmap.G", "confidence.Y" }.Select(name => new ExrChannel(name, ExrType.Float))], (y, rows) =>
        {
            for (int x = 0; x < Width; x++)
            {
                if (Source(x, y) is { } source && StMap.FromPixel(source, projector[0], projector[1]) is var st)
                    (rows[0][x], rows[1][x], rows[2][x], rows[3][x], rows[4][x], rows[5][x]) = (st.X, st.Y, 1, st.X, st.Y, map.Confidence(y * Width + x));
            }
        });
    }

    /// <summary>Code values serve as they are: the camera is unknown, and a frame less its inverse is symmetric under any response.</summary>
    private static Image Brightness(string path)
    {
        using var photo = Photograph.Load(path);
        using var grey = photo.Codes.CvtColor(ColorConversionCodes.BGR2GRAY);
        var image = new Image(photo.Width, photo.Height, 1, zeroed: false);
        return image.Through(image, (_, to) => grey.ConvertTo(to, MatType.CV_32F, photo.Bits switch { 8 => 1 / 255.0, 16 => 1 / 65535.0, _ => 1 }));
    }

    /// <summary>The swing of a stripe that is wide enough to be seen whole: the mean of the swings above the mean.</summary>
    private static float Contrast(Image[] differences, int pixel)
    {
        float mean = 0, sum = 0, count = 1e-6f;
        foreach (Image bit in differences)
            mean += Math.Abs(bit.Samples[pixel]) / differences.Length;
        foreach (Image bit in differences)
        {
            if (Math.Abs(bit.Samples[pixel]) >= 0.999f * mean)
                (sum, count) = (sum + Math.Abs(bit.Samples[pixel]), count + 1);
        }
        return sum / count;
    }
}
