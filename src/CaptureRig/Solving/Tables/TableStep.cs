using CaptureRig.Calibration;
using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Solving.Finding;
using static System.FormattableString;

namespace CaptureRig.Solving.Tables;

/// <summary>What a solve does about the table.</summary>
/// <param name="Scene">The shot, with the table out of its mask.</param>
/// <param name="Removal">Null if there is no table, or it is kept.</param>
/// <param name="Warnings">What the operator should know.</param>
internal sealed record TableStep(Scene Scene, TableRemoval? Removal, IReadOnlyList<Warning> Warnings)
{
    /// <summary>The share of the backdrop that a table may hide. The rest must give the plate, and hold the object.</summary>
    private const float MostHidden = StandOutline.MostHidden;

    /// <summary>Where the table is on the grid, whether it is removed or not.</summary>
    public Image? Cover { get; init; }

    public static TableStep Of(StudiedShot studied, Scene scene, Survey? survey, SolveOptions options)
    {
        var finder = new TableFinder(scene, survey, studied.Strokes?.On(studied.Framing));
        Stand? stand = options.Calibration?.Stand;
        FoundTable? calibrated = stand is null ? null : finder.Find(stand);
        List<Warning> warnings = stand is not null && calibrated is null ? [Moved(options.Calibration!)] : [];
        if ((calibrated ?? finder.Find(DownIn(studied.Shot.Photos))) is not { } table)
            return new(scene, null, studied.Strokes is null ? warnings : [.. warnings, Unused]);
        if (options.Table == TableChoice.Keep)
            return new(scene, null, warnings) { Cover = table.View.ToGrid()(table.Shot.Cover) };
        RequireRoom(table, studied.Shot.Photos.Shot.Folder);
        var parting = Parting.Of(table.Shot);
        var removal = TableRemoval.Of(scene, table, parting, studied.Framing.Step);
        if (parting.Doubt is { } doubt)
            warnings.Add(new(WarningKind.Result, doubt));
        return new(scene with { Mask = scene.Mask.Where(removal.Leaves, scene.Grid) }, removal, warnings) { Cover = removal.Cover };
    }

    private static Warning Unused =>
        new(WarningKind.Result, "No table was found, so the strokes were not used. Paint black on it, or remove it with --garbage.");

    private static Warning Moved(RigCalibration calibration) =>
        new(
            WarningKind.Calibration,
            $"The stand is not where it was in {calibration.Name}: it has been moved or taken away, or the camera has "
                + "moved. The table was looked for in the shot itself. To use the calibration's, calibrate again with --stand."
        );

    private static Vector2 DownIn(ShotPhotos photos)
    {
        var (toBackdrop, _, middle) = photos.Perspective;
        return TableFinder.AxisNearest(toBackdrop(middle + Vector2.UnitY) - toBackdrop(middle));
    }

    private static void RequireRoom(FoundTable table, string shot)
    {
        float share = table.Shot.Cover.Samples.Sum() / (table.View.Width * (table.View.Height + table.View.Top));
        if (share > MostHidden)
            throw new CaptureRigException(
                Invariant($"{shot}: the table hides {100 * share:0}% of the backdrop, and too little is left to measure. ")
                    + "Lower the table or raise the monitor, and shoot again. If it is part of the object, give --table keep."
            );
    }
}
