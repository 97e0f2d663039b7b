namespace CaptureRig.Cli;

/// <summary>An option that cannot be read, or that does not go with the others. The message says what to type instead.</summary>
internal sealed class UsageException(string message) : Exception(message);
