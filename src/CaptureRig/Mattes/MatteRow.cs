using System.Runtime.InteropServices;
using CaptureRig.Imaging;

namespace CaptureRig.Mattes;

/// <summary>A pixel that the object touches.</summary>
/// <param name="X">Its column.</param>
/// <param name="Foreground">Its own light.</param>
/// <param name="Confidence">From 0 to 1.</param>
/// <param name="FirstLobe">Where its lobes start among the row's.</param>
/// <param name="LobeCount">How many it has.</param>
/// <param name="OnStand">Whether it holds only the object's reflection or shadow on the stand.</param>
/// <param name="Seam">At the object's outline, the part that the stand's layer has in it.</param>
/// <param name="Kind">What it is.</param>
/// <param name="Error">How far the self-check's prediction was from its photograph, in sRGB units of 0 to 1.</param>
/// <param name="IsKindDerived">Whether that was worked out on opening a file that does not say, and so is not to be stored.</param>
internal readonly record struct ObjectPixel(
    int X,
    Vector3 Foreground,
    float Confidence,
    int FirstLobe,
    byte LobeCount,
    bool OnStand = false,
    Seam Seam = default,
    PixelKind Kind = default,
    Half Error = default,
    bool IsKindDerived = false
)
{
    /// <summary>Whether it shows no picture of the backdrop.</summary>
    public bool IsMatt =>
        Kind is PixelKind.Opaque or PixelKind.Scattering || (Kind == PixelKind.Clear && LobeCount == 0);
}

/// <summary>
/// One row of a matte. Only the object's pixels are stored, left to right: the others are exactly clear.
/// </summary>
internal sealed class MatteRow
{
    private List<ObjectPixel> pixels = [];
    private List<Lobe> lobes = [];

    public ReadOnlySpan<ObjectPixel> Pixels => CollectionsMarshal.AsSpan(pixels);

    public ReadOnlySpan<Lobe> AllLobes => CollectionsMarshal.AsSpan(lobes);

    public Vector2 Widest { get; private set; }

    public ReadOnlySpan<Lobe> LobesOf(scoped in ObjectPixel pixel) => AllLobes.Slice(pixel.FirstLobe, pixel.LobeCount);

    public Span<ObjectPixel> PixelsToChange => CollectionsMarshal.AsSpan(pixels);

    public Span<Lobe> LobesToChange(scoped in ObjectPixel pixel) =>
        CollectionsMarshal.AsSpan(lobes).Slice(pixel.FirstLobe, pixel.LobeCount);

    /// <summary>Whether the object itself is at a pixel. A matte reaches a little past it, and there lets all through.</summary>
    /// <param name="pixel">One of this row's.</param>
    /// <param name="y">The row's.</param>
    /// <param name="slack">Pixels by which a ray may stray and still be unbent.</param>
    public bool IsSubstance(in ObjectPixel pixel, int y, float slack = 1)
    {
        const float NearlyAll = 0.95f;
        ReadOnlySpan<Lobe> paths = LobesOf(pixel);
        bool isUnbent =
            Matte.Carrier(paths, 0, 1) is { } main && Vector2.Distance(main.Source, new(pixel.X, y)) < slack;
        return !pixel.OnStand && !(isUnbent && Matte.Total(paths).Mean() > NearlyAll);
    }

    public void Add(int x, Vector3 foreground, float confidence, params ReadOnlySpan<Lobe> paths) =>
        Add(new ObjectPixel(x, foreground, confidence, 0, 0), paths);

    /// <summary>Adds another row's pixel, with these lobes.</summary>
    public void Add(in ObjectPixel pixel, ReadOnlySpan<Lobe> paths)
    {
        pixels.Add(pixel with { FirstLobe = lobes.Count, LobeCount = (byte)paths.Length });
        foreach (ref readonly Lobe lobe in paths)
        {
            lobes.Add(lobe);
            Widest = Vector2.MaxNative(Widest, new(lobe.Footprint.Major, lobe.Footprint.Minor));
        }
    }

    /// <summary>Adds a pixel of the stand's layer, unless it changes nothing. It bends no light.</summary>
    public void AddOnStand(int x, int y, Vector3 light, Vector3 opacity)
    {
        if (light != default || opacity != default)
            Add(new(x, light, 1, 0, 1, OnStand: true), [new(Vector3.One - opacity, new(x, y), default)]);
    }

    /// <summary>Gives each pixel another own light.</summary>
    public void Relight(Func<ObjectPixel, Vector3> light)
    {
        foreach (ref ObjectPixel pixel in PixelsToChange)
            pixel = pixel with { Foreground = light(pixel) };
    }

    /// <summary>Moves the pixels along the row, and their sources by the whole of <paramref name="by"/>.</summary>
    public void Move(Vector2 by)
    {
        foreach (ref ObjectPixel pixel in PixelsToChange)
            pixel = pixel with { X = pixel.X + (int)by.X };
        foreach (ref Lobe lobe in CollectionsMarshal.AsSpan(lobes))
            lobe = lobe with { Source = lobe.Source + by };
    }

    public void Clear()
    {
        pixels.Clear();
        lobes.Clear();
        Widest = default;
    }

    /// <summary>Makes this empty row the same as another.</summary>
    public void CopyFrom(MatteRow other)
    {
        pixels.AddRange(other.Pixels);
        lobes.AddRange(other.AllLobes);
        Widest = other.Widest;
    }

    /// <summary>A copy that takes no more memory than it needs.</summary>
    public MatteRow Copy() =>
        new()
        {
            pixels = [.. Pixels],
            lobes = [.. AllLobes],
            Widest = Widest,
        };

    /// <summary>The same of the pixels from column 0 up to another.</summary>
    public MatteRow CopyWithin(int width)
    {
        MatteRow copy = Copy();
        if (pixels is [] || (pixels[0].X >= 0 && pixels[^1].X < width))
            return copy;
        copy.pixels.RemoveAll(pixel => (uint)pixel.X >= width);
        var kept = new MatteRow();
        foreach (ObjectPixel pixel in copy.Pixels)
            kept.Add(pixel, LobesOf(pixel));
        return kept.Trim();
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
