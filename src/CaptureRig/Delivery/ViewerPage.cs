using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Numerics;

namespace CaptureRig.Delivery;

/// <summary>The viewer as one page, which a client can open without a server.</summary>
internal static partial class ViewerPage
{
    /// <summary>What the names of its embedded files start with.</summary>
    public const string Folder = "page/";

    /// <summary>The longer side of each matte of a spin, in pixels.</summary>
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

    /// <summary>A viewer of several mattes or shots, which are views of one object from all round.</summary>
    public static byte[] OfSpin(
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
        return Of(views, Scenery.For(look.Over, new(0, 0, views[0].Width, views[0].Height), warn), title);
    }

    /// <summary>
    /// A page that needs no server: the modules are joined into one script, and the mattes and a picture are inside it.
    /// </summary>
    public static byte[] Of(IReadOnlyList<Matte> views, Scenery scenery, string title)
    {
        static string Embedded(string kind, byte[] bytes) =>
            $"<script type=\"text/plain\" class=\"{kind}\">{Convert.ToBase64String(bytes)}</script>";
        Image background = scenery.Small(views[0].Width, views[0].Height, Scenery.ViewedSide);
        return Encoding.UTF8.GetBytes(
            $"""
            <!doctype html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:">
            <title>{WebUtility.HtmlEncode(title)} · CaptureRig</title>
            <style>
            {Read("base.css")}{Read("viewer/viewer.css")}</style>
            <body class="standalone">
            {string.Join('\n', views.Select(view => Embedded("matte", ViewerData.Pack(new(view.Reduced())))))}
            {Embedded("background", ImageFile.Encode(background, ".jpg", 8))}
            <script type="module">
            {string.Concat(Modules.Select(file => ImportOrExport().Replace(Read(file), "")))}</script>
            </html>

            """
        );
    }

    private static string Read(string file) => EmbeddedText.Read(typeof(ViewerPage), Folder + file);

    [GeneratedRegex("^import .*$|^export ", RegexOptions.Multiline)]
    private static partial Regex ImportOrExport();
}
