using CaptureRig.Imaging;
using CaptureRig.Imaging.Video;
using CaptureRig.Keying;
using CaptureRig.Keying.Clips;
using CaptureRig.Numerics;

namespace CaptureRig.Jobs;

/// <summary>The steps of <see cref="KeyJob.Pull"/>.</summary>
internal sealed class PullRun(PullRequest request, Journal journal)
{
    /// <summary>Far past any useful control or weight.</summary>
    private const double LargestControl = 100;

    private readonly PullOptions options = request.Options;

    public FilesResult Run()
    {
        Check();
        bool usesNeighbours = request.Keyframes is not null || request.Alternating;
        if (usesNeighbours || Clip.IsFilm(request.Input) || VideoWriter.IsNamedAsVideo(request.Output))
            return PullClip();
        using var rehearsal = new Rehearsal(options.Method);
        Require.HoldsAlpha(request.Output);
        return Batch.Run(journal, request, request.Input, [request.Trimap, request.Plate], item =>
            Pull(item, journal.Load(item.Input).KeepingLocation(request.KeepLocation), named: item)
        );
    }

    private void Check()
    {
        Require.Within(options.Spill, nameof(options.Spill), 0, 1);
        VlahosControls vlahos = options.Vlahos;
        foreach (var (n, control) in new[] { vlahos.A1, vlahos.A2, vlahos.A3, vlahos.A4, vlahos.A5, vlahos.A6 }.Index())
            Require.Within(control, $"A{n + 1}", -LargestControl, LargestControl);
        for (int n = 0; n < 4; n++)
            Require.Within(options.Condition?[n], nameof(options.Condition), -LargestControl, LargestControl);
        if (options is { Method: KeyMethod.Difference or KeyMethod.Smoke, Plate: null } && request.Plate is null)
            throw new CaptureRigException(
                $"The method {$"{options.Method}".ToLowerInvariant()} needs a photograph of the background alone. Give it with `Plate`."
            );
    }

    private FilesResult PullClip()
    {
        bool[] ways =
        [
            request.Keyframes is not null,
            request.Alternating,
            (request.Trimap ?? request.Plate) is not null,
        ];
        if (ways.Count(given => given) > 1)
            throw new CaptureRigException(
                "`Keyframes` and `Alternating` each find their own trimaps and plates, and go with no other. Give one of them alone."
            );
        var run = ClipRun.Open(
            journal,
            request.Output,
            [request.Input, request.Keyframes, request.Trimap, request.Plate]
        );
        Clip clip = Clip.Open(request.Input, journal.Skip);
        if (request.Keyframes is null && !request.Alternating)
            return run.Run(clip, request.Extension, (frame, file) =>
                Pull(new(frame.Source, file), frame.Load(journal.WarnOfInput), named: new($"{frame.Name}.png", file))
            );
        // Only once a frame is wanted, since a run that has been finished needs none of it.
        var cutouts = new Lazy<Func<int, Image>>(() => FromNeighbours(clip, run.WorkFolder));
        return run.Run(clip, request.Extension, (frame, file) => cutouts.Value(frame.Index).Save(file, bits: 16));
    }

    private Func<int, Image> FromNeighbours(Clip clip, string workFolder)
    {
        var reel = Reel.Unwind(clip, workFolder, journal.WarnOfInput, journal.Progress, journal.Cancel);
        if (request.Keyframes is not { } folder)
            return new AlternatingClip(reel, options, warning => journal.Warn(WarningKind.Subject, warning)).Cutout;
        var keys = Keyframes.Find(folder, reel, journal.WarnOfInput, journal.Progress, journal.Cancel);
        return KeyframedClip.Of(reel, keys, options, journal.Cancel).Cutout;
    }

    /// <param name="item">What to call the photograph, and where its cutout goes.</param>
    /// <param name="photo">The photograph.</param>
    /// <param name="named">Gives the name that its trimap and its plate have in their folders.</param>
    private void Pull(BatchItem item, Image photo, BatchItem named)
    {
        string? trimapFile = named.Companion(request.Trimap);
        string? plateFile = named.Companion(request.Plate);
        PullOptions own = options with
        {
            Trimap = trimapFile is null ? options.Trimap : Trimap.Load(trimapFile),
            Warn = warning => journal.Warn(warning.About(item.Input)),
            Plate = plateFile is null ? options.Plate : journal.Load(plateFile),
        };
        if (own.Trimap?.Count(Region.Unknown) == 0)
            journal.WarnOfInput(
                $"{own.Trimap.Name} has no grey, so the edge stays as hard as it was painted. Paint a grey band over the edge."
            );
        LargeArray.Reclaim(photo.Area);
        Image cutout = Batch.Naming([item.Input, plateFile], () => Keyer.Pull(photo, own));
        LargeArray.Reclaim(photo.Area);
        cutout.Save(item.Output, bits: 16);
    }
}
