using System.Reflection;
using CaptureRig.Delivery.Viewing;
using Microsoft.AspNetCore.Builder;

namespace CaptureRig.Web;

/// <summary>The files of <c>page/</c>: the console's own, and the viewer's, which the library has.</summary>
internal static class Page
{
    /// <summary>The page that makes a browser the backdrop.</summary>
    public const string Backdrop = "backdrop.html";

    private static readonly Dictionary<string, Assembly> Owners = (
        from owner in new[] { typeof(Page).Assembly, typeof(ViewerPage).Assembly }
        from name in owner.GetManifestResourceNames()
        where name.StartsWith(ViewerPage.Folder, StringComparison.Ordinal)
        select (name[ViewerPage.Folder.Length..], owner)
    ).ToDictionary();

    public static void Map(WebApplication app)
    {
        foreach (string file in Owners.Keys)
        {
            string type = Http.TypeOf(file) is var kind && kind == "video/mp4" ? kind : $"{kind}; charset=utf-8";
            app.MapGet(file == "index.html" ? "/" : $"/{file}", context => Http.Send(context, type, Bytes(file)));
        }
    }

    private static byte[] Bytes(string file)
    {
        using var copy = new MemoryStream();
        using (Stream embedded = Owners[file].GetManifestResourceStream(ViewerPage.Folder + file)!)
            embedded.CopyTo(copy);
        return copy.ToArray();
    }
}
