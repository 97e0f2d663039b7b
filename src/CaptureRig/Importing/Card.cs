using CaptureRig.Files;
using CaptureRig.Imaging.Formats;
using CaptureRig.Imaging.Origins;

namespace CaptureRig.Importing;

/// <summary>The files in a folder and all below it, sorted by their content into pictures and others.</summary>
internal sealed class Card(string folder, List<string> files)
{
    /// <summary>The longest sequence, with room for brackets, retakes and RAW pairs.</summary>
    public const int MostFiles = 5 * Limits.Frames;

    public List<string> Pictures { get; } = [];

    /// <summary>For each other file, its name and what is wrong with it.</summary>
    public List<string> Skipped { get; } = [];

    /// <param name="folder">The card.</param>
    /// <param name="except">The shot being written, which may be on the card.</param>
    public static Card List(string folder, string except)
    {
        string inShot = Path.TrimEndingDirectorySeparator(Path.GetFullPath(except)) + Path.DirectorySeparatorChar;
        bool IsOutsideShot(string path) => !Path.GetFullPath(path).StartsWith(inShot, StringComparison.Ordinal);
        List<string> files = [.. InputFile.List(folder, recursive: true).Where(IsOutsideShot)];
        if (files.Count > MostFiles)
        {
            throw new CaptureRigException(
                $"{folder} holds {files.Count} files, past the limit of {MostFiles}. "
                    + "Import the folder that holds just this shoot."
            );
        }
        var card = new Card(folder, files);
        ShootingOrder.ByCounter(files).ForEach(card.Sort);
        return card;
    }

    /// <summary>What a card without pictures must hold instead.</summary>
    public string OnlyVideo() =>
        files.Where(Imaging.Video.VideoInfo.IsVideo).ToList() is [var video]
            ? video
            : throw new CaptureRigException(
                $"{folder} holds no photographs. Name the folder with the JPEG, HEIC, PNG, TIFF, EXR or RAW files, "
                    + "or one video file."
            );

    private void Sort(string path)
    {
        try
        {
            if (ImageHeader.IsPicture(path))
                Pictures.Add(path);
            else
                Skipped.Add($"{path}: not a picture.");
        }
        catch (CaptureRigException error)
        {
            Skipped.Add(error.Message);
        }
    }
}
