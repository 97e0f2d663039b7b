using CaptureRig.Numerics;

namespace CaptureRig.Mattes;

/// <summary>The object's reflection and shadow on its stand: pixels that tint and light what is behind them.</summary>
internal static class StandLayer
{
    public static Matte Fade(Matte matte, float strength)
    {
        if (strength is not (>= 0 and <= 1))
            throw new CaptureRigException("The strength of the stand's layer must be from 0 to 1.");
        void Change(ObjectPixel pixel, int y, ReadOnlySpan<Lobe> lobes, MatteRow row)
        {
            if (pixel.OnStand)
                AddFaded(pixel, y, lobes, row, strength);
            else if (pixel.Seam.Exists && Seam.Part(pixel, lobes) is var (bare, bareLobes, light, opacity))
                Seam.Join(row, bare, bareLobes, strength * light, strength * opacity);
            else
                row.Add(pixel, lobes);
        }

        return matte.Change(y => strength < 1 && IsIn(matte.Rows[y]), Change);
    }

    public static void AddFaded(in ObjectPixel pixel, int y, ReadOnlySpan<Lobe> lobes, MatteRow row, float strength) =>
        row.AddOnStand(pixel.X, y, pixel.Foreground * strength, (Vector3.One - Matte.Total(lobes)) * strength);

    /// <summary>
    /// Lets a row's last pixel see a layer wherever it sees straight past the object. Otherwise a bright seam would lie
    /// between the two.
    /// </summary>
    /// <param name="row">The row.</param>
    /// <param name="y">Its place.</param>
    /// <param name="light">What the layer adds there.</param>
    /// <param name="opacity">What it hides.</param>
    /// <param name="slack">Pixels by which a ray may stray and still be unbent.</param>
    public static void PutBehindLast(MatteRow row, int y, Vector3 light, Vector3 opacity, float slack)
    {
        const float Bent = 4;
        ref ObjectPixel pixel = ref row.PixelsToChange[^1];
        foreach (ref Lobe lobe in row.LobesToChange(pixel))
        {
            float unbent = 1 - Ease.Between(slack, Bent * slack, Vector2.Distance(lobe.Source, new(pixel.X, y)));
            pixel = pixel with { Foreground = pixel.Foreground + unbent * light * lobe.Transmittance };
            lobe = lobe with { Transmittance = lobe.Transmittance * (Vector3.One - unbent * opacity) };
        }
    }

    public static bool IsIn(MatteRow row)
    {
        foreach (ref readonly ObjectPixel pixel in row.Pixels)
        {
            if (pixel.OnStand || pixel.Seam.Exists)
                return true;
        }
        return false;
    }
}
