using CaptureRig.Developing;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;
using CaptureRig.Rigs;

namespace CaptureRig.Calibration;

/// <summary>A calibration's pictures, as layers of one OpenEXR file.</summary>
internal static class PlateFile
{
    /// <summary>The plate divides every pixel, so a damaged one must not hold zeros.</summary>
    private const float Dimmest = 1e-3f;

    private static readonly string[] Channels =
    [
        "range.R",
        "range.G",
        "range.B",
        "black.R",
        "black.G",
        "black.B",
        "shift.x",
        "shift.y",
    ];

    public static void Write(string path, CleanPlate plate, Image shift)
    {
        Image[] layers = [plate.Range, plate.Black, shift];
        void Fill(int y, float[][] rows)
        {
            for (int channel = 0; channel < Channels.Length; channel++)
            {
                for (int x = 0; x < shift.Width; x++)
                    rows[channel][x] = Sample(layers, channel, x, y);
            }
        }

        ExrWriter.Write(
            path,
            shift.Width,
            shift.Height,
            [.. Channels.Select(name => new ExrChannel(name, ExrType.Half))],
            Fill
        );
    }

    public static (CleanPlate Plate, Image Shift) Read(string path, Box backdrop)
    {
        var file = new ExrReader(InputFile.ReadBytes(path), path);
        if ((file.Width, file.Height) != (backdrop.Width, backdrop.Height) || !Channels.All(file.Has))
            throw new CaptureRigException($"{path} is not this calibration's clean plate. Calibrate again.");
        var range = new Image(file.Width, file.Height, 3);
        Image[] layers = [range, range.Like(), range.Like(2)];
        void Take(int y, float[][] rows)
        {
            for (int channel = 0; channel < Channels.Length; channel++)
            {
                for (int x = 0; x < file.Width; x++)
                    Sample(layers, channel, x, y) =
                        channel < range.Channels ? Math.Max(rows[channel][x], Dimmest) : rows[channel][x];
            }
        }

        file.ReadRows(Channels, Take);
        return (new(layers[0], layers[1]), layers[2]);
    }

    private static ref float Sample(Image[] layers, int channel, int x, int y)
    {
        Image layer = layers[channel / 3];
        return ref layer.Samples[(y * layer.Width + x) * layer.Channels + channel % 3];
    }
}
