using System.Runtime.CompilerServices;
using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Developing.Flaws;

/// <summary>
/// Pixels of a sensor that read light where there is none. A glint came through the lens, and so is blurred and about
/// white; a hot pixel is sharper than any lens, or has the one colour of its filter.
/// </summary>
/// <param name="Places">In the photograph.</param>
/// <param name="Size">The photograph's. One that was stored on its side has them elsewhere, and is left alone.</param>
internal sealed record HotPixels(IReadOnlyList<(int X, int Y)> Places, (int Width, int Height) Size)
{
    /// <summary>Pixels over which demosaicing and JPEG spread one, and to the ring that it is judged against.</summary>
    private const int Spread = 2,
        Ring = Spread + 1;

    /// <summary>Of the scale: how far its brightness stands above all of the ring.</summary>
    private const float LeastRise = 0.06f;

    /// <summary>Of the sensor's range. Sharpened noise comes near to this.</summary>
    private const float Faintest = 0.04f;

    /// <summary>Of its light: what a lens leaves at least in the four nearest pixels.</summary>
    private const float LeastBlur = 0.2f;

    /// <summary>How many times its strongest channel is the next, if it has one colour.</summary>
    private const float OneColour = 2.5f;

    /// <summary>More such points are the object's own: glitter, or a cut stone's fire.</summary>
    private const int Most = 200;

    private static readonly (int X, int Y)[] Around =
    [
        .. new Box(0, 0, 1, 1)
            .Grow(Ring)
            .Pixels()
            .Except(new Box(0, 0, 1, 1).Grow(Spread).Pixels())
            .Select(at => ((int)at.X, (int)at.Y)),
    ];

    /// <summary>Null if there are none.</summary>
    /// <param name="dark">A photograph of the dark frame.</param>
    /// <param name="area">Where to look.</param>
    /// <param name="counts">Which places in that area to heed.</param>
    [MethodImpl(Kernel.Hot)]
    public static HotPixels? Find(Photograph dark, Box area, Func<Vector2, bool> counts)
    {
        area = area.Within(dark.Width, dark.Height).Grow(-Ring);
        float[] row = new float[Math.Max(0, area.Width) + 2 * Ring + Vector<float>.Count];
        List<(int, int)> places = [];
        for (int y = area.Y; y < area.Bottom && places.Count <= Most; y++)
        {
            dark.ReadBrightness(area.X - Ring, y, row.AsSpan(..^Vector<float>.Count));
            for (int first = 0; first < area.Width; first += Vector<float>.Count)
            {
                Vector<float> beside = Vector.MaxNative(new(row, first), new Vector<float>(row, first + 2 * Ring));
                Vector<float> rises = new Vector<float>(row, first + Ring) - beside;
                if (!Vector.GreaterThanAny(rises, new(LeastRise)))
                    continue;
                for (int lane = 0; lane < Math.Min(Vector<float>.Count, area.Width - first); lane++)
                {
                    int x = area.X + first + lane;
                    if (rises[lane] > LeastRise && IsHot(dark, x, y) && counts(new(x, y)))
                        places.Add((x, y));
                }
            }
        }
        return places.Count is > 0 and <= Most ? new(places, (dark.Width, dark.Height)) : null;
    }

    /// <summary>
    /// Whether they are the sensor's. Those lie anywhere, and so many are before the clear backdrop; small glints can
    /// look just like them, but lie only on the object.
    /// </summary>
    /// <param name="bright">A photograph of an even, bright backdrop.</param>
    /// <param name="clear">Its usual brightness there, as a code.</param>
    public bool AreScattered(Photograph bright, float clear)
    {
        // Codes, as shares of the usual one: what vignetting leaves, and what moiré changes within a few pixels.
        const float Dimmest = 0.8f,
            Even = 0.06f;
        const int Parts = 4;
        bool IsOnClear((int X, int Y) place)
        {
            float CodeAt(int dx, int dy) =>
                Photograph.BrightnessOf(
                    bright.CodeAt(
                        Math.Clamp(place.X + dx, 0, bright.Width - 1),
                        Math.Clamp(place.Y + dy, 0, bright.Height - 1)
                    )
                );
            float[] codes =
            [
                .. from far in new[] { 2, 3, 5 } from at in Around select CodeAt(far * at.X, far * at.Y) / clear,
            ];
            return codes.Min() > Dimmest && codes.Quantile(0.97) - codes.Quantile(0.03) < 2 * Even;
        }

        return (bright.Width, bright.Height) != Size || Parts * Places.Count(IsOnClear) >= Places.Count;
    }

    /// <summary>Takes a photograph over, and gives one in which they are painted over from the pixels around them.</summary>
    public Photograph Healed(Photograph photograph)
    {
        if ((photograph.Width, photograph.Height) != Size)
            return photograph;
        Photograph own = photograph.Unshared();
        foreach (var (x, y) in Places)
        {
            foreach (Vector2 offset in new Box(0, 0, 1, 1).Grow(Spread).Pixels())
                own.SetCode(x + (int)offset.X, y + (int)offset.Y, Bridged(own, x, y, offset));
        }
        return own;
    }

    /// <summary>Between the ring's two sides, along the row and along the column.</summary>
    private static Vector3 Bridged(Photograph photo, int x, int y, Vector2 offset)
    {
        Vector2 share = (offset + new Vector2(Ring)) / (2 * Ring);
        var (column, row) = (x + (int)offset.X, y + (int)offset.Y);
        Vector3 across = Vector3.Lerp(photo.CodeAt(x - Ring, row), photo.CodeAt(x + Ring, row), share.X);
        Vector3 down = Vector3.Lerp(photo.CodeAt(column, y - Ring), photo.CodeAt(column, y + Ring), share.Y);
        return (across + down) / 2;
    }

    private static bool IsHot(Photograph photo, int x, int y)
    {
        float BrightnessAt(int dx, int dy) => Photograph.BrightnessOf(photo.CodeAt(x + dx, y + dy));
        float own = BrightnessAt(0, 0);
        if (Around.Any(at => BrightnessAt(at.X, at.Y) > own - LeastRise))
            return false;
        if (Enumerable.Range(0, 9).Any(n => BrightnessAt(n % 3 - 1, n / 3 - 1) > own))
            return false;
        Vector3 LightAt(int dx, int dy) => photo.Nominal.At(photo.CodeAt(x + dx, y + dy));
        Vector3 ground = Around.Select(at => LightAt(at.X, at.Y)).Median();
        Vector3 excess = (LightAt(0, 0) - ground).Positive();
        Vector3 beside = (LightAt(-1, 0) + LightAt(1, 0) + LightAt(0, -1) + LightAt(0, 1)) / 4 - ground;
        float second = Vector3.Sum(excess) - excess.Largest() - excess.Smallest();
        bool isOfSensor = beside.Mean() < LeastBlur * excess.Mean() || excess.Largest() > OneColour * second;
        return isOfSensor && excess.Largest() > Faintest;
    }
}
