using System.Runtime.InteropServices;

namespace CaptureRig.Mattes;

/// <summary>A pixel that the object touches.</summary>
internal readonly record struct ObjectPixel(int X, Vector3 Foreground, float Confidence, int FirstLobe, int LobeCount);

/// <summary>
/// One row of a matte. Only the object's pixels are stored, left to right: the others are exactly clear.
/// </summary>
internal sealed class MatteRow
{
    private readonly List<ObjectPixel> pixels = [];
    private readonly List<Lobe> lobes = [];

    public ReadOnlySpan<ObjectPixel> Pixels => CollectionsMarshal.AsSpan(pixels);

    public ReadOnlySpan<Lobe> AllLobes => CollectionsMarshal.AsSpan(lobes);

    public Vector2 Widest { get; private set; }

    public ReadOnlySpan<Lobe> LobesOf(scoped in ObjectPixel pixel) => AllLobes.Slice(pixel.FirstLobe, pixel.LobeCount);

    public void Add(int x, Vector3 foreground, float confidence, params ReadOnlySpan<Lobe> paths)
    {
        pixels.Add(new(x, foreground, confidence, lobes.Count, paths.Length));
        lobes.AddRange(paths);
        foreach (ref readonly Lobe lobe in paths)
            Widest = Vector2.Max(Widest, new(lobe.Footprint.Major, lobe.Footprint.Minor));
    }

    public void ScaleForeground(float scale)
    {
        foreach (ref ObjectPixel pixel in CollectionsMarshal.AsSpan(pixels))
            pixel = pixel with { Foreground = pixel.Foreground * scale };
    }

    public MatteRow Trim()
    {
        pixels.TrimExcess();
        lobes.TrimExcess();
        return this;
    }

    /// <summary>The pixel at <paramref name="x"/>, or null if it is clear.</summary>
    public ObjectPixel? Find(int x) => Pixels.BinarySearch(new Column(x)) is var at and >= 0 ? pixels[at] : null;

    private readonly struct Column(int x) : IComparable<ObjectPixel>
    {
        public int CompareTo(ObjectPixel other) => x - other.X;
    }
}
