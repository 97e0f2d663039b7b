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
            else
                row.Add(pixel, lobes);
        }

        return matte.Change(y => strength < 1 && IsIn(matte.Rows[y]), Change);
    }

    public static void AddFaded(in ObjectPixel pixel, int y, ReadOnlySpan<Lobe> lobes, MatteRow row, float strength) =>
        row.AddOnStand(pixel.X, y, pixel.Foreground * strength, (Vector3.One - Matte.Total(lobes)) * strength);

    public static bool IsIn(MatteRow row)
    {
        foreach (ref readonly ObjectPixel pixel in row.Pixels)
        {
            if (pixel.OnStand)
                return true;
        }
        return false;
    }
}
