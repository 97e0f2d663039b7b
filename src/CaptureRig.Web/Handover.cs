using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using CaptureRig.Delivery;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Shots;
using CaptureRig.Simulation;

namespace CaptureRig.Web;

/// <summary>
/// All that a client gets: the matte's parts, a background, the scripts that put them together, and the viewer as one
/// file.
/// </summary>
internal static partial class Handover
{
    /// <summary>In the order in which they need each other.</summary>
    private static readonly string[] Modules =
    [
        "dom.js",
        "viewer/matte.js",
        "viewer/pyramid.js",
        "viewer/shaders.js",
        "viewer/renderer.js",
        "viewer/viewer.js",
        "viewer/standalone.js",
    ];

    /// <returns>How many files were written.</returns>
    public static int Export(
        Matte matte,
        string folder,
        Image? background,
        string title,
        IProgress<Progression>? progress,
        params string?[] inputs
    )
    {
        Dictionary<string, Action<Matte, string>> files = new(MatteExport.Files)
        {
            ["background.png"] = (_, path) =>
                (
                    background?.ToRgb().Cover(matte.Width, matte.Height) ?? Landscape.Paint(matte.Width, matte.Height)
                ).Save(path),
            ["viewer.html"] = (_, path) => AtomicFile.Write(path, Viewer(matte, background, title)),
        };
        var work = files
            .Select(file => (Path: OutputGuard.Check(Path.Combine(folder, file.Key), inputs), Write: file.Value))
            .ToList();
        Cores.Tracked("Exporting", work.Count, progress, i => work[i].Write(matte, work[i].Path), atOnce: 2);
        return work.Count;
    }

    /// <summary>
    /// A page that needs no server: the modules are joined into one script, and the matte and a picture are inside it.
    /// </summary>
    public static byte[] Viewer(Matte matte, Image? background, string title) =>
        Encoding.UTF8.GetBytes(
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
            <script type="text/plain" id="matte">{Convert.ToBase64String(ViewerData.Pack(matte))}</script>
            <script type="text/plain" id="background">{Convert.ToBase64String(
                ImageFile.Encode(background ?? Landscape.Paint(1440, 880), ".jpg", 8)
            )}</script>
            <script type="module">
            {string.Concat(Modules.Select(file => ImportOrExport().Replace(Page.Read(file), "")))}</script>
            </html>

            """
        );

    [GeneratedRegex("^import .*$|^export ", RegexOptions.Multiline)]
    private static partial Regex ImportOrExport();
}
