using System.Runtime.CompilerServices;

namespace CaptureRig.Developing;

/// <summary>
/// The knots of a <see cref="ColourTable"/>: a quadratic spline over red less green, blue less green, and brightness.
/// The first two are shares of the brightness, so dark glass gets as many knots as pale glass does.
/// </summary>
internal static class ColourLattice
{
    /// <summary>Knots along each axis of hue and saturation, and along brightness.</summary>
    public const int Tints = 11,
        Levels = 7;

    public const int Count = Tints * Tints * Levels;

    /// <summary>The knots that bear on one colour, and how far apart their indices can be.</summary>
    public const int Support = 27,
        Reach = 2 * (Tints * Levels + Levels + 1);

    /// <summary>Of the mean. It keeps the root from magnifying the noise of a channel that is nearly black.</summary>
    private const float Lift = 0.01f;

    /// <summary>For each axis, the knots along it and the step from one's index to the next's.</summary>
    public static IReadOnlyList<(int Knots, int Step)> Axes { get; } =
    [(Tints, Tints * Levels), (Tints, Levels), (Levels, 1)];

    /// <summary>
    /// Where a colour lies, from 0 to 1 along each axis; and in W its mean. Roots spread colours about as codes do.
    /// </summary>
    /// <param name="light">The colour. A negative channel counts as black.</param>
    /// <param name="brightest">The mean at the end of the last axis.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector4 PlaceOf(Vector3 light, float brightest)
    {
        const float Tiny = 1e-9f;
        Vector4 positive = Vector4.MaxNative(light.AsVector4(), default);
        float sum = positive.X + positive.Y + positive.Z + Tiny;
        Vector4 shares = (positive with { W = sum }) / (new Vector4(sum) with { W = 3 * brightest });
        Vector4 roots = Vector4.SquareRoot(shares + new Vector4(Lift, Lift, Lift, 0) / 3);
        Vector4 place =
            (Vector4.Shuffle(roots, 0, 2, 3, 3) * new Vector4(0.5f, 0.5f, 1, 0))
            + (0.5f - 0.5f * roots.Y) * new Vector4(1, 1, 0, 0);
        return Vector4.MinNative(Vector4.MaxNative(place, default), Vector4.One) with { W = sum / 3 };
    }

    /// <summary>The knots that bear on a place, in ascending order, and how much each does.</summary>
    public static void KnotsAt(Vector4 place, Span<int> knots, Span<float> weights)
    {
        var (firstRed, reds) = Along(place.X, Tints);
        var (firstBlue, blues) = Along(place.Y, Tints);
        var (firstLevel, levels) = Along(place.Z, Levels);
        for (int n = 0; n < Support; n++)
        {
            int red = n / 9;
            int blue = n / 3 % 3;
            int level = n % 3;
            knots[n] = ((firstRed + red) * Tints + firstBlue + blue) * Levels + firstLevel + level;
            weights[n] = reds[red] * blues[blue] * levels[level];
        }
    }

    /// <summary>The first of three knots, and their weights.</summary>
    public static (int First, Vector3 Weights) Along(float place, int knots)
    {
        int first = Math.Min((int)(place * (knots - 2)), knots - 3);
        float past = place * (knots - 2) - first;
        return (first, new((1 - past) * (1 - past) / 2, 0.5f + past - past * past, past * past / 2));
    }
}
