using CaptureRig.Developing;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats.Exr;

namespace CaptureRig.Calibration;

/// <summary>A calibration's pictures, as layers of one OpenEXR file.</summary>
internal sealed record PlateFile(CleanPlate Plate, Image Shift, Stand? Stand)
{
    /// <summary>The plate divides every pixel, so a damaged one must not hold zeros.</summary>
    private const float Dimmest = 1e-3f;

    public static PlateFile Read(string path, Box backdrop, bool hasStand)
    {
        using FileStream stream = InputFile.Open(path);
        ExrReader file = ExrFile.Open(stream, path);
        Image Blank(int channels) => new(backdrop.Width, backdrop.Height, channels);
        var read = new PlateFile(
            new(Blank(3), Blank(3)),
            Blank(2),
            hasStand ? new(Blank(1), Blank(3), Blank(3)) : null
        );
        List<Channel> channels = read.Channels();
        if (
            (file.Width, file.Height) != (backdrop.Width, backdrop.Height)
            || !channels.All(channel => file.Has(channel.Name))
        )
            throw new CaptureRigException($"{path} is not this calibration's clean plate. Calibrate again.");
        void Take(int y, float[][] rows)
        {
            foreach (var (channel, row) in channels.Zip(rows))
            {
                for (int x = 0; x < row.Length; x++)
                    channel.At(x, y) = row[x];
            }
        }

        file.ReadRows([.. channels.Select(channel => channel.Name)], Take);
        System.Numerics.Tensors.TensorPrimitives.Max(read.Plate.Range.Samples, Dimmest, read.Plate.Range.Samples);
        return read;
    }

    public void Write(string path)
    {
        List<Channel> channels = Channels();
        void Fill(int y, float[][] rows)
        {
            foreach (var (channel, row) in channels.Zip(rows))
            {
                for (int x = 0; x < row.Length; x++)
                    row[x] = channel.At(x, y);
            }
        }

        ExrWriter.Write(
            path,
            Shift.Width,
            Shift.Height,
            [.. channels.Select(channel => new ExrChannel(channel.Name, ExrType.Half))],
            Fill
        );
    }

    private static IEnumerable<Channel> Layer(string name, string letters, Image? image) =>
        image is null ? [] : letters.Select((letter, index) => new Channel($"{name}.{letter}", image, index));

    private List<Channel> Channels() =>
        [
            .. Layer("range", "RGB", Plate.Range),
            .. Layer("black", "RGB", Plate.Black),
            .. Layer("shift", "xy", Shift),
            .. Layer("standCover", "Y", Stand?.Cover),
            .. Layer("standTransmittance", "RGB", Stand?.Transmittance),
            .. Layer("standLight", "RGB", Stand?.Light),
        ];

    private sealed record Channel(string Name, Image Image, int Index)
    {
        public ref float At(int x, int y) => ref Image.Samples[(y * Image.Width + x) * Image.Channels + Index];
    }
}
