namespace CaptureRig;

/// <summary>A fault that the user can put right. The message names the file, the cause and the way out.</summary>
public sealed class CaptureRigException : Exception
{
    internal CaptureRigException(string message, Exception? cause = null)
        : base(message, cause) { }
}
