using CaptureRig.Imaging;

namespace CaptureRig.Mattes;

/// <summary>
/// A pixel of the outline is part object and part the stand's layer. It holds the two together, so that it is drawn as
/// any other; this is what it takes to part them again.
/// </summary>
/// <param name="Past">The share, in 255ths, that looks straight past the object. That is its last lobe.</param>
/// <param name="Lent">The share of its own light that is the layer's, likewise.</param>
internal readonly record struct Seam(byte Past, byte Lent)
{
    public bool Exists => Past > 0;

    /// <summary>Adds a pixel of the object with the layer behind it.</summary>
    /// <param name="row">Where to.</param>
    /// <param name="pixel">Without the layer.</param>
    /// <param name="lobes">Its lobes, of which the last looks straight past the object.</param>
    /// <param name="light">What the layer adds there.</param>
    /// <param name="opacity">What it hides.</param>
    public static void Join(
        MatteRow row,
        in ObjectPixel pixel,
        ReadOnlySpan<Lobe> lobes,
        Vector3 light,
        Vector3 opacity
    )
    {
        static byte Share(float share) => (byte)MathF.Round(byte.MaxValue * Math.Clamp(share, 0, 1));
        float past = lobes[^1].Transmittance.Y;
        Vector3 own = pixel.Foreground + past * light;
        float lent = own.Mean() > 0 ? past * light.Mean() / own.Mean() : 0;
        Seam seam = light == default && opacity == default ? default : new(Share(past), Share(lent));
        row.Add(pixel with { Foreground = own, Seam = seam }, lobes);
        ref Lobe last = ref row.LobesToChange(row.Pixels[^1])[^1];
        last = last with { Transmittance = last.Transmittance * (Vector3.One - opacity) };
    }

    /// <summary>What <see cref="Join"/> was given.</summary>
    public static (ObjectPixel Pixel, Lobe[] Lobes, Vector3 Light, Vector3 Opacity) Part(
        in ObjectPixel pixel,
        ReadOnlySpan<Lobe> lobes
    )
    {
        float past = pixel.Seam.Past / (float)byte.MaxValue;
        Vector3 lent = pixel.Foreground * pixel.Seam.Lent / byte.MaxValue;
        return (
            pixel with
            {
                Foreground = pixel.Foreground - lent,
                Seam = default,
            },
            [.. lobes[..^1], lobes[^1] with { Transmittance = new(past) }],
            lent / past,
            Vector3.One - lobes[^1].Transmittance / past
        );
    }
}
