using CaptureRig.Calibration;
using CaptureRig.Capture;
using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Solving.Finding;
using OpenCvSharp;

namespace CaptureRig.Solving.Tables;

/// <summary>A table, in the view that it was found in.</summary>
internal sealed record FoundTable(TableView View, TableShot Shot);

/// <summary>
/// Finds the table: what hides the backdrop from its bottom edge up, has a level top with something on it, and shows no
/// patterns, or only their mirror image. A calibration of the table says where it is, if it has not moved since.
/// </summary>
/// <param name="scene">The shot, with all that is not clear in its mask.</param>
/// <param name="survey">Its coded frames' cues, if there are any.</param>
/// <param name="strokes">The user's, on the scene's grid.</param>
internal sealed class TableFinder(Scene scene, Survey? survey, Image? strokes)
{
    /// <summary>Of the clear backdrop's. Fainter patterns give no source.</summary>
    private const float Showing = 0.15f;

    /// <summary>Rows above the table that are kept in view.</summary>
    private const int Headroom = 16;

    private readonly Image hidden = scene.Mask.ToImage(scene.Grid);

    /// <param name="down">Which of the backdrop's axes points down in the photographs.</param>
    public FoundTable? Find(Vector2 down) =>
        new[] { Vector2.UnitY, down }.Distinct().Select(FindBelow).FirstOrDefault(table => table is not null);

    /// <summary>Null if it is no longer there.</summary>
    public FoundTable? Find(Stand stand)
    {
        var whole = new TableView(scene.Grid, DownOf(stand.Cover));
        Image cover = whole.FromBackdrop(stand.Cover);
        Image solid = cover.Morph(MorphTypes.Erode, StandOutline.Rim - 1, MorphShapes.Rect);
        Image seen = whole.FromGrid()(hidden);
        if (HasMoved(solid, seen))
            return null;
        int top = Array.FindIndex(solid.Samples, share => share > 0) / cover.Width;
        BackEdge edge = BackEdge.Find(solid) ?? new([.. Enumerable.Repeat((float)top, cover.Width)], 0, cover.Width);
        var (view, shot) = Cropped(whole, edge, cover);
        var bare = new Appearances(view.FromBackdrop(stand.Transmittance), view.FromBackdrop(stand.Light));
        return new(view, shot with { Calibrated = bare });
    }

    /// <summary>The axis of the backdrop that is nearest to a direction.</summary>
    public static Vector2 AxisNearest(Vector2 way) =>
        Math.Abs(way.Y) >= Math.Abs(way.X) ? new(0, way.Y < 0 ? -1 : 1) : new(Math.Sign(way.X), 0);

    private static Vector2 DownOf(Image cover)
    {
        Vector2 sum = default;
        foreach (int pixel in Statistics.Spread(cover.Area).Where(pixel => cover.Samples[pixel] > 0))
            sum +=
                new Vector2(pixel % cover.Width / (float)cover.Width, pixel / cover.Width / (float)cover.Height)
                - new Vector2(0.5f);
        return AxisNearest(sum);
    }

    /// <summary>Whether the plain backdrop shows where the stand was, or hardly any of it still shows beside the stand.</summary>
    private static bool HasMoved(Image solid, Image hidden)
    {
        const int MostRevealed = 24;
        const float LeastBeside = 0.1f;
        Image inner = solid.Morph(MorphTypes.Erode, BareTable.Rim - 1);
        Image beyond = solid.Map(pixel => 1 - solid.Samples[pixel]).DepthAbove(0.5f);
        // The calibration does not measure the backdrop's very edge.
        Box measured = new Box(0, 0, solid.Width, solid.Height).Grow(-3 * StandOutline.Rim);
        int[] all = [.. measured.Pixels().Select(at => (int)at.Y * solid.Width + (int)at.X)];
        int[] beside = [.. all.Where(pixel => (int)beyond.Samples[pixel] == BareTable.Rim)];
        return all.Count(pixel => inner.Samples[pixel] > 0.5f && hidden.Samples[pixel] < 0.5f) > MostRevealed
            || beside.Count(pixel => hidden.Samples[pixel] < 0.5f) < LeastBeside * beside.Length;
    }

    private FoundTable? FindBelow(Vector2 down)
    {
        var whole = new TableView(scene.Grid, down);
        Image seen = whole.FromGrid()(hidden);
        if (BackEdge.Find(seen) is not { } edge)
            return null;
        Image near = seen.Morph(MorphTypes.Dilate, BareTable.Rim - 1, MorphShapes.Rect);
        bool IsCovered(int x, int y) =>
            x >= edge.From - BareTable.Rim && x < edge.To + BareTable.Rim && y > edge.Rows[x] - BareTable.Rim + 1;
        Image cover = Image.FromValues(seen.Width, seen.Height, (x, y) =>
            IsCovered(x, y) ? near.Samples[y * seen.Width + x] : 0
        );
        FoundTable table = Cropped(whole, edge, cover);
        bool isMarked = table.Shot.Strokes?.Samples.Any(mark => mark < 0) == true;
        return isMarked || (edge.IsLow(seen) && edge.CarriesSomething(seen) && !IsGlass(table)) ? table : null;
    }

    /// <summary>Glass shows the patterns, moved aside or upright. A mirror shows them upside down, and straight above.</summary>
    private bool IsGlass(FoundTable table)
    {
        const float Clear = 0.8f,
            Upended = -1;
        TableShot shot = table.Shot;
        bool[] occupied = shot.Edge.Occupied(shot.Hidden);
        int[] free =
        [
            .. Statistics
                .Spread(shot.Hidden.Area - shot.Width)
                .Where(pixel =>
                    shot.Hides(pixel) && shot.Covers(pixel) && shot.DepthOf(pixel) > 0 && !occupied[pixel % shot.Width]
                ),
        ];
        if (survey is null || shot.Patterns is not { } patterns)
            return free.Select(pixel => shot.Seen.Through.Rgb[pixel].Mean()).Median() > Clear;
        Image drop = table.View.FromGrid()(hidden.Map(pixel => Vector2.Dot(survey[pixel].Offset, table.View.Down)));
        float perRow = scene.Grid.Scale.X / table.View.Fineness;
        bool IsRefracted(int pixel) =>
            patterns.Samples[pixel] > Showing
            && (drop.Samples[pixel + shot.Width] - drop.Samples[pixel]) * perRow > Upended;
        return 2 * free.Count(IsRefracted) > free.Length;
    }

    private FoundTable Cropped(TableView whole, BackEdge edge, Image cover)
    {
        int top = Math.Max(0, Array.FindIndex(cover.Samples, share => share > 0) / cover.Width - Headroom);
        TableView view = whole with { Top = top };
        Func<Image, Image> take = view.FromGrid();
        Image? patterns = Patterns();
        var shot = new TableShot(
            Appearances.Of(scene).Each(take),
            take(hidden),
            cover.Crop(0, top, view.Width, view.Height),
            edge with
            {
                Rows = [.. edge.Rows.Select(row => row - top)],
            },
            scene.Noise
        )
        {
            Patterns = patterns is null ? null : take(patterns),
            Bent = patterns is null ? null : take(Bent(patterns, view.Down)),
            Strokes = strokes is null ? null : Strokes.Softened(take(strokes)),
        };
        return new(view, shot);
    }

    private Image Bent(Image patterns, Vector2 down)
    {
        // Backdrop pixels by which a table that is not level may move them.
        const float Askew = 2.5f;
        float Aside(int pixel) => Math.Abs(Vector2.Cross(survey![pixel].Offset, down));
        return patterns.Map(pixel =>
            patterns.Samples[pixel] > Showing ? Ease.Between(Askew, 2 * Askew, Aside(pixel)) : 0
        );
    }

    private Image? Patterns()
    {
        if (survey is not { Frequency: > 0 })
            return null;
        float clear = MathF.Exp(-MathF.Pow(scene.Blur * survey.Frequency, 2) / 2);
        return hidden.Map(pixel =>
            Math.Min(1, survey[pixel].Sharpness / clear) * Math.Max(0, Noise.BrightnessOf(scene.Transmittance(pixel)))
        );
    }
}
