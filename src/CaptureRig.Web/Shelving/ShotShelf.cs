using CaptureRig.Delivery;
using CaptureRig.Mattes;
using CaptureRig.Shots;
using CaptureRig.Solving.Storing;

namespace CaptureRig.Web;

/// <summary>
/// The folder of shots. Every path that a request can reach is made here, from a name that is really in it.
/// </summary>
internal sealed class ShotShelf(string root)
{
    public const int LongestName = 80;
    private const string PicturesName = "_pictures",
        BinName = "_bin";

    private readonly Lock gate = new();
    private (string Stamp, Matte Matte)? opened;

    public string Root => root;

    public string PicturesFolder => Shot.Inside(root, PicturesName);

    public string BinFolder => Shot.Inside(root, BinName);

    /// <summary>A name that a user typed, if it can be a file's as it is.</summary>
    public static string CheckedName(string name, string what = "A shot's name", int longest = LongestName)
    {
        if (name.Length == 0)
            throw new Refusal(422, $"{what} is empty. Type one first.");
        bool IsForbidden(char c) =>
            c is '/' or '\\' or ':' || char.IsControl(c) || Path.GetInvalidFileNameChars().Contains(c);
        bool isPlain = name.Length <= longest && name == name.Trim().Trim('.') && !name.Any(IsForbidden);
        return isPlain
            ? name
            : throw new Refusal(
                422,
                $"{what} is also its name on disk: up to {longest} characters, without slashes or colons, and with no dot "
                    + "or space at either end."
            );
    }

    /// <summary>The shot's preview if that is of the same solve as its matte, or else the matte; null if there is neither.</summary>
    public static string? Shown(string folder) =>
        File.Exists(Shot.Inside(folder, ShotSolve.UsualName)) ? ShotMatte.SmallestFileOf(folder)
        : Shot.Inside(folder, ShotSolve.PreviewName) is var preview && File.Exists(preview) ? preview
        : null;

    public IEnumerable<string> Folders() =>
        Directory.Exists(root)
            ? new DirectoryInfo(root)
                .EnumerateDirectories()
                .Where(folder => folder.LinkTarget is null && Shot.Exists(folder.FullName))
                .Select(folder => folder.FullName)
            : [];

    public string? Find(string name) => Folders().FirstOrDefault(folder => Path.GetFileName(folder) == name);

    public string Folder(string name) => Find(name) ?? throw new Refusal(404, "There is no shot of that name.");

    public string SolvedFolder(string name) => Path.GetDirectoryName(Existing(name, ShotSolve.UsualName))!;

    public (int Width, int Height) MatteSize(string name) => MatteFile.SizeOf(Existing(name, ShotSolve.UsualName));

    public bool IsSolved(string name) => File.Exists(Shot.Inside(Folder(name), ShotSolve.UsualName));

    public bool IsTaken(string name) =>
        name is PicturesName or BinName or LookStore.FileName
        || Path.Exists(Path.Combine(root, name))
        || Spin.Find(Path.Combine(root, name)) is not null;

    public string NewFolder(string name) =>
        IsTaken(CheckedName(name))
            ? throw new Refusal(409, $"\"{name}\" exists, and will not be replaced. Choose another name.")
            : Shot.Inside(root, name);

    /// <summary>The oldest first.</summary>
    public List<string> Names() =>
        Directory.Exists(root) ? ShotMatte.ShotsIn(root).ConvertAll(shot => Path.GetFileName(shot)) : [];

    public IEnumerable<Spin> Spins() =>
        Directory.Exists(root) ? Directory.EnumerateFiles(root, $"*{Spin.Suffix}").Select(Readable).OfType<Spin>() : [];

    /// <summary>A small copy of the shot's matte.</summary>
    /// <param name="name">The shot's.</param>
    /// <param name="keep">Whether it is the one in review, which is asked for several times.</param>
    public Matte Preview(string name, bool keep = true)
    {
        string file = Shown(Folder(name)) ?? throw new Refusal(404, $"\"{name}\" has not been solved yet.");
        if (!keep)
            return Matte.Load(file).Reduced();
        string stamp = Stamps.Of(file);
        lock (gate)
        {
            if (opened?.Stamp != stamp)
                opened = (stamp, Matte.Load(file).Reduced());
            return opened.Value.Matte;
        }
    }

    /// <summary>Starts to load the shot that Review opens with. A fault in it is named when the page asks for it.</summary>
    public void LoadNewest() =>
        Task.Run(() =>
        {
            if (Names().FindLast(name => Shown(Folder(name)) is not null) is { } newest)
                Preview(newest);
        });

    public string Existing(string name, string file) =>
        Shot.Inside(Folder(name), file) is var path && File.Exists(path)
            ? path
            : throw new Refusal(404, $"\"{name}\" has no {file} yet.");

    /// <summary>A damaged record must not take the page down. Resuming that spin with the command names the fault.</summary>
    private static Spin? Readable(string file)
    {
        try
        {
            Spin? spin = Spin.Find(file);
            _ = spin?.IsComplete;
            return spin;
        }
        catch (CaptureRigException)
        {
            return null;
        }
    }
}
