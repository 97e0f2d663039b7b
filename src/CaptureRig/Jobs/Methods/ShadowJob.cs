using CaptureRig.Compositing;
using CaptureRig.Compositing.Scanning;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Video;
using CaptureRig.Shots;

namespace CaptureRig.Jobs;

/// <summary>Moves shadows between scenes, as <c>shadow</c> does.</summary>
public static class ShadowJob
{
    /// <summary>Pulls a shadow matte: white in the light, and black in the shadow.</summary>
    public static FilesResult Pull(
        ShadowPullRequest request,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        var journal = new Journal(request, progress, cancel);
        if (request is not { Lit: { } lit, Shadowed: { } shadowed } || Clip.IsFilm(request.Scene))
            return PullClip(request, journal);
        return Batch.Run(journal, request, request.Scene, [lit, shadowed], item =>
            SaveMatte(
                Of(journal, item, [lit, shadowed], pictures =>
                    ShadowMatting.Pull(journal.Load(item.Input), pictures[0], pictures[1])
                ),
                item.Output
            )
        );
    }

    /// <summary>Measures how a scene's shapes bend a shadow.</summary>
    public static FilesResult Scan(
        ShadowScanRequest request,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        var journal = new Journal(request, progress, cancel);
        ScanFile.CheckName(OutputGuard.Check(request.Output, request.Plane, request.First, request.Second));
        Clip Open(string sweep) =>
            Clip.IsClip(sweep) || !File.Exists(sweep)
                ? Clip.Open(sweep, journal.Skip)
                : throw new CaptureRigException(
                    $"{sweep} is not a clip. Give a video of the sweep, or a folder of its frames."
                );
        ScanFile.Write(
            ShadowScan.Measure(Open(request.First), Open(request.Second), request.Plane, progress, cancel),
            request.Output
        );
        return journal.Wrote(request.Output);
    }

    /// <summary>Casts a shadow matte on a new scene.</summary>
    public static FilesResult Cast(
        ShadowCastRequest request,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        var journal = new Journal(request, progress, cancel);
        ShadowScan? scan = request.Scan is { } path ? ScanFile.Read(path) : null;
        string[] plates = [request.Lit, request.Shadowed];
        return Batch.Run(journal, request, request.Matte, [.. plates, request.Scan], item =>
        {
            Image matte = ImageFile.LoadPainted(item.Input);
            scan?.Steps.RequireSameSize(matte, item.Input, request.Scan!);
            Image cast = Of(journal, item, plates, pictures =>
                ShadowMatting.Cast(scan?.Bend(matte) ?? matte, pictures[0], pictures[1]).MadeFrom(pictures[0])
            );
            journal.Save(cast, item.Output, bits: 16);
        });
    }

    /// <summary>Puts a rendered object, and its shadows, into a photograph.</summary>
    public static FilesResult Differential(
        DifferentialRequest request,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        var journal = new Journal(request, progress, cancel);
        string[] others = [request.Proxy, request.Together, request.Photo];
        return Batch.Run(journal, request, request.Subject, others, item =>
        {
            Image together = Of(journal, item, others, pictures =>
                ShadowMatting
                    .Differential(journal.Load(item.Input), pictures[0], pictures[1], pictures[2])
                    .MadeFrom(pictures[2])
            );
            journal.Save(together, item.Output, bits: 16);
        });
    }

    /// <summary>What is made of an item's companions. If that fails, their files are named.</summary>
    private static Image Of(Journal journal, BatchItem item, string[] companions, Func<Image[], Image> make)
    {
        string[] files = [.. companions.Select(path => item.Companion(path))];
        Image[] pictures = Array.ConvertAll(files, journal.Load);
        return Batch.Naming([item.Input, .. files], () => make(pictures));
    }

    private static FilesResult PullClip(ShadowPullRequest request, Journal journal)
    {
        if (!Clip.IsClip(request.Scene))
            throw new CaptureRigException(
                $"{request.Scene} is not a clip, so it does not show the scene both lit and shadowed. Give `Lit` and `Shadowed`."
            );
        string?[] inputs = [request.Scene, request.Lit, request.Shadowed];
        var run = ClipRun.Open(journal, request.Output, inputs);
        Clip clip = Clip.Open(request.Scene, journal.Skip);
        var found = inputs.Contains(null)
            ? ShadowPlates.Find(clip.Pictures("Finding the plates", journal.Progress, journal.Cancel))
            : default;
        Image lit = request.Lit is null ? found.Lit : journal.Load(request.Lit);
        Image shadowed = request.Shadowed is null ? found.Shadowed : journal.Load(request.Shadowed);
        return run.Run(clip, request.Extension, (frame, file) =>
            SaveMatte(
                Batch.Naming(inputs, () => ShadowMatting.Pull(frame.Load(journal.WarnOfInput), lit, shadowed)),
                file
            )
        );
    }

    /// <summary>A matte is a share and not light, so it is stored without the sRGB curve, as alpha is.</summary>
    private static void SaveMatte(Image matte, string path)
    {
        if (ImageFile.CheckExtension(path) == ".exr")
            matte.Save(path);
        else
            ImageFile.SaveCodes(matte, path, 16);
    }
}
