namespace CaptureRig.Compositing;

/// <summary>A picture whose pixels have moved. The nearer hides the further, and a gap is filled from its further side.</summary>
internal static class ShiftedView
{
    /// <summary>For each pixel of the view, the picture's pixel that is seen there.</summary>
    public static int[] Of(int width, float[] depths, Func<int, Vector2> shift)
    {
        var size = new Vector2(width, depths.Length / width);
        int? IndexOf(Vector2 at) =>
            Vector2.Round(at) is var whole
            && Vector2.GreaterThanOrEqualAll(whole, default)
            && Vector2.LessThanAll(whole, size)
                ? (int)whole.Y * width + (int)whole.X
                : null;
        Vector2 PlaceOf(int pixel) => new(pixel % width, pixel / width);
        int[] landed = new int[depths.Length];
        Array.Fill(landed, -1);
        for (int pixel = 0; pixel < depths.Length; pixel++)
        {
            if (
                IndexOf(PlaceOf(pixel) + shift(pixel)) is { } to
                && (landed[to] < 0 || depths[pixel] < depths[landed[to]])
            )
                landed[to] = pixel;
        }

        int FirstFrom(int hole, Vector2 step)
        {
            for (Vector2 at = PlaceOf(hole); IndexOf(at += step) is { } pixel; )
            {
                if (landed[pixel] >= 0)
                    return landed[pixel];
            }
            return hole;
        }

        int Uncovered(int hole)
        {
            Vector2 step = Vector2.Normalize(shift(hole));
            var (ahead, behind) = (FirstFrom(hole, step), FirstFrom(hole, -step));
            return depths[ahead] > depths[behind] ? ahead : behind;
        }

        return [.. landed.Select((from, pixel) => from >= 0 ? from : Uncovered(pixel))];
    }
}
