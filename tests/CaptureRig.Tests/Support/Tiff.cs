using System.Runtime.InteropServices;
using OpenCvSharp;

namespace CaptureRig.Tests.Support;

/// <summary>Writes TIFF directories from the specification, for DNG files and Exif blocks.</summary>
internal static class Tiff
{
    public static byte[] Bytes<T>(params T[] values)
        where T : struct => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    /// <summary>
    /// The picture data starts at offset 8. Types are 1 byte, 2 text, 3 short, 4 long and 10 signed rational.
    /// </summary>
    public static byte[] Write(byte[] data, params (int Tag, int Type, byte[] Value)[] fields)
    {
        List<byte> heap = [.. data];
        List<byte> directory = [.. Bytes((ushort)fields.Length)];
        foreach (var (tag, type, value) in fields.OrderBy(f => f.Tag))
        {
            directory.AddRange([
                .. Bytes((ushort)tag, (ushort)type),
                .. Bytes(
                    value.Length
                        / type switch
                        {
                            3 => 2,
                            4 => 4,
                            10 => 8,
                            _ => 1,
                        }
                ),
            ]);
            directory.AddRange(value.Length <= 4 ? [.. value, .. new byte[4 - value.Length]] : Bytes(8 + heap.Count));
            heap.AddRange(value.Length <= 4 ? [] : [.. value, .. new byte[value.Length % 2]]);
        }
        return [.. "II*\0"u8, .. Bytes(8 + heap.Count), .. heap, .. directory, 0, 0, 0, 0];
    }

    /// <summary>A Bayer-mosaic DNG of linear light in which 1 is the sensor's limit.</summary>
    public static byte[] Dng(CaptureRig.Imaging.Image light)
    {
        NeedsLinux("dcraw_emu");
        const int Black = 256,
            White = 16383;
        ushort[] mosaic =
        [
            .. Enumerable
                .Range(0, light.Area)
                .Select(i =>
                    (ushort)(
                        Black
                        + 0.5f
                        + Math.Clamp(light.Colour(i)[i % light.Width % 2 + i / light.Width % 2], 0, 1) * (White - Black)
                    )
                ),
        ];
        (int, int, byte[]) Short(int tag, params int[] values) => (tag, 3, Bytes([.. values.Select(v => (ushort)v)]));
        return Write(
            Bytes(mosaic),
            (254, 4, Bytes(0)),
            Short(256, light.Width),
            Short(257, light.Height),
            Short(258, 16),
            Short(259, 1),
            Short(262, 32803),
            (271, 2, [.. "Test\0"u8]),
            (272, 2, [.. "Sensor\0"u8]),
            (273, 4, Bytes(8)),
            Short(277, 1),
            Short(278, light.Height),
            (279, 4, Bytes(2 * mosaic.Length)),
            Short(33421, 2, 2),
            (33422, 1, [0, 1, 1, 2]),
            (50706, 1, [1, 4, 0, 0]),
            Short(50714, Black),
            Short(50717, White),
            (50721, 10, Bytes(1, 1, 0, 1, 0, 1, 0, 1, 1, 1, 0, 1, 0, 1, 0, 1, 1, 1))
        );
    }

    public static byte[] WithExif(byte[] jpeg, int orientation) =>
        WithSegment(
            jpeg,
            0xE1,
            [.. "Exif\0\0"u8, .. Write([], (271, 2, [.. "Test\0"u8]), (274, 3, Bytes((ushort)orientation)))]
        );

    public static byte[] WithSegment(byte[] jpeg, byte marker, byte[] body) =>
        [0xFF, 0xD8, 0xFF, marker, (byte)((body.Length + 2) >> 8), (byte)(body.Length + 2), .. body, .. jpeg[2..]];

    /// <summary>Changes a picture file through OpenCV.</summary>
    public static void Edit(string from, string to, Action<Mat> change)
    {
        using Mat picture = Cv2.ImDecode(File.ReadAllBytes(from), ImreadModes.Unchanged);
        change(picture);
        File.WriteAllBytes(to, picture.ImEncode(Path.GetExtension(to).ToLowerInvariant()));
    }
}
