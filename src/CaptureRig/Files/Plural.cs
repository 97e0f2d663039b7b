namespace CaptureRig.Files;

/// <summary>Counts things in a message.</summary>
internal static class Plural
{
    /// <summary>As in "1 frame" and "2 frames".</summary>
    public static string Of(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";
}
