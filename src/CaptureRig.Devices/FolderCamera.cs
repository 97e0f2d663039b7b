using System.Diagnostics;
using CaptureRig.Capture;
using CaptureRig.Files;
using CaptureRig.Imaging.Formats;
using CaptureRig.Rigs;
using static System.FormattableString;

namespace CaptureRig.Devices;

internal sealed class FolderDriver : ICameraDriver
{
    public string Name => "folder";

    public string Example => "\"folder\": \"tethered\"";

    public ICamera Open(CameraRequest request) => new FolderCamera(request.Rig, request.Tell);
}

/// <summary>
/// Watches the folder into which a tethering program writes, and copies each new picture once it is whole.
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
        seen = [.. Entries()];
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
            List<Entry> now = [.. Entries().Where(entry => !seen.Contains(entry))];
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
            .List(folder)
            .Select(path => new FileInfo(path))
            .Where(file => file.Exists && file.Extension.ToUpperInvariant() is not (".TMP" or ".PART"))
            .Select(file => new Entry(file.FullName, file.Length, file.LastWriteTimeUtc));

    private bool TryCopy(List<Entry> fresh, string target)
    {
        List<(string Path, byte[] Bytes)> pictures;
        try
        {
            pictures =
            [
                .. fresh
                    .Where(entry => ImageHeader.Sniff(entry.Path) != ImageFormat.Unknown)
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
        seen.UnionWith(fresh);
        return true;
    }

    private sealed record Entry(string Path, long Length, DateTime Written);
}
