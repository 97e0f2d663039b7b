namespace CaptureRig;

/// <summary>
/// A fault that the user can put right. The message names the file, the cause and the way out. A property of the
/// request or of the options is named in backticks, as in `FramesPerSecond`.
/// </summary>
public sealed class CaptureRigException : Exception
{
    internal CaptureRigException(string message, Exception? cause = null)
        : base(message, cause) { }

    /// <summary>
    /// The message to show a user for an error that the library let through, such as a full disk or a missing native
    /// library. Null if it is a fault in the program.
    /// </summary>
    public static string? Explain(Exception error) =>
        error switch
        {
            CaptureRigException => error.Message,
            OutOfMemoryException =>
                "There is not enough memory for this. Close other programs, or use a smaller size or scale.",
            IOException or UnauthorizedAccessException =>
                $"{error.Message.TrimEnd('.')}. Check the path, its permissions and the free space.",
            _ => Files.NativeLibraries.Explain(error),
        };
}
