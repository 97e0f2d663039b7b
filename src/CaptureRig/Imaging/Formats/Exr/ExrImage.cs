using CaptureRig.Files;
using CaptureRig.Imaging.Origins;

namespace CaptureRig.Imaging.Formats.Exr;

/// <summary>An ordinary picture in an OpenEXR file, which is linear and premultiplied already.</summary>
internal static class ExrImage
{
    private static readonly string[] Rgba = ["R", "G", "B", "A"];

    public static Image Read(byte[] file, string name)
    {
        ExrReader reader = ExrFile.OpenPicture(new MemoryStream(file), name);
        Image image = ExrLuminanceChroma.IsIn(reader) ? ExrLuminanceChroma.Read(reader) : ReadChannels(reader, name);
        image.Origin = Provenance.Usual with { Bits = 16, Credits = CreditReader.In(reader.Header) };
        if (
            reader.Header.Chromaticities is { } primaries
            && ColourSpace.FromRendered(primaries) is { IsIdentity: false } toSrgb
        )
            Convert(image, toSrgb);
        return image;
    }

    private static void Convert(Image image, Matrix4x4 toSrgb)
    {
        for (int pixel = 0; pixel < image.Area; pixel++)
            Vector3.Transform(image.Colour(pixel), toSrgb).CopyTo(image.Samples, pixel * image.Channels);
    }

    private static Image ReadChannels(ExrReader reader, string name)
    {
        var channels = reader.Header.Channels;
        string? layer = ExrFile.PictureLayer(reader.Header, name);
        string? grey =
            channels.Count == 1 ? channels[0].Name
            : reader.Has("Y") && !reader.Has("RY") ? "Y"
            : null;
        string[] names =
            grey is not null ? [grey, grey, grey, channels.Count == 1 ? "" : "A"]
            : layer is not null ? [.. Rgba.Select(c => layer + c)]
            : throw new CaptureRigException(
                $"{name} has no R, G, B or Y channels, only "
                    + $"{Spelling.Shorten(string.Join(", ", channels.Select(c => c.Name)))}. Save the picture as RGB."
            );
        var image = new Image(reader.Width, reader.Height, reader.Has(names[3]) ? 4 : 3);
        reader.ReadRows(names, (y, rows) =>
        {
            for (int x = 0, at = y * image.Width * image.Channels; x < image.Width; x++, at += image.Channels)
            {
                new Vector3(rows[0][x], rows[1][x], rows[2][x]).CopyTo(image.Samples, at);
                if (image.Channels == 4)
                    image.Samples[at + 3] = rows[3][x];
            }
        });
        return image;
    }

    /// <summary>
    /// A renderer's Z channel, or null if there is none. Renderers write infinity or zero where nothing was hit, and
    /// that is farthest.
    /// </summary>
    public static Image? ReadDepth(byte[] file, string name)
    {
        ExrReader reader = ExrFile.Open(new MemoryStream(file), name);
        if (
            reader
                .Header.Channels.Select(c => c.Name)
                .FirstOrDefault(c => c is "Z" or "depth.Z" || c.EndsWith("Depth.Z", StringComparison.Ordinal))
            is not { } channel
        )
            return null;
        var depth = new Image(reader.Width, reader.Height, 1);
        reader.ReadRows([channel], (y, rows) => rows[0].CopyTo(depth.Samples, y * depth.Width));
        depth.Data.Replace(0, float.MaxValue);
        return depth;
    }

    public static void Write(Image image, string path)
    {
        int n = image.Channels;
        var whole = new ExrWindow(0, 0, image.Width, image.Height);
        ExrChannel[] channels = [.. (n == 1 ? ["Y"] : Rgba[..n]).Select(name => new ExrChannel(name, ExrType.Float))];
        ExrWriter.Write(path, new(whole, whole, channels) { Texts = CreditWriter.ForExr(image.Credits) }, (y, rows) =>
        {
            for (int x = 0; x < image.Width; x++)
            {
                for (int c = 0; c < n; c++)
                    rows[c][x] = image.Samples[(y * image.Width + x) * n + c];
            }
        });
    }
}
