using CaptureRig.Developing;
using CaptureRig.Developing.Measuring;
using CaptureRig.Developing.Reporting;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Shots;
using CaptureRig.Solving.Colouring;
using CaptureRig.Solving.Enlarging;
using CaptureRig.Solving.Finding;
using CaptureRig.Solving.Sides;
using CaptureRig.Solving.Tables;

namespace CaptureRig.Solving;

/// <summary>All that is settled before a shot's frames are read.</summary>
/// <param name="Shot">Its frames, on the coarse grid.</param>
/// <param name="Framing">The grids.</param>
/// <param name="Garbage">What to remove from the matte.</param>
/// <param name="Warnings">What no longer fits in the calibration.</param>
internal sealed record StudiedShot(
    DevelopedShot Shot,
    Framing Framing,
    GarbageMatte? Garbage,
    IReadOnlyList<Warning> Warnings
)
{
    /// <summary>What the user has said of the outline on the table.</summary>
    public Strokes? Strokes { get; init; }
}

/// <summary>The steps of one solve: <see cref="Study"/>, and then <see cref="Solve"/>.</summary>
internal sealed class SolveRun(SolveOptions options, IProgress<Progression>? progress, CancellationToken cancel)
{
    /// <summary>Measures the camera from a few photographs. The shot need not have its later ones yet.</summary>
    /// <param name="photos">The shot.</param>
    /// <param name="frame">Chooses the grids, once the photographs' geometry is settled.</param>
    public StudiedShot Study(ShotPhotos photos, Func<ShotPhotos, Framing> frame)
    {
        List<Warning> warnings = [];
        options.Calibration?.RequireSameRig(photos);
        CalibrationCheck? check = options.Calibration is { } known ? new(known.Optics, warnings.Add) : null;
        photos = photos with { Geometry = check?.GeometryFor(photos) ?? photos.Geometry };
        Framing framing = frame(photos);
        if (options.White is { } point)
            NeutralPoint.RequireInside(point, framing, photos.Shot.Folder);
        GarbageMatte? garbage = options.Garbage is { } mask
            ? GarbageMatte.Load(mask, framing.Width, framing.Height)
            : null;
        Strokes? strokes = options.Strokes is { } file ? Strokes.Load(file, framing.Width, framing.Height) : null;
        var source = StudySource.Of(photos, progress, cancel);
        CameraModel camera = check?.Measure(source) ?? CameraStudy.Measure(source, known: null);
        int[] detailed = [.. WitnessesOf(photos.Shot, framing).SelectMany(FramesOf)];
        return new(DevelopedShot.Of(photos, camera, framing.Coarse, detailed, cancel), framing, garbage, warnings)
        {
            Strokes = strokes,
        };
    }

    public Solution Solve(StudiedShot studied)
    {
        var (shot, framing, garbage, warnings) = studied;
        var log = new FrameLog(shot.Sequence, progress);
        var (matte, sides, found) = Fit(studied with { Shot = shot.SeenBy(log.Add) }, log);
        matte = framing.Finish(matte);
        matte = garbage?.Clean(matte) ?? matte;
        matte = WithSides(matte, sides, framing);
        Recolour(matte, shot);

        double? psnr = SelfCheck.Psnr(matte);
        IEnumerable<Warning> ofSelfCheck = SolveWarnings.OfSelfCheck(psnr, shot.Camera, log);
        double? colourError = shot.Camera.Colour.Error is { } error ? Math.Round(error, 2) : null;
        return new(matte, psnr, [.. warnings, .. ofSelfCheck, .. found]) { ColourError = colourError };
    }

    /// <summary>The matte on the fine grid, in the monitor's primaries; its sides on the coarse one; and what the operator should know.</summary>
    private (Matte Matte, List<SideLayer> Sides, List<Warning> Warnings) Fit(StudiedShot studied, FrameLog log)
    {
        var (shot, framing) = (studied.Shot, studied.Framing);
        var selfCheck = new SelfCheck(shot.Sequence);
        using Photograph? lit = options.Beauty is { } path ? BeautyPhotograph.Load(path, shot.Photos) : null;
        using FinePhotographs? fine =
            framing.Step > 1 ? new(shot, framing, WitnessesOf(shot.Photos.Shot, framing)) : null;
        shot = fine is null ? shot : shot.SeenBy(fine.Keep);

        // Where is the object?
        var solids = Triangulation.Read(shot);
        var (survey, fitLobes) = Decoders.Read(shot, solids, cancel);
        var table = TableStep.Of(studied, SceneFinder.Find(shot, solids, survey, options.Calibration), survey, options);
        Scene scene = SceneFinder.Complete(table.Scene, survey);
        BeautyPhotograph? beauty = lit is null ? null : BeautyPhotograph.Register(lit, shot, scene, log);

        // Where does each of its pixels look? From here on, the fine photographs are kept only around the object.
        fine?.AimAt(scene);
        Matte fitted = fitLobes(scene, progress, cancel);
        Matte coarse = fitted.With(error: selfCheck.Error(shot, scene, fitted));
        Matte matte = fine is null ? coarse : new Enlarger(fine, scene, coarse).Run(progress, cancel);

        // What is the object's own, and what is the stand's or the room's?
        matte = table.Removal?.Apply(matte) ?? matte;
        Recolouring.ScaleOwnLight(matte, new(log.RoomScale()));
        beauty?.Relight(matte, framing, table.Removal, cancel);

        List<Warning> warnings =
        [
            .. table.Warnings,
            .. SolveWarnings.For(shot, log, scene, hasWhitePoint: options.White is not null),
        ];
        List<SideLayer> sides = FitSides(shot, scene);
        var unseen = shot.Sequence.Recipe.Sides.Except(sides.Select(side => side.Screen));
        return (matte, sides, [.. warnings, .. unseen.Select(SolveWarnings.Unmirrored)]);
    }

    private static Matte WithSides(Matte matte, List<SideLayer> coarse, Framing framing) =>
        matte.With(sides: [.. coarse.Select(side => side with { Rows = SidePlacing.On(matte, framing, side.Rows) })]);

    private List<SideLayer> FitSides(DevelopedShot shot, Scene scene) =>
        [
            .. from screen in shot.Sequence.Recipe.Sides
            let rows = SideFit.Fit(shot, scene, screen, progress, cancel)
            where rows is not null
            select new SideLayer(screen, rows),
        ];

    private void Recolour(Matte matte, DevelopedShot shot)
    {
        Recolouring.Convert(matte, shot.Camera.Gamut?.ToSrgb ?? Matrix4x4.Identity);
        if (options.White is not { } point)
            return;
        Vector3 balance = NeutralPoint.Balance(matte, point, shot.Camera.Colour.White, shot.Photos.Shot.Folder);
        Recolouring.ScaleOwnLight(matte, balance);
    }

    private static int[] FramesOf(Witness witness) => [witness.CosineFrame, witness.CosineFrame + 1];

    private static IReadOnlyList<Witness> WitnessesOf(Shot shot, Framing framing) =>
        framing.Step > 1 ? Decoders.Witnesses(shot.Sequence) : [];
}
