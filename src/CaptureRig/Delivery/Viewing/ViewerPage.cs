using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using CaptureRig.Compositing;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Mattes.Revising;
using CaptureRig.Numerics;

namespace CaptureRig.Delivery.Viewing;

/// <summary>The viewer as one page, which a client can open without a server.</summary>
/// <param name="Look">How the object is shown.</param>
/// <param name="Title">What to call it.</param>
internal sealed partial record ViewerPage(Look Look, string Title)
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
        "viewer/revision.js",
        "viewer/shaders.js",
        "viewer/renderer.js",
        "viewer/marks.js",
        "viewer/gestures.js",
        "viewer/viewer.js",
        "viewer/spin.js",
        "viewer/standalone.js",
    ];

    /// <summary>What this leaves out is as the look has it.</summary>
    public Placement Placement { get; init; }

    /// <param name="matte">As it was solved.</param>
    /// <param name="path">Its file or its shot.</param>
    /// <param name="scenery">The background.</param>
    /// <param name="frame">Its line-up's, if it has one.</param>
    public byte[] Of(Matte matte, string path, Scenery scenery, LineUp? frame = null)
    {
        MatteRows view = Look.Dressing.Apply(MatteRows.Of(matte.Reduced()), path);
        return Write([view], Layer.Of(view, frame), (matte.Width, matte.Height), scenery);
    }

    /// <summary>A viewer of several mattes or shots, which are views of one object from all round. They share one frame.</summary>
    public byte[] OfSpin(
        IReadOnlyList<string> paths,
        Action<string>? warn,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        var views = new MatteRows[paths.Count];
        var size = MatteFile.SizeOf(ShotMatte.FileOf(paths[0]));
        Dressing dressing = Look.Dressing;
        void Load(int n)
        {
            MatteRows whole = ShotMatte.Open(paths[n], progress, cancel);
            if ((whole.Width, whole.Height) != size)
                throw new CaptureRigException(
                    $"{paths[n]} is not the size of {paths[0]}. Solve all shots of a spin in one view."
                );
            var small = MatteRows.Of(whole.Reduced(SpinSide));
            dressing = dressing with { Pivot = dressing.Pivot ?? Turn.MiddleOf(small) };
            views[n] = dressing.Apply(small, paths[n]);
        }

        Cores.Tracked("Reading mattes", views.Length, progress, Load, atOnce: 1, cancel);
        Layer all = Layer.Of(views[0]) with
        {
            Bounds = new(() => views.Select(view => view.Bounds.Value).Aggregate(Box.Union)),
            Body = new(() => views.Select(view => view.FindBody()).Aggregate(Box.Union)),
        };
        return Write(views, all, size, Scenery.For(Look.Over, new(0, 0, size.Width, size.Height), warn));
    }

    /// <summary>The modules are joined into one script, and the mattes and a picture are inside it.</summary>
    private byte[] Write(IReadOnlyList<MatteRows> views, Layer layer, (int Width, int Height) size, Scenery scenery)
    {
        static string Embedded(string kind, byte[] bytes) =>
            $"<script type=\"text/plain\" class=\"{kind}\">{Convert.ToBase64String(bytes)}</script>";
        string layout = ViewerLayout.Of(layer with { Placement = Placement }, size, Look, scenery).ToJsonString();
        return Encoding.UTF8.GetBytes(
            $"""
            <!doctype html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:">
            <title>{WebUtility.HtmlEncode(Title)} · CaptureRig</title>
            <style>
            {Read("base.css")}{Read("viewer/viewer.css")}</style>
            <body class="standalone">
            {string.Join('\n', views.Select(view => Embedded("matte", ViewerData.Pack(new(view)))))}
            {Embedded("background", scenery.Small().ForBrowser().File)}
            {Embedded("layout", Encoding.UTF8.GetBytes(layout))}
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
