using System.Globalization;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Rigs;
using OpenCvSharp;
using OpenCvSharp.Aruco;

namespace CaptureRig.Patterns;

/// <summary>An ArUco marker, drawn light on dark so that the margin gives little light.</summary>
internal sealed record Marker(int Id, Box Box, bool[,] Lit);

internal sealed record Patch(Box Box, Pattern Pattern);

/// <summary>Eight reference patches. The first and last are white and the fifth is black.</summary>
internal sealed record PatchStrip(Patch[] Patches)
{
    public Vector2 Centre => (Patches[0].Box.Centre + Patches[^1].Box.Centre) / 2;
}

/// <summary>The markers, tags and reference patches of a stage, in display pixels.</summary>
internal sealed class Margin
{
    public const int MarkerCells = 6;
    public const PredefinedDictionaryType Markings = PredefinedDictionaryType.Dict4X4_50;
    private const int PatchCells = MarginPlaces.PatchCells;

    public Margin(Stage stage)
    {
        Stage = stage;
        Cell = stage.Cell;
        var places = MarginPlaces.On(stage);
        JsonField kinds = JsonField.Embedded("margin.json")["patches"];
        Markers = [.. places.Markers.Select(MakeMarker)];
        Tags = places.Tags;
        Strips = [.. places.Strips.Select(strip => MakeStrip(strip.Box, kinds[strip.Kind]))];
    }

    public Stage Stage { get; }

    public int Cell { get; }

    /// <summary>Indexed by id.</summary>
    public Marker[] Markers { get; }

    public Box[] Tags { get; }

    public PatchStrip[] Strips { get; }

    /// <summary>About how many white pixels would give the margin's light: half of its markers and patches.</summary>
    public float LitArea =>
        Cell
        * Cell
        * (
            Markers.Length * MarkerCells * MarkerCells
            + Strips.Sum(strip => strip.Patches.Length) * PatchCells * PatchCells
        )
        / 2f;

    public Box TagCell(Box tag, int column, int row) => new(tag.X + column * Cell, tag.Y + row * Cell, Cell, Cell);

    public void Draw(Rgb8[] pixels, Tag tag, float dimming)
    {
        void Fill(Box box, Pattern pattern)
        {
            for (int y = box.Y; y < box.Bottom; y++)
            {
                for (int x = box.X; x < box.Right; x++)
                    pixels[y * Stage.Width + x] = pattern.At(x, y).Dimmed(dimming);
            }
        }

        foreach (Marker marker in Markers)
        {
            for (int i = 0; i < MarkerCells * MarkerCells; i++)
                Fill(
                    TagCell(marker.Box, i % MarkerCells, i / MarkerCells),
                    new Solid(marker.Lit[i / MarkerCells, i % MarkerCells] ? Rgb8.White : Rgb8.Black)
                );
        }
        foreach (Patch patch in Strips.SelectMany(strip => strip.Patches))
            Fill(patch.Box, patch.Pattern);
        ulong word = tag.Encode();
        for (int bit = 0; bit < Tag.Bits; bit++)
        {
            var (column, row) = Tag.CellOf(bit);
            foreach (Box place in Tags)
                Fill(TagCell(place, column + 1 - (int)(word >> bit & 1), row), new Solid(Rgb8.Grey(Tag.Level)));
        }
    }

    private static Marker MakeMarker(Box box, int id)
    {
        using var dictionary = CvAruco.GetPredefinedDictionary(Markings);
        using var bits = new Mat();
        dictionary.GenerateImageMarker(id, MarkerCells, bits);
        bool[,] lit = new bool[MarkerCells, MarkerCells];
        for (int i = 0; i < lit.Length; i++)
            lit[i / MarkerCells, i % MarkerCells] = bits.At<byte>(i / MarkerCells, i % MarkerCells) == 0;
        return new(id, box, lit);
    }

    private PatchStrip MakeStrip(Box box, JsonField kind)
    {
        int side = PatchCells * Cell;
        Patch MakePatch(JsonField item, int i)
        {
            var (column, row) = box.Width > box.Height ? (i % 4, i / 4) : (i / 4, i % 4);
            string text = item.Text();
            Pattern pattern = Rgb8.Parse(text) is { } colour
                ? new Solid(colour)
                : new Halftone(int.Parse(text.Split('/')[0], CultureInfo.InvariantCulture));
            return new(new(box.X + column * side, box.Y + row * side, side, side), pattern);
        }

        return new([.. kind.Items(8, 8).Select(MakePatch)]);
    }
}
