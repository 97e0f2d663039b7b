using CaptureRig.Mattes;

namespace CaptureRig.Solving.Sides;

/// <summary>Brings a side's lobes from the grid that they were fitted on to the finished matte's pixels.</summary>
internal static class SidePlacing
{
    /// <summary>Times a lobe's footprint: a neighbour whose source is nearer than this looks along the same path.</summary>
    private const float SamePath = 6;

    public static MatteRow[] On(Matte matte, Framing framing, MatteRow[] coarse)
    {
        ReadOnlySpan<Lobe> At(int x, int y)
        {
            MatteRow row = coarse[Math.Clamp(y, 0, coarse.Length - 1)];
            return row.Find(x) is { } pixel ? row.LobesOf(pixel) : [];
        }

        void Fill(int y, MatteRow row)
        {
            Span<Lobe> lobes = stackalloc Lobe[SideLayer.MostLobes];
            foreach (ObjectPixel pixel in matte.Rows[y].Pixels)
            {
                Vector2 place =
                    (new Vector2(pixel.X - framing.Window.X, y - framing.Window.Y) + new Vector2(0.5f)) / framing.Step
                    - new Vector2(0.5f);
                var (left, top) = ((int)MathF.Floor(place.X), (int)MathF.Floor(place.Y));
                var blend = new Blend(At((int)MathF.Round(place.X), (int)MathF.Round(place.Y)));
                for (int corner = 0; corner < 4; corner++)
                {
                    var (column, line) = (left + corner % 2, top + corner / 2);
                    blend.Add(At(column, line), (1 - Math.Abs(place.X - column)) * (1 - Math.Abs(place.Y - line)));
                }
                if (blend.Result(lobes) is > 0 and var count)
                    row.Add(pixel.X, default, 1, lobes[..count]);
            }
        }

        return Matte.Build(matte.Width, matte.Height, Fill).Rows;
    }

    /// <summary>The nearest pixel's lobes, with the light of all four around, and the main source between those that agree.</summary>
    private ref struct Blend(ReadOnlySpan<Lobe> nearest)
    {
        private readonly ReadOnlySpan<Lobe> nearest = nearest;
        private Vector3 light;
        private Vector2 sources;
        private float agreeing;

        public void Add(ReadOnlySpan<Lobe> lobes, float weight)
        {
            light += weight * Matte.Total(lobes);
            if (
                lobes.IsEmpty
                || nearest.IsEmpty
                || Vector2.Distance(lobes[0].Source, nearest[0].Source) > SamePath * (1 + nearest[0].Footprint.Major)
            )
                return;
            sources += weight * lobes[0].Source;
            agreeing += weight;
        }

        public readonly int Result(Span<Lobe> lobes)
        {
            Vector3 gain = light / Vector3.Max(Matte.Total(nearest), new(1e-6f));
            for (int n = 0; n < nearest.Length; n++)
                lobes[n] = nearest[n] with
                {
                    Transmittance = nearest[n].Transmittance * gain,
                    Source = n == 0 ? sources / agreeing : nearest[n].Source,
                };
            return nearest.Length;
        }
    }
}
