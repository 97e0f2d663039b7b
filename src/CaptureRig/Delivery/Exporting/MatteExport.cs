using CaptureRig.Compositing;
using CaptureRig.Delivery.Viewing;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;
using CaptureRig.Imaging.Origins;
using CaptureRig.Mattes;
using CaptureRig.Mattes.Revising;

namespace CaptureRig.Delivery.Exporting;

/// <summary>
/// A matte's parts as files for programs that do not read its layers. The layered file and the viewer show the look's
/// picture, and the others have the matte's own pixels.
/// </summary>
/// <param name="Solved">The object, as it was solved.</param>
/// <param name="Source">Its file or its shot.</param>
/// <param name="Scenery">The background.</param>
internal sealed record MatteExport(Matte Solved, string Source, Scenery Scenery)
{
    public Look Look { get; init; } = new();

    /// <summary>What this leaves out is as the look has it.</summary>
    public Placement Placement { get; init; }

    /// <summary>The look's line-up, if it has one.</summary>
    public LineUp? Frame { get; init; }

    /// <summary>The light of the colour that the cutout is right on.</summary>
    public Vector3 CutoutOn { get; init; } = Vector3.One;

    /// <summary>Null unless the picture enlarges the object too much.</summary>
    public string? Enlargement => Layer.Enlargement(Look, Scenery);

    private MatteRows Dressed => field ??= Look.Dressing.Apply(MatteRows.Of(Solved), Source);

    private Matte Matte => field ??= Dressed.ToMatte();

    private Layer Layer => Layer.Of(Dressed, Frame) with { Placement = Placement };

    private string Title => ShotMatte.NameOf(Source);

    private Credits Credits => Credits.InNotes(Solved.Notes);

    /// <returns>How many files were written.</returns>
    public int Write(string folder, string[] inputs, IProgress<Progression>? progress, CancellationToken cancel)
    {
        // Before the writers, which share it.
        _ = Matte;
        Dictionary<string, Action<string>> files = Files();
        string[] names = [.. files.Keys];
        Array.ForEach(names, name => Shots.OutputGuard.Check(Path.Combine(folder, name), inputs));
        AtomicFile.WriteSet(folder, names, hidden =>
            Numerics.Cores.Tracked(
                "Exporting",
                names.Length,
                progress,
                i => files[names[i]](Path.Combine(hidden, names[i])),
                atOnce: 2,
                cancel
            )
        );
        return names.Length;
    }

    /// <summary>By name, what writes each file to a path.</summary>
    private Dictionary<string, Action<string>> Files() =>
        new()
        {
            ["layers.psd"] = SaveLayers,
            ["background.png"] = path => Scenery.Fill(Matte.Width, Matte.Height).ToRgb().Save(path),
            ["alpha.png"] = path => ImageFile.SaveCodes(Matte.Alpha(), path, 16),
            ["cutout.png"] = SaveCutout,
            ["foreground.exr"] = path => Matte.Foreground().Crediting(Credits).Save(path),
            ["transmittance.png"] = path => Matte.Transmittance().Save(path, 16),
            ["transmittance.exr"] = path => Matte.Transmittance().Save(path),
            ["confusion.png"] = path => ImageFile.SaveCodes(Matte.Confusion(), path, 8),
            ["confidence.png"] = path => ImageFile.SaveCodes(Matte.Confidence(), path, 8),
            ["stmap.exr"] = path => Matte.StCoordinates().Save(path),
            ["coverage.png"] = path => ImageFile.SaveCodes(Matte.Coverage(), path, 8),
            ["blender.py"] = SaveScript,
            ["composite.nk"] = SaveScript,
            ["flow.flo"] = path => FlowFile.Write(path, Matte.Width, Matte.Height, Matte.Source),
            ["viewer.html"] = path =>
                AtomicFile.Write(
                    path,
                    new ViewerPage(Look, Title) { Placement = Placement }.Of(Solved, Source, Scenery, Frame)
                ),
        };

    /// <summary>Layers that multiply need something under them, so a clear background is white.</summary>
    private void SaveLayers(string path)
    {
        Layer layer = Layer;
        Layout layout = layer.LayoutOn(Look, Scenery);
        Image background = layer.Backdrop(layout, Look, Scenery).OnWhite();
        var passes = Passes.Of(Dressed, background, layer.MappingOn(layout, Look));
        new LayeredPicture(background, passes, Scenery.OriginOf([layer], Look.Print)).Save(path, Title);
    }

    private void SaveCutout(string path)
    {
        Image codes = Solidity.ForCutout(MatteRows.Of(Matte), CutoutOn).ToMatte().Cutout(CutoutOn);
        if (!Look.Print.IsChosen)
        {
            ImageFile.SaveCodes(codes.Crediting(Credits), path, 16);
            return;
        }
        foreach (ref Vector4 pixel in codes.Rgba)
            pixel = new Vector4(Srgb.Decode(pixel.AsVector3()), 1) * pixel.W;
        codes.Origin = Look.Print.Apply(null);
        codes.Crediting(Credits).Save(path, 16);
    }

    private void SaveScript(string path) =>
        AtomicFile.WriteText(
            path,
            EmbeddedText
                .Read(typeof(MatteExport), Path.GetFileName(path))
                .Replace("@WIDTH@", $"{Matte.Width}", StringComparison.Ordinal)
                .Replace("@HEIGHT@", $"{Matte.Height}", StringComparison.Ordinal)
        );
}
