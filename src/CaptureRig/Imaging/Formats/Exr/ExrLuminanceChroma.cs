using OpenCvSharp;

namespace CaptureRig.Imaging.Formats.Exr;

/// <summary>
/// A picture that is stored as its luminance Y, with RY = R / Y − 1 and BY = B / Y − 1 at a lower resolution
/// ("Technical Introduction to OpenEXR").
/// </summary>
internal static class ExrLuminanceChroma
{
    public static bool IsIn(ExrReader file) =>
        file.Has("Y") && file.Has("RY") && file.Has("BY") && !file.Has("R") && !file.Header.IsTiled;

    /// <summary>In the file's own primaries.</summary>
    public static Image Read(ExrReader file)
    {
        Dictionary<string, Image> planes = file.ReadPlanes();
        var (data, display) = (file.Header.Data, file.Header.Display);
        Image Whole(string name) =>
            Enlarged(planes[name], file.Header.Channels.Find(channel => channel.Name == name)!.Sampling, data);
        var (luminance, red, blue) = (Whole("Y"), Whole("RY"), Whole("BY"));
        Image? alpha = planes.ContainsKey("A") ? Whole("A") : null;
        Vector3 weights = ColourSpace.LuminanceWeights(file.Header.Chromaticities ?? ColourSpace.SrgbPrimaries);
        Image image = Image.FromRgba(display.Width, display.Height, (x, y) =>
        {
            var (column, row) = (x + display.Left - data.Left, y + display.Top - data.Top);
            if ((uint)column >= data.Width || (uint)row >= data.Height)
                return default;
            int pixel = row * data.Width + column;
            var (r, b) = (red.Samples[pixel] + 1, blue.Samples[pixel] + 1);
            var colour = new Vector3(r, (1 - r * weights.X - b * weights.Z) / weights.Y, b);
            return new(luminance.Samples[pixel] * colour, alpha?.Samples[pixel] ?? 1);
        });
        return alpha is null ? image.ToRgb() : image;
    }

    /// <summary>A sample lies on the first of the pixels that it stands for, and not in their middle.</summary>
    private static Image Enlarged(Image plane, (int X, int Y) sampling, ExrWindow size) =>
        sampling == (1, 1) ? plane : plane.Through(new(size.Width, size.Height, 1), (from, to) =>
            {
                using var scale = Mat.FromArray(
                    new double[,]
                    {
                        { sampling.X, 0, 0 },
                        { 0, sampling.Y, 0 },
                    }
                );
                Cv2.WarpAffine(from, to, scale, to.Size(), InterpolationFlags.Lanczos4, BorderTypes.Replicate);
            });
}
