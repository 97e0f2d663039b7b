namespace CaptureRig.Files;

internal static class EmbeddedText
{
    /// <summary>A text file embedded in the assembly of <paramref name="owner"/>.</summary>
    public static string Read(Type owner, string name)
    {
        using var reader = new StreamReader(owner.Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
