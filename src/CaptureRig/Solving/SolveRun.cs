using CaptureRig.Calibration;
using CaptureRig.Developing;
using CaptureRig.Developing.Measuring;
using CaptureRig.Developing.Reporting;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Solving.Auditing;
using CaptureRig.Solving.Colouring;
using CaptureRig.Solving.Enlarging;
using CaptureRig.Solving.Finding;
using CaptureRig.Solving.Sides;
using CaptureRig.Solving.Tables;

namespace CaptureRig.Solving;

/// <summary>All that is settled before a shot's frames are read.</summary>
/// <param name="Shot">Its frames, on the coarse grid.</param>
/// <param name="Framing">The grids.</param>
/// <param name="Markup">What the user has painted.</param>
/// <param name="Plate">The calibration, if it still fits the shot.</param>
/// <param name="Warnings">What no longer fits in it.</param>
internal sealed record StudiedShot(
    DevelopedShot Shot,
    Framing Framing,
    Markup Markup,
    RigCalibration? Plate,
    IReadOnlyList<Warning> Warnings
);

/// <summary>One pass over a shot: <see cref="Study"/>, and then <see cref="Solve"/>.</summary>
internal sealed class SolveRun(SolveOptions options, IProgress<Progression>? progress, CancellationToken cancel)
{
    /// <summary>What an earlier pass found, and what this one does without.</summary>
    private Findings? Earlier { get; init; }

    private Remedy Remedy { get; init; } = Remedy.None;

    /// <summary>Solves a whole shot; and again without its spoilt frames, if it has any.</summary>
    /// <param name="photos">The shot.</param>
    /// <param name="frame">Chooses the grids, once the photographs' geometry is settled.</param>
    public Solution Run(ShotPhotos photos, Func<ShotPhotos, Framing> frame)
    {
        Solution first = Solve(Study(photos, frame));
        Remedy remedy = Remedy.For(first.Findings!, photos.Shot.Sequence);
        if (remedy.IsNone)
            return first;
        var again = new SolveRun(options, progress, cancel) { Earlier = first.Findings, Remedy = remedy };
        return again.Solve(again.Study(photos, frame));
    }

    /// <summary>Measures the camera from a few photographs. The shot need not have its later ones yet.</summary>
    /// <inheritdoc cref="Run"/>
    public StudiedShot Study(ShotPhotos photos, Func<ShotPhotos, Framing> frame)
    {
        List<Warning> warnings = [];
        options.Calibration?.RequireSameRig(photos);
        CalibrationCheck? check = options.Calibration is { } known ? new(known.Optics, warnings.Add) : null;
        photos = photos with { Geometry = check?.GeometryFor(photos) ?? photos.Geometry };
        Framing framing = frame(photos);
        var markup = Markup.Of(options, photos, framing);
        StudySource source = StudySource.Of(photos, progress, cancel) with { Spoilt = [.. SpoiltEarlier] };
        CameraModel camera = check?.Measure(source) ?? CameraStudy.Measure(source, known: null);
        if (Remedy.ScalesLamps)
            camera = camera with { Flaws = camera.Flaws with { Room = camera.Room } };
        int[] detailed = [.. WitnessesOf(photos, framing).SelectMany(FramesOf)];
        var shot = DevelopedShot.Of(photos, camera, framing.Coarse, detailed, cancel);
        return new(shot, framing, markup, check?.IsDisowned == true ? null : options.Calibration, warnings);
    }

    public Solution Solve(StudiedShot studied)
    {
        var (shot, framing, markup, _, warnings) = studied;
        var log = new FrameLog(shot.Sequence, progress);
        Fit fit = FitAll(studied with { Shot = shot.SeenBy(log.Add) }, log);
        Matte matte = framing.Finish(fit.Matte);
        matte = markup.Garbage?.Clean(matte) ?? matte;
        matte = WithSides(matte, fit.Sides, framing);
        Recolour(matte, shot, markup.White);

        double? psnr = SelfCheck.Psnr(matte);
        bool isExplained = fit.Warnings.Exists(warning => warning.Kind == WarningKind.Retake);
        IEnumerable<Warning> ofSelfCheck = SolveWarnings.OfSelfCheck(psnr, shot.Camera, log.IsClipped, isExplained);
        double? colourError = shot.Camera.Colour.ErrorAmong(ColoursOf(matte)) is { } error
            ? Math.Round(error, 2)
            : null;
        return new(matte, psnr, [.. warnings, .. ofSelfCheck, .. fit.Warnings])
        {
            ColourError = colourError,
            Findings = fit.Findings,
        };
    }

    private IEnumerable<int> SpoiltEarlier => Earlier?.Mishaps.SelectMany(mishap => mishap.Frames) ?? [];

    private Fit FitAll(StudiedShot studied, FrameLog log)
    {
        var (shot, framing) = (studied.Shot, studied.Framing);
        var selfCheck = new SelfCheck(shot.Sequence);
        using Photograph? lit = options.Beauty is { } path ? BeautyPhotograph.Load(path, shot.Photos) : null;
        using FinePhotographs? fine = framing.Step > 1 ? new(shot, framing, WitnessesOf(shot.Photos, framing)) : null;
        shot = fine is null ? shot : shot.SeenBy(fine.Keep);

        // Where is the object?
        var solids = Triangulation.Read(shot);
        var (survey, fitLobes) = Decoders.Read(shot, solids, Remedy.Frames, cancel);
        Scene found = SceneFinder.Find(shot, solids, survey, studied.Plate, Remedy.Clear);
        var table = TableStep.Of(studied, found, survey, options);
        Scene scene = SceneFinder.Complete(table.Scene, survey);
        BeautyPhotograph? beauty = lit is null ? null : BeautyPhotograph.Register(lit, shot, scene, log);

        // Where does each of its pixels look? From here on, the fine photographs are kept only around the object.
        fine?.AimAt(scene);
        var (fitted, contradictions) = fitLobes(scene, progress, cancel);
        Remedy.Steady(fitted, scene);
        Matte coarse = fitted.With(error: selfCheck.Error(shot, scene, fitted, Remedy.Frames));
        var findings = Findings.Of(shot, log, contradictions);
        List<Warning> mishaps = [.. Remedy.Outcomes(Earlier ?? findings, findings, coarse, shot)];
        Matte matte = fine is null ? coarse : new Enlarger(fine, scene, coarse).Run(progress, cancel);
        new PixelKinds(framing.Fine.Scale.X * shot.Grid.Backdrop.Width, scene.Ceiling).Mark(matte);

        // What is the object's own, and what is the stand's or the room's?
        matte = table.Removal?.Apply(matte) ?? matte;
        var sound = log.Without([.. SpoiltEarlier, .. findings.Mishaps.SelectMany(mishap => mishap.Frames)]);
        Recolouring.ScaleOwnLight(matte, new(FrameLog.RoomScale(shot.Sequence, sound)));
        beauty?.Relight(matte, framing, table.Removal, cancel);

        List<SideLayer> sides = FitSides(shot, scene);
        var unseen = shot.Sequence.Recipe.Sides.Except(sides.Select(side => side.Screen));
        List<Warning> warnings =
        [
            .. mishaps,
            .. table.Warnings,
            .. SolveWarnings.For(shot, sound, scene, hasWhitePoint: options.White is not null),
            .. unseen.Select(SolveWarnings.Unmirrored),
        ];
        return new(matte, sides, findings, warnings);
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

    private static void Recolour(Matte matte, DevelopedShot shot, Vector2? white)
    {
        Recolouring.Convert(matte, shot.Camera.Gamut?.ToSrgb ?? Matrix4x4.Identity);
        if (white is not { } point)
            return;
        Vector3 balance = NeutralPoint.Balance(matte, point, shot.Camera.Colour.White, shot.Photos.Shot.Folder);
        Recolouring.ScaleOwnLight(matte, balance);
    }

    /// <summary>A sample of what is coloured in it, as it looks on white.</summary>
    private static IEnumerable<Vector3> ColoursOf(Matte matte)
    {
        const int Rows = 40,
            InRow = 10;
        const float LeastChroma = 10;
        return from y in Statistics.Spread(matte.Height, Rows)
            let row = matte.Rows[y]
            from n in Statistics.Spread(row.Pixels.Length, InRow)
            let pixel = row.Pixels[n]
            let colour = Vector3.Min(pixel.Foreground + Matte.Total(row.LobesOf(pixel)), Vector3.One)
            where !pixel.OnStand && (Lab.Of(colour) with { X = 0 }).Length() > LeastChroma
            select colour;
    }

    private static int[] FramesOf(Witness witness) => [witness.CosineFrame, witness.CosineFrame + 1];

    private IReadOnlyList<Witness> WitnessesOf(ShotPhotos photos, Framing framing) =>
        framing.Step > 1 ? Decoders.Witnesses(photos.Shot.Sequence, Remedy.Frames) : [];

    /// <param name="Matte">On the fine grid, in the monitor's primaries.</param>
    /// <param name="Sides">On the coarse one.</param>
    /// <param name="Findings">What is wrong with the frames.</param>
    /// <param name="Warnings">What the operator should know.</param>
    private sealed record Fit(Matte Matte, List<SideLayer> Sides, Findings Findings, List<Warning> Warnings);
}
