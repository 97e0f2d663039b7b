using CaptureRig.Imaging;
using CaptureRig.Mattes.Floors;
using CaptureRig.Mattes.Lights;
using CaptureRig.Numerics;

namespace CaptureRig.Mattes;

/// <summary>Adds what becomes of a pixel, if anything, to a new row.</summary>
internal delegate void PixelChange(ObjectPixel pixel, int y, ReadOnlySpan<Lobe> lobes, MatteRow row);

/// <summary>
/// An environment matte: each pixel shows C = F + Σ T ⊙ (the backdrop, averaged over a footprint at a source).
/// All is linear light in which the monitor's white is 1.
/// </summary>
public sealed class Matte
{
    /// <summary>The note that says whose pixels it has, and its value for the camera's.</summary>
    internal const string ViewNote = "view",
        CameraView = "camera";

    /// <summary>In the camera's view, the note of how many of its pixels one of the backdrop's is.</summary>
    internal const string ZoomNote = "zoom";

    /// <summary>The note of the degrees by which the monitor leans clockwise in it.</summary>
    internal const string TiltNote = "tilt";

    /// <summary>The note that says how a table was removed, if one was; and its values.</summary>
    internal const string TableNote = "table",
        FoundTable = "found",
        CalibratedTable = "calibrated";

    internal Matte(int width, MatteRow[] rows)
    {
        Width = width;
        Rows = rows;
        Widest = new(rows.Max(row => row.Widest.X), rows.Max(row => row.Widest.Y), default);
    }

    /// <summary>Pixels across: the backdrop's, times the scale that it was solved at; or the photograph's.</summary>
    public int Width { get; }

    /// <summary>Pixels down.</summary>
    public int Height => Rows.Length;

    /// <summary>How it was shot and solved, as the file's header keeps it.</summary>
    public IReadOnlyDictionary<string, string> Notes { get; internal init; } = new Dictionary<string, string>();

    /// <summary>The names of the side screens whose reflections it has.</summary>
    public IReadOnlyList<string> SideNames => [.. Sides.Select(side => side.Screen.Name)];

    internal MatteRow[] Rows { get; }

    internal IReadOnlyList<SideLayer> Sides { get; init; } = [];

    /// <summary>The largest major and the largest minor axis of any footprint.</summary>
    internal Footprint Widest { get; }

    /// <summary>Whether its pixels have the self-check's error.</summary>
    internal bool HasError { get; init; }

    /// <summary>Whether it is fresh from the solver, with digits that are only noise. One from a file is saved as it is.</summary>
    internal bool IsUnrounded { get; init; }

    /// <summary>The least rectangle outside which all is clear; null if all is.</summary>
    internal Box? Bounds
    {
        get
        {
            Vector2[] ends =
            [
                .. from y in Enumerable.Range(0, Height)
                where Rows[y].Pixels.Length > 0
                from x in new[] { Rows[y].Pixels[0].X, Rows[y].Pixels[^1].X }
                select new Vector2(x, y),
            ];
            return ends.Length > 0 ? Box.Around(ends) : null;
        }
    }

    /// <summary>Reads a matte's OpenEXR file.</summary>
    public static Matte Load(string path) => MatteFile.Read(path);

    /// <summary>Writes one OpenEXR file, whole or not at all.</summary>
    public void Save(string path) => MatteFile.Write(this, path);

    /// <summary>Whether there is no object at a pixel, so that it shows its background unchanged.</summary>
    public bool IsClear(int x, int y) => Rows[y].Find(x) is null;

    /// <summary>F: the object's own light, premultiplied.</summary>
    public Vector3 Foreground(int x, int y) => Rows[y].Find(x)?.Foreground ?? default;

    /// <summary>A pixel's lobes, the brightest path first. An opaque pixel has none.</summary>
    public ReadOnlySpan<Lobe> Lobes(int x, int y) =>
        Rows[y].Find(x) is { } pixel ? Rows[y].LobesOf(pixel) : new[] { new Lobe(Vector3.One, new(x, y), default) };

    /// <summary>From 0 to 1: how well the lobes explain what was photographed.</summary>
    public float Confidence(int x, int y) => Rows[y].Find(x)?.Confidence ?? 1;

    /// <summary>The matte with the object's reflection and shadow on its stand faded.</summary>
    /// <param name="strength">1 keeps them as they were shot, and 0 drops them.</param>
    public Matte WithStand(float strength) => StandLayer.Fade(this, strength);

    /// <summary>The matte as if the rays that missed the backdrop had met one colour, and not the studio.</summary>
    /// <param name="colour">In linear light.</param>
    public Matte WithSurround(Vector3 colour) => Surround.Of(this).Paint(colour);

    /// <summary>The matte as if the background went on all around the object.</summary>
    public Matte WithBackgroundAround() => Surround.Of(this).ContinueBackground();

    /// <summary>
    /// The matte as if it had been shot between dark flags or lit strips, which only the glass sees. Rays that missed
    /// the backdrop see them too, unless a surround has been given first.
    /// </summary>
    /// <param name="light">Which of the two.</param>
    /// <param name="weight">From 0, for the thinnest edges, to 1.</param>
    /// <param name="softness">From 0, for the hardest edges, to 1.</param>
    public Matte WithLight(StudioLight light, float weight = 0.5f, float softness = 0.5f) =>
        new Lighting(light, weight, softness).Apply(MatteRows.Of(this), "The matte").ToMatte();

    /// <summary>The matte with a drawn shadow and reflection under it, unless it has those of a calibrated stand.</summary>
    /// <param name="shadow">From 0, for none, to 1.</param>
    /// <param name="reflection">Likewise.</param>
    public Matte WithFloor(float shadow, float reflection = 0)
    {
        var floor = new Floor(shadow, reflection) { IsConfined = true };
        var rows = MatteRows.Of(floor.ReplacesLayer(Notes) ? WithStand(0) : this);
        return (floor.Under(rows)?.AddTo(rows) ?? rows).ToMatte();
    }

    internal static Matte Build(int width, int height, Action<int, MatteRow> fill, CancellationToken cancel = default)
    {
        var rows = new MatteRow[height];
        Cores.For(
            height,
            y =>
            {
                fill(y, rows[y] = new());
                rows[y].Trim();
            },
            cancel: cancel
        );
        return new(width, rows);
    }

    /// <summary>A matte with some rows made anew. The others are shared.</summary>
    internal Matte Change(Func<int, bool> isChanged, PixelChange change)
    {
        MatteRow[] rows = [.. Rows];
        Cores.Rows(Height, y =>
        {
            if (Rows[y].Pixels.IsEmpty || !isChanged(y))
                return;
            rows[y] = new();
            foreach (ObjectPixel pixel in Rows[y].Pixels)
                change(pixel, y, Rows[y].LobesOf(pixel), rows[y]);
            rows[y].Trim();
        });
        return new(Width, rows)
        {
            Notes = Notes,
            HasError = HasError,
            IsUnrounded = IsUnrounded,
            Sides = Sides,
        };
    }

    /// <summary>The same pixels, with whichever of these are given.</summary>
    internal Matte With(
        IReadOnlyDictionary<string, string>? notes = null,
        bool? hasError = null,
        bool? isUnrounded = null,
        IReadOnlyList<SideLayer>? sides = null
    ) =>
        new(Width, Rows)
        {
            Notes = notes ?? Notes,
            HasError = hasError ?? HasError,
            IsUnrounded = isUnrounded ?? IsUnrounded,
            Sides = sides ?? Sides,
        };

    internal Matte Noting(string note, string value) =>
        With(notes: new Dictionary<string, string>(Notes) { [note] = value });

    internal static Vector3 Total(ReadOnlySpan<Lobe> lobes)
    {
        Vector3 sum = default;
        foreach (ref readonly Lobe lobe in lobes)
            sum += lobe.Transmittance;
        return sum;
    }

    /// <summary>The lobe of a path that carries a channel, or else any lobe of that path.</summary>
    internal static Lobe? Carrier(ReadOnlySpan<Lobe> lobes, int path, int channel)
    {
        Lobe? found = null;
        foreach (ref readonly Lobe lobe in lobes)
        {
            if (lobe.Path == path && (found is null || lobe.Transmittance[channel] > 0))
                found = lobe;
        }
        return found;
    }

    internal Vector3 Transmittance(int x, int y) =>
        Rows[y].Find(x) is { } pixel ? Total(Rows[y].LobesOf(pixel)) : Vector3.One;

    /// <summary>
    /// The confusion map: where green comes from along the brightest path. Null where the object is opaque.
    /// </summary>
    internal Vector2? Source(int x, int y) =>
        Rows[y].Find(x) is { } pixel ? Carrier(Rows[y].LobesOf(pixel), 0, 1)?.Source : new(x, y);
}
