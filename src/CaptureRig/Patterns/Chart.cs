using CaptureRig.Imaging;

namespace CaptureRig.Patterns;

/// <summary>
/// Which colours a chart shows. Their mean light differs too, which shows whether a camera's tone follows the
/// surroundings.
/// </summary>
internal enum ChartKind
{
    /// <summary>The monitor's whole range.</summary>
    Vivid,

    /// <summary>Dark glass, and an object's own colours in a dim room.</summary>
    Dark,

    /// <summary>Greys and tints, in which a cast is seen soonest.</summary>
    Pale,

    /// <summary>Large fields of colour on white, as bottles stand in the white frame.</summary>
    Fields,
}

/// <summary>
/// Squares of known colours, from which a camera's colour is measured. Neighbours are far apart in colour, so that
/// whatever part an object hides, the rest still covers the range. It is plain arithmetic, the same on every machine.
/// </summary>
/// <param name="Kind">Its colours.</param>
/// <param name="Side">Of a square, in backdrop pixels.</param>
/// <param name="Columns">Squares to a row, counting one that the backdrop's edge cuts.</param>
internal sealed record Chart(ChartKind Kind, int Side, int Columns) : Pattern
{
    /// <summary>Backdrop pixels. A smaller square has no middle that is free of blur, halos and JPEG's coarse colour.</summary>
    private const int SmallestSide = 20;

    private const int MostAlongLongerSide = 30;

    /// <summary>Squares along the side of a field, and from one field to the next.</summary>
    private const int FieldSide = 3,
        FieldPitch = 4;

    /// <summary>In the pale chart, one square in so many is grey, and one in so many is chequered.</summary>
    private const int GreyEvery = 4,
        ChequeredEvery = 7;

    public override string Label => $"chart-{(int)Kind + 1}";

    public static IEnumerable<Chart> For(Box backdrop)
    {
        int side = Math.Max(SmallestSide, Math.Max(backdrop.Width, backdrop.Height) / MostAlongLongerSide);
        return Enum.GetValues<ChartKind>().Select(kind => new Chart(kind, side, (backdrop.Width + side - 1) / side));
    }

    public override Rgb8 At(int x, int y) =>
        IsHalftoneAt(x, y) && (x + y) % 2 == 0 ? Rgb8.Black : ColourOf(x / Side, y / Side);

    /// <summary>
    /// A chequer of single pixels gives half of its grey's light. It is the finest pattern that a monitor can show, so
    /// the lens blends it before the camera's processing can get at it.
    /// </summary>
    public override bool IsHalftoneAt(int x, int y) =>
        Kind == ChartKind.Pale && (y / Side * Columns + x / Side) % ChequeredEvery == 0;

    private Rgb8 ColourOf(int column, int row)
    {
        int square = row * Columns + column;
        return Kind switch
        {
            ChartKind.Vivid => Between(-20, 275, Scatter(square)),
            ChartKind.Dark => Between(-10, 140, Scatter(square + 1000)),
            ChartKind.Pale => Pale(square),
            _ => Field(column, row),
        };
    }

    /// <summary>The nth of a run of points that cover the unit cube evenly (Roberts' R3).</summary>
    private static Vector3 Scatter(int n)
    {
        float Share(double step) => (float)((0.5 + n * step) % 1);
        return new(Share(0.8191725133961645), Share(0.6710436067037893), Share(0.5497004779019703));
    }

    /// <summary>A range past 0..255 puts some colours on the faces of the monitor's gamut.</summary>
    private static Rgb8 Between(int least, int most, Vector3 shares)
    {
        byte Code(float share) => (byte)Math.Clamp(least + (int)(share * (double)(most - least)), 0, 255);
        return new(Code(shares.X), Code(shares.Y), Code(shares.Z));
    }

    private static Rgb8 Pale(int square)
    {
        const int Tint = 45;
        Vector3 shares = Scatter(square + 2000);
        if (square % ChequeredEvery == 0)
            return Rgb8.Grey(Between(90, 320, shares).R);
        if (square % GreyEvery == 0)
            return Rgb8.Grey(Between(0, 270, shares).R);
        int level = Between(130, 250, Scatter(3 * square + 3000)).G;
        return Between(level - Tint, level + Tint, shares);
    }

    private Rgb8 Field(int column, int row)
    {
        // Each row of fields is moved along, so that no upright object hides only fields or only white.
        int moved = column + row / FieldPitch;
        if (moved % FieldPitch >= FieldSide || row % FieldPitch >= FieldSide)
            return Rgb8.White;
        return Between(10, 245, Scatter(row / FieldPitch * Columns + moved / FieldPitch + 4000));
    }
}
