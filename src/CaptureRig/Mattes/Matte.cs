using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Mattes;

/// <summary>
/// An environment matte: each pixel shows C = F + Σ T ⊙ (the backdrop, averaged over a footprint at a source).
/// All is linear light in which the monitor's white is 1.
/// </summary>
public sealed class Matte
{
    internal Matte(int width, MatteRow[] rows)
    {
        Width = width;
        Rows = rows;
        Widest = new(rows.Max(row => row.Widest.X), rows.Max(row => row.Widest.Y), default);
    }

    /// <summary>Pixels across: the backdrop's, times the scale that it was solved at.</summary>
    public int Width { get; }

    /// <summary>Pixels down.</summary>
    public int Height => Rows.Length;

    /// <summary>How it was shot and solved, as the file's header keeps it.</summary>
    public IReadOnlyDictionary<string, string> Notes { get; internal set; } = new Dictionary<string, string>();

    internal MatteRow[] Rows { get; }

    /// <summary>The largest major and the largest minor axis of any footprint.</summary>
    internal Footprint Widest { get; }

    /// <summary>How far the self-check's prediction was from its photograph, in sRGB units of 0..1.</summary>
    internal Image? Error { get; set; }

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

    internal void ScaleForeground(float scale) => Array.ForEach(Rows, row => row.ScaleForeground(scale));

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
