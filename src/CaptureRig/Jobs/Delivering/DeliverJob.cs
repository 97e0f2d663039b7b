using CaptureRig.Delivery;
using CaptureRig.Files;
using CaptureRig.Imaging.Origins;
using CaptureRig.Mattes;
using CaptureRig.Shots;

namespace CaptureRig.Jobs;

/// <summary>Makes what a client gets, as <c>composite</c>, <c>export</c> and <c>spin</c> do.</summary>
public static class DeliverJob
{
    /// <summary>Far past any use: pixels from the background's corner; and times its size, or times white.</summary>
    private const double Furthest = 1e6,
        Largest = 1000;

    /// <summary>Puts mattes and cutouts over a picture, a colour or a clip.</summary>
    public static FilesResult Composite(
        CompositeRequest request,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        var journal = new Journal(request, progress, cancel);
        Check(request.Look, journal);
        Check(request);
        var opener = new LayerOpener(request, journal);
        opener.RequireMatte(request.Layers);
        return ClipComposite.IsCalledFor(request)
            ? new ClipComposite(request, opener, journal).Run()
            : Stills(request, opener, journal);
    }

    /// <summary>Writes a matte's parts as plain pictures and a layered PSD, with a viewer and scripts for Nuke and Blender.</summary>
    public static FilesResult Export(
        ExportRequest request,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        var journal = new Journal(request, progress, cancel);
        Look look = Check(request.Look, journal);
        string folder = request.Output;
        if (PictureFolder.IsNamedAsPicture(folder) && !Directory.Exists(folder))
            journal.Warn(
                WarningKind.Result,
                $"{folder} will be a folder of many files. For one picture, use \"composite {request.Matte} --over white --out {folder}\"."
            );
        Matte matte = look.Dress(ShotMatte.Load(request.Matte, progress, cancel), request.Matte);
        journal.Warn(ShotMatte.Faults(request.Matte));
        var scenery = Scenery.For(look.Over, new(0, 0, matte.Width, matte.Height), journal.WarnOfInput);
        var export = new MatteExport(matte, scenery, ShotMatte.NameOf(request.Matte)) { CutoutOn = request.CutoutOn };
        int count = export.Write(folder, [request.Matte, look.Over], progress, cancel);
        return journal.Close(
            new FilesResult(count),
            $"Wrote {count} files to {folder}. Open {Path.Combine(folder, "viewer.html")} to try the glass over any picture."
        );
    }

    /// <summary>Writes one page, which opens offline, and in which the object can be dragged round.</summary>
    public static FilesResult Spin(
        SpinRequest request,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        var journal = new Journal(request, progress, cancel);
        IReadOnlyList<string> mattes =
            request.Views is [var only] && Shots.Spin.Find(only) is { } spin ? spin.Folders : request.Views;
        Look look = Check(request.Look, journal);
        string page = OutputGuard.Check(request.Output, [.. mattes, look.Over]);
        if (Path.GetExtension(page).ToUpperInvariant() is not (".HTML" or ".HTM"))
            throw new CaptureRigException($"{page}: a spin is a web page. End the name with .html.");
        AtomicFile.Write(
            page,
            ViewerPage.OfSpin(
                mattes,
                look,
                Path.GetFileNameWithoutExtension(page),
                journal.WarnOfInput,
                progress,
                cancel
            )
        );
        journal.Warn(mattes.SelectMany(ShotMatte.Faults));
        return journal.Close(new FilesResult(1), $"Wrote {page}, with {mattes.Count} views.");
    }

    private static Look Check(Look look, Journal journal)
    {
        if (look.Checked().Doubt() is { } doubt)
            journal.Warn(WarningKind.Result, doubt);
        return look;
    }

    private static void Check(CompositeRequest request)
    {
        if (
            request.Layers.Count == 0
            || request.Placements.Count > 0 && request.Placements.Count != request.Layers.Count
        )
            throw new CaptureRigException(
                $"There are {request.Layers.Count} layers and {request.Placements.Count} placements. Give at least one layer, and place each or none."
            );
        foreach (var (centre, size) in request.Placements)
        {
            Require.Within(centre?.X, "--at", -Furthest, Furthest);
            Require.Within(centre?.Y, "--at", -Furthest, Furthest);
            Require.Within(size, "--size", 1 / Largest, Largest);
        }
        Require.Within(request.FramesPerSecond, "--fps", 1, Largest);
        Require.Within(request.Ambient, "--ambient", 0, Largest);
        bool hasLight = request.Lamps.Count > 0 || request.Ambient is not null;
        if (hasLight != request.Normals is not null)
            throw new CaptureRigException(
                "Relighting needs both the layer's normals and some light. Give --normals with --lamp or --ambient."
            );
    }

    private static FilesResult Stills(CompositeRequest request, LayerOpener opener, Journal journal)
    {
        Look look = request.Look;
        LineUp? frame = look.LineUp ? request.Frame ?? opener.FrameFor(request.Layers[0]) : null;
        void Draw(BatchItem item)
        {
            string[] files =
            [
                item.Input,
                .. request.Layers.Skip(1).Select(path => Shot.Exists(path) ? path : item.Companion(path)),
            ];
            opener.RequireMatte(files);
            Layer nearest = item.Companion(request.Normals) is { } normals
                ? opener.Relit(files[0], normals)
                : opener.Open(files[0], frame);
            Layer[] stack =
            [
                .. files.Skip(1).Select(file => opener.Open(file, frame: null)).Prepend(nearest).Select(opener.Placed),
            ];
            var scenery = Scenery.For(item.Companion(look.Over), stack[0].Whole, journal.WarnOfInput);
            scenery.Save(Layer.Compose(stack, look, scenery), item.Output, stack, request.KeepLocation);
        }

        NamePattern? names = look.Name.Length == 0 ? null : new(look.Name, request.Extension);
        return Batch.Run(
            journal,
            request,
            request.Layers[0],
            [look.Over, request.Normals, .. request.Layers],
            Draw,
            new(names)
        );
    }
}
