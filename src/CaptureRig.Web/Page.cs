namespace CaptureRig.Web;

/// <summary>The files of <c>page/</c>, embedded in the tool.</summary>
internal static class Page
{
    /// <summary>The page that makes a browser the backdrop.</summary>
    public const string Backdrop = "backdrop.html";

    public static string[] Files => typeof(Page).Assembly.GetManifestResourceNames();

    public static byte[] Bytes(string file)
    {
        using var copy = new MemoryStream();
        using (Stream embedded = typeof(Page).Assembly.GetManifestResourceStream(file)!)
            embedded.CopyTo(copy);
        return copy.ToArray();
    }

    public static string Read(string file) => CaptureRig.Files.EmbeddedText.Read(typeof(Page), file);
}
