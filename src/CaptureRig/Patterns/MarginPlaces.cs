using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Rigs;

namespace CaptureRig.Patterns;

/// <summary>Where a margin's parts fall on a stage, in display pixels.</summary>
/// <param name="Markers">Indexed by id.</param>
/// <param name="Tags">Two.</param>
/// <param name="Strips">Each with the name of its kind of patches.</param>
internal sealed record MarginPlaces(Box[] Markers, Box[] Tags, (Box Box, string Kind)[] Strips)
{
    public const int PatchCells = 4;

    private const int StripLength = 4 * PatchCells,
        StripWidth = 2 * PatchCells;

    public static MarginPlaces On(Stage stage) => stage.HasSideBands ? AtSides(stage) : AllAround(stage);

    /// <summary>The layout of <c>calibration/margin.json</c>.</summary>
    private static MarginPlaces AllAround(Stage stage)
    {
        var json = JsonField.Embedded("margin.json");
        Box[] markers = [.. json["markers"].Items().Select(item => OnRing(item, stage))];
        Box Between(JsonField item, int alongCells, int acrossCells)
        {
            Box[] ends = [.. item["between"].Items().Select(id => markers[id.Int(0, markers.Length - 1)])];
            bool isLevel = ends[0].Y == ends[1].Y;
            int width = stage.Cell * (isLevel ? alongCells : acrossCells);
            int height = stage.Cell * (isLevel ? acrossCells : alongCells);
            return new(
                (ends[0].X + ends[1].Right - width) / 2,
                (ends[0].Y + ends[1].Bottom - height) / 2,
                width,
                height
            );
        }

        return new(
            markers,
            [.. json["tags"].Items().Select(item => Between(item, Tag.Columns, Tag.Rows))],
            [.. json["strips"].Items().Select(item => (Between(item, StripLength, StripWidth), item["patches"].Text()))]
        );
    }

    private static Box OnRing(JsonField json, Stage stage)
    {
        Box ring = stage.Inner.Grow(stage.Cell * Stage.BandCells / 2);
        int low = stage.Inner.Bottom - 4 * stage.Cell;
        int half = Margin.MarkerCells * stage.Cell / 2;
        int x = ring.X + (int)(json["x"].Number(0, 1) * ring.Width);
        int y = json["y"].Text() switch
        {
            "top" => ring.Y,
            "middle" => (ring.Y + low) / 2,
            "low" => low,
            _ => ring.Bottom,
        };
        return new(x - half, y - half, 2 * half, 2 * half);
    }

    /// <summary>The layout of <c>calibration/margin-sides.json</c>. Its rows are spread over the display's height.</summary>
    private static MarginPlaces AtSides(Stage stage)
    {
        const int Gap = (Stage.SideBandCells - StripLength) / 2,
            SecondOfPair = StripLength - Margin.MarkerCells;
        var json = JsonField.Embedded("margin-sides.json");
        Box Place(JsonField row, bool isLeft, int inwards, int across, int down)
        {
            int fromEnd = stage.Cell * (Gap + inwards);
            int width = stage.Cell * across;
            int x = isLeft ? stage.Used.X + fromEnd : stage.Used.Right - fromEnd - width;
            int y = row["top"].Int(0, Stage.SideHeightCells) * stage.Height / Stage.SideHeightCells;
            return new(x, y, width, stage.Cell * down);
        }

        (JsonField Row, bool IsLeft)[] rows =
        [
            .. json["left"].Items().Select(row => (row, true)),
            .. json["right"].Items().Select(row => (row, false)),
        ];
        var markers =
            from each in rows
            from n in Enumerable.Range(0, each.Row["markers"].Int(0, 2, 0))
            select Place(each.Row, each.IsLeft, n * SecondOfPair, Margin.MarkerCells, Margin.MarkerCells);
        var tags =
            from each in rows
            where each.Row["tag"].Present
            select Place(each.Row, each.IsLeft, 0, Tag.Columns, Tag.Rows);
        var strips =
            from each in rows
            where each.Row["patches"].Present
            select (Place(each.Row, each.IsLeft, 0, StripLength, StripWidth), each.Row["patches"].Text());
        return new([.. markers], [.. tags], [.. strips]);
    }
}
