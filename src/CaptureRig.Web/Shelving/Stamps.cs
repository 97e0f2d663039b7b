using System.Security.Cryptography;
using CaptureRig.Delivery;
using CaptureRig.Shots;
using CaptureRig.Solving.Storing;

namespace CaptureRig.Web;

/// <summary>Digests of what files hold, by which the console knows what has changed. Their times decide nothing.</summary>
internal static class Stamps
{
    /// <summary>Bytes. A matte opens with the digest of its own inputs, and the place of each of its blocks.</summary>
    private const int HeadOfMatte = 32 << 10;

    private const int Digits = 24;

    private static readonly string[] InPicture = [ShotSolve.UsualName, Brush.FileName, ShotMatte.RetouchName];
    private static readonly string[] Others =
    [
        Shot.ManifestName,
        ShotSolve.PreviewName,
        SolveMemory.FileName,
        Tidying.FileName,
    ];

    /// <summary>Of all in a shot that its picture follows from.</summary>
    public static string OfPicture(string folder) => Of([.. InPicture.Select(file => Path.Combine(folder, file))]);

    /// <summary>Of all that the console shows of it.</summary>
    public static string OfShot(string folder) =>
        Of([.. InPicture.Concat(Others).Select(file => Path.Combine(folder, file))]);

    public static string Of(params string[] files) => Shot.Checksum(string.Join(' ', files.Select(OfFile)))[..Digits];

    private static string OfFile(string path)
    {
        try
        {
            if (!File.Exists(path))
                return "";
            using var file = new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete
            );
            if (Path.GetFileName(path) is not (ShotSolve.UsualName or ShotSolve.PreviewName))
                return Convert.ToHexString(SHA256.HashData(file));
            byte[] head = new byte[Math.Min(HeadOfMatte, file.Length)];
            file.ReadExactly(head);
            return $"{file.Length} {Shot.Checksum(head)}";
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Whoever opens it names the fault.
            return "unreadable";
        }
    }
}
