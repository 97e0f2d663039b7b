using CaptureRig.Calibration;
using CaptureRig.Capture;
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

    public static TableStep Of(StudiedShot studied, Scene scene, Survey? survey, SolveOptions options)
    {
        var finder = new TableFinder(scene, survey, studied.Markup.Strokes?.On(studied.Framing));
        Stand? stand = options.Calibration?.Stand;
        FoundTable? calibrated = stand is null ? null : finder.Find(stand);
        FoundTable? table = calibrated ?? finder.Find(DownIn(studied.Shot.Photos));
        bool isRemoved = table is not null && options.Table == TableChoice.Remove;
        if (isRemoved)
            RequireRoom(table!, studied.Shot.Photos.Shot.Folder);
        Parting? parting = isRemoved ? Parting.Of(table!.Shot) : null;
        TableRemoval? removal = parting is null ? null : TableRemoval.Of(scene, table!, parting, studied.Framing.Step);
        Warning?[] warnings =
        [
            Warning.Of(WarningKind.CutOff, CutOff(scene, table, parting)),
            Warning.Of(WarningKind.Result, parting?.Doubt, "outline"),
            stand is not null && calibrated is null ? Moved(options.Calibration!) : null,
            table is null && studied.Markup.Strokes is not null ? Unused : null,
        ];
        ObjectMask mask = removal is null ? scene.Mask : scene.Mask.Where(removal.Leaves, scene.Grid);
        return new(scene with { Mask = mask }, removal, [.. warnings.OfType<Warning>()]);
    }

    /// <summary>A table may run off the backdrop, even if it is kept.</summary>
    private static string? CutOff(Scene scene, FoundTable? table, Parting? parting)
    {
        var whole = new TableView(scene.Grid, table?.View.Down ?? Vector2.UnitY);
        Image objects = whole.FromGrid()(scene.Mask.ToImage(scene.Grid));
        if (table is not null)
        {
            TableShot shot = table.Shot;
            Image onTable = parting?.Objects ?? shot.Map(pixel => shot.Covers(pixel) ? 0 : shot.Hidden.Samples[pixel]);
            objects.Paste(onTable, 0, table.View.Top);
        }
        // A mask reaches past its object by the blur.
        int inset = (int)MathF.Ceiling(scene.Edge / whole.Fineness);
        return Overhang.Advice(objects, inset: parting is null ? inset : inset / 2);
    }

    private static Warning Unused =>
        new(
            WarningKind.Result,
            "No table was found, so the strokes were not used. Paint black on it, or remove it with --garbage."
        );

    private static Warning Moved(RigCalibration calibration) =>
        new(
            WarningKind.Calibration,
            $"The stand is not where it was in {calibration.Name}: it has been moved or taken away, or the camera has "
                + "moved. The table was looked for in the shot itself. To use the calibration's, calibrate again with --stand."
        )
        {
            Name = "stand moved",
        };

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
                Invariant(
                    $"{shot}: the table hides {100 * share:0}% of the backdrop, and too little is left to measure. "
                )
                    + "Lower the table or raise the monitor, and shoot again. If it is part of the object, give `Table` keep."
            );
    }
}
