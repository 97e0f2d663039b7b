using CaptureRig.Compositing;
using CaptureRig.Delivery;
using CaptureRig.Delivery.Exporting;
using CaptureRig.Delivery.Viewing;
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
            : new StillComposite(request, opener, journal).Run();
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
        Check(request.Placement, look);
        string folder = request.Output;
        if (PictureFolder.IsNamedAsPicture(folder) && !Directory.Exists(folder))
            journal.Warn(
                WarningKind.Result,
                $"{folder} will be a folder of many files. For one picture, use \"composite {request.Matte} --over white --out {folder}\"."
            );
        Matte matte = ShotMatte.Load(request.Matte, progress, cancel);
        journal.Warn(ShotMatte.Faults(request.Matte));
        var scenery = Scenery.For(look.Over, new(0, 0, matte.Width, matte.Height), journal.WarnOfInput);
        LineUp? frame = request.Frame ?? LineUp.For(request.Matte, look);
        int count = 0;
        foreach (var (number, own) in FoldersFor(request))
        {
            var export = new MatteExport(matte, request.Matte, scenery)
            {
                Look = look.For(number),
                Placement = request.Placement,
                Frame = frame,
                CutoutOn = request.CutoutOn,
            };
            count += export.Write(own, [request.Matte, look.Over, look.Retouch], progress, cancel);
            if (export.Enlargement is { } enlargement)
                journal.Warn(new Warning(WarningKind.Result, enlargement).About(request.Matte));
        }
        string viewer = look.Each ? "viewer.html in each object's folder" : Path.Combine(folder, "viewer.html");
        return journal.Close(
            new FilesResult(count),
            $"Wrote {count} files to {folder}. Open {viewer} to try the glass over any picture."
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
        if (look.Each)
            throw new CaptureRigException(
                "A spin is of one object. Leave out `Each`, or choose one with `ObjectNumber`."
            );
        // The first view stays the first.
        IReadOnlyList<string> views = request.Reverse ? [.. mattes.Take(1), .. mattes.Skip(1).Reverse()] : mattes;
        var viewer = new ViewerPage(look, Path.GetFileNameWithoutExtension(page));
        AtomicFile.Write(page, viewer.OfSpin(views, journal.WarnOfInput, progress, cancel));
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
        foreach (var (layer, placement) in request.Placements.Index())
            Check(placement, layer == 0 ? request.Look : new());
        Require.Within(request.FramesPerSecond, nameof(request.FramesPerSecond), 1, Largest);
        Require.Within(request.Ambient, nameof(request.Ambient), 0, Largest);
        bool hasLight = request.Lamps.Count > 0 || request.Ambient is not null;
        if (hasLight != request.Normals is not null)
            throw new CaptureRigException(
                "Relighting needs both the layer's normals and some light. Give `Normals` with `Lamps` or `Ambient`."
            );
    }

    private static void Check(Placement placement, Look look)
    {
        Require.Within(placement.Centre?.X, nameof(placement.Centre), -Furthest, Furthest);
        Require.Within(placement.Centre?.Y, nameof(placement.Centre), -Furthest, Furthest);
        Require.Within(placement.Size, nameof(placement.Size), 1 / Largest, Largest);
        if (placement.Centre is not null && look.Siting.Foot is not null)
            throw new CaptureRigException(
                "`Centre` places the matte's centre, and `Foot` the object itself. Give only one of them."
            );
        if (placement.Size is not null && look.Siting.Height is not null)
            throw new CaptureRigException(
                "`Size` scales the matte, and `Height` the object itself. Give only one of them."
            );
    }

    /// <summary>Each object that is exported by itself, with its folder; or null, for all in one.</summary>
    private static IEnumerable<(int? Object, string Folder)> FoldersFor(ExportRequest request)
    {
        if (!request.Look.Each)
            return [(null, request.Output)];
        var pattern = NamePattern.ForEachObject(request.Look.Name, ".png");
        string NameOf(int number) =>
            Path.GetFileNameWithoutExtension(pattern.NameOf(new(ShotMatte.NameOf(request.Matte), 1, number)));
        return Enumerable
            .Range(1, ShotMatte.CountObjects(request.Matte))
            .Select(number => ((int?)number, Path.Combine(request.Output, NameOf(number))));
    }
}
