using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;
using CaptureRig.Imaging.Origins;
using CaptureRig.Mattes;

namespace CaptureRig.Delivery;

/// <summary>A matte's parts as files for programs that do not read its layers.</summary>
/// <param name="Matte">The object.</param>
/// <param name="Scenery">The background.</param>
/// <param name="Title">What to call the object.</param>
internal sealed record MatteExport(Matte Matte, Scenery Scenery, string Title)
{
    /// <summary>The light of the colour that the cutout is right on.</summary>
    public Vector3 CutoutOn { get; init; } = Vector3.One;

    private Credits Credits => Credits.InNotes(Matte.Notes);

    /// <returns>How many files were written.</returns>
    public int Write(string folder, string[] inputs, IProgress<Progression>? progress, CancellationToken cancel)
    {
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
            ["cutout.png"] = path => ImageFile.SaveCodes(Matte.Cutout(CutoutOn).Crediting(Credits), path, 16),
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
            ["viewer.html"] = path => AtomicFile.Write(path, ViewerPage.Of([Matte], Scenery, Title)),
        };

    private void SaveLayers(string path) =>
        LayeredPicture
            .Of(MatteRows.Of(Matte), (Scenery.Picture ?? Scenery.Fill(Matte.Width, Matte.Height)).ToRgb())
            .Save(path, Title, Credits.Of([Credits, Scenery.Credits]));

    private void SaveScript(string path) =>
        AtomicFile.WriteText(
            path,
            EmbeddedText
                .Read(typeof(MatteExport), Path.GetFileName(path))
                .Replace("@WIDTH@", $"{Matte.Width}", StringComparison.Ordinal)
                .Replace("@HEIGHT@", $"{Matte.Height}", StringComparison.Ordinal)
        );
}
