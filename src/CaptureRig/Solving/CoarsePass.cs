using CaptureRig.Developing;
using CaptureRig.Developing.Measuring;
using CaptureRig.Developing.Reporting;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Solving.Auditing;
using CaptureRig.Solving.Enlarging;
using CaptureRig.Solving.Finding;
using CaptureRig.Solving.Sides;
using CaptureRig.Solving.Tables;

namespace CaptureRig.Solving;

/// <summary>A shot, solved on the coarse grid.</summary>
/// <param name="Studied">What it was solved from.</param>
/// <param name="Scene">Where the object is.</param>
/// <param name="Table">What it stands on.</param>
/// <param name="Fine">Where it is on the fine grid; null if that is no finer.</param>
/// <param name="Readings">What the frames show there.</param>
/// <param name="Matte">In the monitor's primaries.</param>
/// <param name="Sides">What it mirrors of each side screen, likewise.</param>
/// <param name="Log">What was measured of all frames.</param>
/// <param name="Findings">What is wrong with them.</param>
internal sealed record CoarseSolve(
    StudiedShot Studied,
    Scene Scene,
    TableStep Table,
    FineTiles? Fine,
    ObjectReadings Readings,
    Matte Matte,
    IReadOnlyDictionary<Rigs.SideScreen, Matte> Sides,
    FrameLog Log,
    Findings Findings
);

/// <summary>The frames that are read all over the backdrop.</summary>
internal sealed record FirstReading(StudiedShot Studied, Triangulation Solids, CodeReading Code)
{
    /// <summary>The same with other photographs held, as when those that were are about to be disposed of.</summary>
    public FirstReading With(ShotPhotos photos) =>
        this with
        {
            Studied = Studied with { Shot = Studied.Shot with { Photos = photos } },
        };
}

/// <summary>All that is read from the photographs: where the object is, and what the frames show there.</summary>
internal sealed record LocatedObject(
    FirstReading First,
    Scene Scene,
    TableStep Table,
    FineTiles? Fine,
    ObjectReadings Readings
);

/// <summary>One pass over a shot's photographs, which does without what a remedy leaves out.</summary>
internal sealed class CoarsePass(
    SolveOptions options,
    Remedy remedy,
    IProgress<Progression>? progress,
    CancellationToken cancel
)
{
    /// <summary>Bytes for the coded frames that are studied, and so wanted twice: five RAW files of 24 megapixels.</summary>
    private const long MostStudied = 750_000_000;

    public CoarseSolve Run(SolveSetUp setUp) => Fit(ReadAll(setUp));

    /// <summary>Measures the camera from a few photographs. The shot need not have its later ones yet.</summary>
    public StudiedShot Study(SolveSetUp setUp)
    {
        var (photos, framing, markup, warnings) = setUp;
        StudySource source = StudySource.Of(photos, progress, cancel) with { Spoilt = remedy.SpoiltFrames };
        var (camera, disowned) = options.Calibration is { } known
            ? new CalibrationCheck(known.Optics).Measure(source)
            : (CameraStudy.Measure(source, known: null), null);
        if (remedy.ScalesLamps)
            camera = camera with { Flaws = camera.Flaws with { Room = camera.Room } };
        var shot = DevelopedShot.Of(photos, camera, framing.Coarse, SizesFor(photos, framing), progress, cancel);
        return disowned is null
            ? new(shot, framing, markup, options.Calibration, warnings)
            : new(shot, framing, markup, Plate: null, [.. warnings, disowned]);
    }

    public FirstReading Read(StudiedShot studied)
    {
        var solids = Triangulation.Read(studied.Shot);
        return new(studied, solids, Decoders.Read(studied.Shot, solids, remedy.Frames, cancel));
    }

    /// <summary>Where is the object?</summary>
    public LocatedObject Locate(FirstReading first)
    {
        var (studied, solids, code) = first;
        var (shot, framing) = (studied.Shot, studied.Framing);
        int[] later =
        [
            .. code.Unread,
            .. SelfCheck.FrameOf(shot.Sequence, remedy.Frames),
            .. shot.Sequence.FramesOf<Aside>().Select(aside => aside.Frame),
        ];
        Func<int, PhotoSize> sizeOf = SizesFor(shot.Photos, framing);
        using HeldPhotos next = shot.Photos.Hold(
            later.Select(frame => (frame, sizeOf(frame))).Where(frame => frame.Item2 == PhotoSize.Half),
            shot.Photos.BytesAhead
        );

        Scene found = SceneFinder.Find(shot, solids, code.Survey, studied.Plate, remedy.Clear);
        var table = TableStep.Of(studied, found, code.Survey, options);
        Scene scene = SceneFinder.Complete(table.Scene, code.Survey);
        FineTiles? fine =
            framing.Step > 1 ? FineTiles.Around(scene, framing, WitnessesOf(shot.Sequence, framing)) : null;

        LargeArray.Reclaim(shot.Grid.Area);
        var readings = ObjectReadings.Of(shot with { Photos = shot.Photos.With(next) }, later, scene, fine);
        return new(first, scene, table, fine, readings);
    }

    /// <summary>Where does each of its pixels look?</summary>
    public CoarseSolve Fit(LocatedObject located)
    {
        var ((studied, solids, code), scene, table, fine, readings) = located;
        DevelopedShot shot = studied.Shot;
        var (fitted, contradictions) = code.Fit(scene, readings, progress, cancel);
        Matte matte = SelfCheck.WithErrors(remedy.Steadied(fitted, scene), shot, scene, readings);
        FrameLog log = solids.Log.With(code.Log).With(readings.Log);
        return new(
            studied,
            scene,
            table,
            fine,
            readings,
            matte,
            FitSides(shot, scene, readings),
            log,
            Findings.Of(shot, scene, log, contradictions)
        );
    }

    /// <summary>The photographs that are held for this are let go before the lobes need the memory.</summary>
    private LocatedObject ReadAll(SolveSetUp setUp)
    {
        ShotPhotos photos = setUp.Photos;
        using HeldPhotos opening = photos.Hold(HeldPhotos.Opening(photos.Shot), long.MaxValue);
        using HeldPhotos wantedTwice = photos.With(opening).Hold(WantedTwice(photos, setUp.Framing), MostStudied);
        LocatedObject located = Locate(StudyAndRead(setUp with { Photos = photos.With(opening, wantedTwice) }));
        return located with { First = located.First.With(photos) };
    }

    /// <summary>The frames that are read first are decoded while the camera is studied.</summary>
    private FirstReading StudyAndRead(SolveSetUp setUp)
    {
        ShotPhotos photos = setUp.Photos;
        Func<int, PhotoSize> sizeOf = SizesFor(photos, setUp.Framing);
        using HeldPhotos ahead = photos.Hold(
            Decoders.FirstRead(photos.Shot.Sequence, remedy.Frames).Select(frame => (frame, sizeOf(frame))),
            photos.BytesAhead
        );
        return Read(Study(setUp with { Photos = photos.With(ahead) })).With(photos);
    }

    /// <summary>The frames that are both studied and developed, each at the larger of the two sizes.</summary>
    private IEnumerable<(int, PhotoSize)> WantedTwice(ShotPhotos photos, Framing framing)
    {
        Sequence sequence = photos.Shot.Sequence;
        Func<int, PhotoSize> developed = SizesFor(photos, framing);
        return from frame in SpecimenSet.FramesOf(sequence, sequence.Count, remedy.SpoiltFrames)
            where sequence.Patterns[frame] is not Chart
            select (frame, developed(frame) == PhotoSize.Whole ? PhotoSize.Whole : StudySource.SizeFor(photos, frame));
    }

    private Dictionary<Rigs.SideScreen, Matte> FitSides(DevelopedShot shot, Scene scene, ObjectReadings readings) =>
        (
            from screen in shot.Sequence.Recipe.Sides
            let mirrored = SideFit.Fit(shot, scene, readings, screen, progress, cancel)
            where mirrored is not null
            select (screen, mirrored)
        ).ToDictionary();

    private Func<int, PhotoSize> SizesFor(ShotPhotos photos, Framing framing) =>
        Developer.SizesFor(
            photos,
            framing.Coarse,
            [.. WitnessesOf(photos.Shot.Sequence, framing).SelectMany(witness => witness.Frames)]
        );

    private IReadOnlyList<Witness> WitnessesOf(Sequence sequence, Framing framing) =>
        framing.Step > 1 ? Decoders.Witnesses(sequence, remedy.Frames) : [];
}
