using System.IO.Hashing;
using System.Runtime.InteropServices;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats.Exr;

namespace CaptureRig.Mattes.Lights;

/// <summary>
/// Keeps the last few <see cref="FlagMap"/>s that were measured, each under a digest of all that it was measured from. It
/// only saves time, so a file that cannot be read or written is measured again.
/// </summary>
internal sealed class FlagStore(string folder)
{
    private const int MostKept = 24,
        PerPicture = 4;

    private static readonly string[] Channels =
    [
        .. from picture in new[] { "near", "far", "missed" } from channel in "RGBA" select $"{picture}.{channel}",
    ];

    /// <summary>In the user's own cache.</summary>
    public static FlagStore Usual { get; } = new(Path.Combine(Platform.Current.CacheFolder(), "CaptureRig", "lights"));

    /// <param name="lattice">Where the map lies.</param>
    /// <param name="sampled">The matte's pixels there.</param>
    /// <param name="measure">Is called unless the map has been kept.</param>
    public FlagMap Recall(Lattice lattice, Matte sampled, Func<FlagMap> measure)
    {
        string path = Path.Combine(folder, $"{DigestOf(lattice, sampled)}.exr");
        FlagMap? map = null;
        Try(() => map = File.Exists(path) ? Read(path, lattice) : null);
        if (map is not null)
            return map;
        map = measure();
        Try(() => Write(path, map));
        return map;
    }

    private static string DigestOf(Lattice lattice, Matte sampled)
    {
        var digest = new XxHash128();
        // Another build may measure otherwise.
        digest.Append(typeof(FlagMap).Module.ModuleVersionId.ToByteArray());
        digest.Append(System.Text.Encoding.UTF8.GetBytes($"{lattice}{string.Concat(sampled.Notes)}"));
        foreach (MatteRow row in sampled.Rows)
        {
            digest.Append(BitConverter.GetBytes(row.Pixels.Length));
            digest.Append(MemoryMarshal.AsBytes(row.Pixels));
            digest.Append(MemoryMarshal.AsBytes(row.AllLobes));
        }
        return Convert.ToHexStringLower(digest.GetCurrentHash());
    }

    private static void Try(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error) when (error is CaptureRigException or IOException or UnauthorizedAccessException)
        {
            // See the summary.
        }
    }

    private static FlagMap Read(string path, Lattice lattice)
    {
        using FileStream stream = InputFile.Open(path);
        ExrReader file = ExrFile.Open(stream, path);
        Image[] pictures = [.. Channels.Chunk(PerPicture).Select(_ => new Image(file.Width, file.Height, PerPicture))];
        file.ReadRows(Channels, (y, rows) =>
        {
            for (int channel = 0; channel < rows.Length; channel++)
            {
                Span<float> samples = pictures[channel / PerPicture]
                    .Samples.AsSpan(y * file.Width * PerPicture + channel % PerPicture);
                for (int x = 0; x < rows[channel].Length; x++)
                    samples[x * PerPicture] = rows[channel][x];
            }
        });
        return new(lattice, pictures[0], pictures[1], pictures[2]);
    }

    private void Write(string path, FlagMap map)
    {
        Image[] pictures = [map.Near, map.Far, map.Missed];
        int width = map.Near.Width;
        ExrWriter.Write(
            path,
            width,
            map.Near.Height,
            [.. Channels.Select(name => new ExrChannel(name, ExrType.Float))],
            (y, rows) =>
            {
                for (int channel = 0; channel < rows.Length; channel++)
                {
                    Span<float> samples = pictures[channel / PerPicture]
                        .Samples.AsSpan(y * width * PerPicture + channel % PerPicture);
                    for (int x = 0; x < width; x++)
                        rows[channel][x] = samples[x * PerPicture];
                }
            }
        );
        foreach (
            FileInfo old in new DirectoryInfo(folder)
                .GetFiles("*.exr")
                .OrderByDescending(file => file.LastWriteTimeUtc)
                .Skip(MostKept)
        )
            old.Delete();
    }
}
