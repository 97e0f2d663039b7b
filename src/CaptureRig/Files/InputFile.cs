using System.Text;
using CaptureRig.Numerics;

namespace CaptureRig.Files;

/// <summary>The one place that opens users' files, so that every failure is worded alike.</summary>
internal static class InputFile
{
    public static FileStream Open(string path, long limit = Limits.FileBytes)
    {
        if (Directory.Exists(path))
            throw new CaptureRigException($"{path} is a folder. Name a file.");
        try
        {
            // Pipes and devices report no length, and opening one could wait for ever.
            var info = new FileInfo(path);
            long length = (info.LinkTarget is null ? info : info.ResolveLinkTarget(true) as FileInfo ?? info).Length;
            if (length == 0)
                throw new CaptureRigException($"{path} is empty. Copy or save it again.");
            if (length > limit)
                throw new CaptureRigException(
                    $"{path} holds {length} bytes, past the limit of {limit} for this kind of file. "
                        + "Check that it is the right one."
                );
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new CaptureRigException($"{path} does not exist. Check the path.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new CaptureRigException(
                $"Cannot read {path}: {error.Message.TrimEnd('.')}. Check its permissions and its disk.",
                error
            );
        }
    }

    public static byte[] ReadBytes(string path, long limit = Limits.FileBytes)
    {
        using var stream = Open(path, limit);
        byte[] bytes = LargeArray.Of<byte>((int)stream.Length);
        int read = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        return read == bytes.Length ? bytes : bytes[..read];
    }

    /// <summary>Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.</summary>
    public static string ReadText(string path)
    {
        byte[] bytes = ReadBytes(path, Limits.JsonBytes);
        Encoding encoding = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => new UTF32Encoding(false, false, true),
            [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(true, false, true),
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => new UnicodeEncoding(false, false, true),
            [0xFE, 0xFF, ..] or [0, not 0, ..] => new UnicodeEncoding(true, false, true),
            _ => new UTF8Encoding(false, true),
        };
        try
        {
            return encoding.GetString(bytes).TrimStart('\uFEFF').TrimEnd('\0', '\u001A');
        }
        catch (DecoderFallbackException error)
        {
            int line = 1 + bytes.AsSpan(0, Math.Clamp(error.Index, 0, bytes.Length)).Count((byte)'\n');
            throw new CaptureRigException(
                $"{path}, line {line}: the text is not Unicode, and its code page cannot be known. Save it as UTF-8.",
                error
            );
        }
    }

    /// <summary>A folder's visible files, ordered as people number them: 2 before 10.</summary>
    public static List<string> List(string folder, bool recursive = false)
    {
        if (!Directory.Exists(folder))
            throw new CaptureRigException($"{folder} is not a folder. Check the path.");
        var options = new EnumerationOptions
        {
            RecurseSubdirectories = recursive,
            MaxRecursionDepth = 4,
            AttributesToSkip = FileAttributes.Hidden | FileAttributes.System,
        };
        return
        [
            .. Directory
                .EnumerateFiles(folder, "*", options)
                .Where(p => !Path.GetFileName(p).StartsWith('.'))
                .OrderBy(SortKey, StringComparer.OrdinalIgnoreCase),
        ];
    }

    private static string SortKey(string path)
    {
        var key = new StringBuilder();
        for (int i = 0; i < path.Length; )
        {
            int digits = path.AsSpan(i).IndexOfAnyExceptInRange('0', '9') is var n and >= 0 ? n : path.Length - i;
            key.Append('0', digits > 0 ? Math.Max(0, 20 - digits) : 0).Append(path, i, Math.Max(digits, 1));
            i += Math.Max(digits, 1);
        }
        return key.ToString();
    }
}
