using System.Diagnostics;
using CaptureRig.Capture;
using CaptureRig.Files;
using CaptureRig.Imaging.Formats;
using CaptureRig.Rigs;
using static System.FormattableString;

namespace CaptureRig.Devices;

internal sealed class FolderDriver : ICameraDriver
{
    public const string Driver = "folder",
        UsualFolder = "tethered";

    public string Name => Driver;

    public string Example => $"\"folder\": \"{UsualFolder}\"";

    public ICamera Open(CameraRequest request) => new FolderCamera(request.Rig, request.Tell);
}

/// <summary>
/// Watches the folder into which a tethering program writes, with its subfolders, and copies each new picture once it is whole.
/// It polls, because network shares and some editors' folders send no notifications.
/// </summary>
internal sealed class FolderCamera : ICamera
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);

    /// <summary>
    /// How long nothing may change before the files count as finished: enough for a RAW to follow its JPEG.
    /// </summary>
    private static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(700);

    private readonly string folder;
    private readonly TimeSpan timeout;
    private readonly Action<string> tell;

    /// <summary>Without their folders: a file that the program only moves is not a new photograph.</summary>
    private readonly HashSet<Entry> seen;

    public FolderCamera(Rig rig, Action<string> tell)
    {
        folder = Path.GetFullPath(rig.Camera.Json["folder"].Text(), rig.Folder);
        timeout = rig.Camera.Timeout;
        this.tell = tell;
        if (!Directory.Exists(folder))
            throw rig
                .Camera.Json["folder"]
                .Fault($"is {folder}, which is not a folder. Name the one that your tethering program saves into");
        seen = [.. Entries().Select(entry => entry.Anywhere)];
    }

    public void Expose(ExposureRequest request, CancellationToken cancel)
    {
        tell($"Take frame {request.Tag.Index + 1} now.");
        var waiting = Stopwatch.StartNew();
        var still = Stopwatch.StartNew();
        List<Entry> fresh = [];
        while (waiting.Elapsed < timeout)
        {
            cancel.WaitHandle.WaitOne(Poll);
            cancel.ThrowIfCancellationRequested();
            List<Entry> now = [.. Entries().Where(entry => !seen.Contains(entry.Anywhere))];
            if (!now.SequenceEqual(fresh))
            {
                fresh = now;
                still.Restart();
            }
            if (fresh.Count > 0 && still.Elapsed > Quiet && TryCopy(fresh, request.Folder))
                return;
        }
        throw new CaptureRigException(
            Invariant($"No whole photograph appeared in {folder} in {timeout.TotalSeconds} s. ")
                + "Check that the tethering program saves there, or raise \"camera.timeout\"."
        );
    }

    public void Dispose() { }

    private IEnumerable<Entry> Entries() =>
        InputFile
            .List(folder, recursive: true)
            .GroupBy(Path.GetDirectoryName)
            .Where(files => HoldsPhotographs(files.Key!))
            .SelectMany(files => files)
            .Select(path => new FileInfo(path))
            .Where(file => file.Exists && file.Extension.ToUpperInvariant() is not (".TMP" or ".PART"))
            .Select(file => new Entry(file.FullName, file.Length, file.LastWriteTimeUtc));

    /// <summary>Capture One and Lightroom keep previews beside the photographs, and shots may lie there too.</summary>
    private bool HoldsPhotographs(string inner) =>
        inner.Length <= Path.TrimEndingDirectorySeparator(folder).Length
        || (
            Path.GetFileName(inner) != "CaptureOne"
            && Path.GetExtension(inner) != ".lrdata"
            && !Shots.Shot.Exists(inner)
            && HoldsPhotographs(Path.GetDirectoryName(inner)!)
        );

    private bool TryCopy(List<Entry> fresh, string target)
    {
        List<(string Path, byte[] Bytes)> pictures;
        try
        {
            pictures =
            [
                .. fresh
                    .DistinctBy(entry => Path.GetFileName(entry.Path))
                    .Where(entry => ImageHeader.IsPicture(entry.Path))
                    .Select(entry => (entry.Path, InputFile.ReadBytes(entry.Path))),
            ];
        }
        catch (CaptureRigException)
        {
            // Still locked by its writer, or renamed since it was listed.
            return false;
        }
        if (pictures.Count == 0 || pictures.Any(picture => !ImageHeader.Read(picture.Bytes, picture.Path).Whole))
            return false;
        pictures.ForEach(picture =>
            AtomicFile.Write(Path.Combine(target, Path.GetFileName(picture.Path)), picture.Bytes, replace: false)
        );
        seen.UnionWith(fresh.Select(entry => entry.Anywhere));
        return true;
    }

    private sealed record Entry(string Path, long Length, DateTime Written)
    {
        public Entry Anywhere => this with { Path = System.IO.Path.GetFileName(Path) };
    }
}
