using CaptureRig.Rigs;

namespace CaptureRig.Mattes;

/// <summary>What the object mirrors of one side screen.</summary>
/// <param name="Screen">That screen.</param>
/// <param name="Rows">
/// One for each of the matte's. Their pixels have no light of their own, and their lobes' sources and footprints are in
/// the screen's pixels.
/// </param>
internal sealed record SideLayer(SideScreen Screen, MatteRow[] Rows)
{
    public const int MostLobes = 2;

    /// <summary>
    /// A matte whose side screens all show its background, as if that were folded over at its edge. Their lobes become
    /// ordinary ones.
    /// </summary>
    public static Matte ContinueBackground(Matte matte)
    {
        if (matte.Sides.Count == 0)
            return matte;
        var size = new Vector2(matte.Width, matte.Height);
        void Add(ObjectPixel pixel, int y, ReadOnlySpan<Lobe> own, MatteRow row)
        {
            List<Lobe> mirrored = [];
            foreach (SideLayer side in matte.Sides)
            {
                foreach (Lobe lobe in side.LobesAt(pixel.X, y))
                    mirrored.Add(side.OnBackground(lobe, size));
            }
            row.Add(
                pixel,
                mirrored.Count == 0 || pixel.OnStand || pixel.Seam.Exists ? own : Brightest([.. own], mirrored)
            );
        }

        Matte continued = matte.Change(_ => true, Add);
        return continued.With(sides: []);
    }

    public ReadOnlySpan<Lobe> LobesAt(int x, int y) => Rows[y].Find(x) is { } pixel ? Rows[y].LobesOf(pixel) : [];

    /// <summary>As many paths as a pixel can have, the brightest first.</summary>
    private static Lobe[] Brightest(Lobe[] own, List<Lobe> mirrored) =>
        [
            .. own.GroupBy(lobe => lobe.Path)
                .Select(path => path.ToArray())
                .Concat(mirrored.Select(lobe => new[] { lobe }))
                .OrderByDescending(path => Vector3.Sum(Matte.Total(path)))
                .Take(Lobe.MostPaths)
                .SelectMany((path, n) => path.Select(lobe => lobe with { Path = n })),
        ];

    private Lobe OnBackground(Lobe lobe, Vector2 size)
    {
        var screen = new Vector2(Screen.Width, Screen.Height);
        Vector2 flip = Screen.Place is SidePlace.Left or SidePlace.Right ? new(-1, 1) : new(1, -1);
        // The background fills the screen, cut at its middle to that shape.
        float scale = Math.Min(size.X / screen.X, size.Y / screen.Y);
        Vector2 source = (size - Vector2.One) / 2 + flip * scale * (lobe.Source - (screen - Vector2.One) / 2);
        var (major, minor, axis) = lobe.Footprint;
        return new(lobe.Transmittance, source, new(major * scale, minor * scale, axis * flip));
    }
}
