using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using CaptureRig.Delivery;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Rigs;
using CaptureRig.Shots;
using CaptureRig.Simulation;

namespace CaptureRig.Web;

/// <summary>All that a client gets: a matte's exported files, and the viewer as one page.</summary>
internal static partial class Handover
{
    /// <summary>The longer sides, in pixels, of a viewer's background and of each matte of a spin.</summary>
    public const int BackgroundSide = 2400;
    private const int SpinSide = 1000;

    /// <summary>In the order in which they need each other.</summary>
    private static readonly string[] Modules =
    [
        "dom.js",
        "viewer/matte.js",
        "viewer/pace.js",
        "viewer/pyramid.js",
        "viewer/light.js",
        "viewer/shaders.js",
        "viewer/renderer.js",
        "viewer/marks.js",
        "viewer/viewer.js",
        "viewer/spin.js",
        "viewer/standalone.js",
    ];

    /// <summary>A look's background, of which "none" is clear; without one, a painted landscape of the matte's size.</summary>
    public static Scenery SceneryOf(string over, Box matte, Action<string>? warn)
    {
        if (over.Equals("none", StringComparison.OrdinalIgnoreCase) && !Path.Exists(over))
            return new(new Image(matte.Width, matte.Height, 4));
        if (over.Length > 0)
            return Scenery.Open(over, warn);
        float shrink = Math.Min(1, BackgroundSide / (float)Math.Max(matte.Width, matte.Height));
        int Shrunk(int side) => Math.Max(1, (int)(side * shrink));
        return new(Landscape.Paint(Shrunk(matte.Width), Shrunk(matte.Height)).Resize(matte.Width, matte.Height));
    }

    /// <returns>How many files were written.</returns>
    public static int Export(
        MatteExport export,
        string folder,
        string[] inputs,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        Dictionary<string, Action<string>> files = export.Files();
        files["viewer.html"] = path => AtomicFile.Write(path, Viewer([export.Matte], export.Scenery, export.Title));
        string[] paths = [.. files.Keys.Select(name => OutputGuard.Check(Path.Combine(folder, name), inputs))];
        Action<string>[] writers = [.. files.Values];
        Cores.Tracked("Exporting", paths.Length, progress, i => writers[i](paths[i]), atOnce: 2, cancel);
        return paths.Length;
    }

    /// <summary>A viewer of several mattes or shots, which are views of one object from all round.</summary>
    public static byte[] Spin(
        IReadOnlyList<string> paths,
        Look look,
        string title,
        Action<string>? warn,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        var views = new Matte[paths.Count];
        void Load(int n) =>
            views[n] = look.Dress(ShotMatte.Open(paths[n], progress, cancel).Reduced(SpinSide), paths[n]);
        Cores.Tracked("Reading mattes", views.Length, progress, Load, atOnce: 1, cancel);
        if (
            Array.FindIndex(views, view => (view.Width, view.Height) != (views[0].Width, views[0].Height))
            is >= 0
                and var odd
        )
            throw new CaptureRigException(
                $"{paths[odd]} is not the size of {paths[0]}. Solve all shots of a spin in one view."
            );
        return Viewer(views, SceneryOf(look.Over, new(0, 0, views[0].Width, views[0].Height), warn), title);
    }

    /// <summary>
    /// A page that needs no server: the modules are joined into one script, and the mattes and a picture are inside it.
    /// </summary>
    public static byte[] Viewer(IReadOnlyList<Matte> views, Scenery scenery, string title)
    {
        static string Embedded(string kind, byte[] bytes) =>
            $"<script type=\"text/plain\" class=\"{kind}\">{Convert.ToBase64String(bytes)}</script>";
        Image background = scenery.Small(views[0].Width, views[0].Height, BackgroundSide);
        return Encoding.UTF8.GetBytes(
            $"""
            <!doctype html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:">
            <title>{WebUtility.HtmlEncode(title)} · CaptureRig</title>
            <style>
            {Page.Read("base.css")}{Page.Read("viewer/viewer.css")}</style>
            <body class="standalone">
            {string.Join('\n', views.Select(view => Embedded("matte", ViewerData.Pack(new(view.Reduced())))))}
            {Embedded("background", ImageFile.Encode(background, ".jpg", 8))}
            <script type="module">
            {string.Concat(Modules.Select(file => ImportOrExport().Replace(Page.Read(file), "")))}</script>
            </html>

            """
        );
    }

    [GeneratedRegex("^import .*$|^export ", RegexOptions.Multiline)]
    private static partial Regex ImportOrExport();
}
