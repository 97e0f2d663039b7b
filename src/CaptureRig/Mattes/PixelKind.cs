using CaptureRig.Imaging;

namespace CaptureRig.Mattes;

/// <summary>What a pixel of a matte is. The numbers are those of its file's channel <c>kind.Y</c>.</summary>
internal enum PixelKind : byte
{
    /// <summary>No object is there. Among a row's pixels it is one that has yet to be decided.</summary>
    Clear = 0,

    /// <summary>Nothing of the backdrop reaches it.</summary>
    Opaque = 1,

    /// <summary>The backdrop lights it, but no picture comes through: paper, frost, rough metal.</summary>
    Scattering = 2,

    /// <summary>It shows the backdrop through a few sharp lobes: glass, liquid, polished metal.</summary>
    Sharp = 3,

    /// <summary>A highlight took the camera past the top of its scale, so what is behind it was not measured.</summary>
    Clipped = 4,
}

/// <summary>Decides what each pixel of a matte is, for a new one and for one whose file does not say.</summary>
/// <param name="BackdropWidth">In the matte's pixels.</param>
/// <param name="Ceiling">The light at which the camera clipped, in units of the monitor's white.</param>
internal readonly record struct PixelKinds(float BackdropWidth, float Ceiling)
{
    /// <summary>For a matte that does not say: the monitor's white is usually a third of a stop under clipping.</summary>
    public const float UsualCeiling = 1.2f;

    /// <summary>Of the backdrop's width. A lobe that is at least this wide both ways shows no picture.</summary>
    private const float Wide = 0.008f;

    /// <summary>Of white: the own light of the faintest highlight. And the share of the ceiling that is taken for it.</summary>
    private const float FaintestHighlight = 0.1f,
        NearCeiling = 0.96f;

    /// <summary>What is left of a clipped pixel's confidence.</summary>
    private const float ClippedConfidence = 0.25f;

    public static bool IsClipped(Vector3 own, Vector3 through, float ceiling) =>
        own.Largest() > FaintestHighlight && (own + through).Largest() > NearCeiling * ceiling;

    public PixelKind Of(Vector3 foreground, ReadOnlySpan<Lobe> lobes)
    {
        Vector3 total = Matte.Total(lobes);
        if (IsClipped(foreground, total, Ceiling))
            return PixelKind.Clipped;
        float scattered = 0;
        foreach (ref readonly Lobe lobe in lobes)
            scattered += lobe.Footprint.Minor > Wide * BackdropWidth ? lobe.Transmittance.Mean() : 0;
        return lobes.IsEmpty ? PixelKind.Opaque
            : 2 * scattered > total.Mean() ? PixelKind.Scattering
            : PixelKind.Sharp;
    }

    /// <summary>A solved matte, with its pixels' kinds.</summary>
    public MatteRows Marked(MatteRows matte)
    {
        PixelKinds kinds = this;
        return matte.Edit(
            (_, row) =>
            {
                foreach (ref ObjectPixel pixel in row.PixelsToChange)
                {
                    PixelKind kind = kinds.Of(pixel.Foreground, row.LobesOf(pixel));
                    pixel = pixel with
                    {
                        Kind = kind,
                        Confidence = pixel.Confidence * (kind == PixelKind.Clipped ? ClippedConfidence : 1),
                    };
                }
            }
        );
    }
}
