using System.IO.Compression;
using System.Text;
using CaptureRig.Files;
using CaptureRig.Imaging;

namespace CaptureRig.Devices;

/// <summary>The files of a report. Texts are redacted, and pictures are drawn anew, so none has a camera's metadata.</summary>
internal sealed class Evidence
{
    /// <summary>Pixels along the longer side. The markers and the tags can still be read.</summary>
    private const int PictureSide = 1200;

    private readonly OrderedDictionary<string, byte[]> files = [];

    public IReadOnlyList<string> Names => [.. files.Keys];

    public int Pictures { get; private set; }

    public void Add(string name, string text) =>
        files[name] = Encoding.UTF8.GetBytes(Redaction.Of(text.TrimEnd() + '\n'));

    /// <summary>A text file, if there is one; or why it cannot be read.</summary>
    public void AddFile(string name, string path)
    {
        if (File.Exists(path))
            Add(name, Told(() => InputFile.ReadText(path)));
    }

    public void Add(string name, Photograph photo)
    {
        using OpenCvSharp.Mat small = photo.Preview(PictureSide);
        files[$"photographs/{name}.jpg"] = small.ImEncode(".jpg");
        Pictures++;
    }

    public void Save(string path) => AtomicFile.Write(path, stream =>
        {
            using var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
            foreach (var (name, bytes) in files)
            {
                using Stream entry = archive.CreateEntry(name).Open();
                entry.Write(bytes);
            }
        });

    /// <summary>What some work gives, or else how it failed. A fault in the program is what a report is most needed for.</summary>
    public static string Told(Func<string> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            return $"error: {CaptureRigException.Explain(error) ?? error.ToString()}";
        }
    }
}
