using System.Runtime.CompilerServices;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Numerics;

namespace CaptureRig.Solving.Enlarging;

/// <summary>What the full-resolution photographs show at one pixel.</summary>
/// <param name="At">The pixel.</param>
/// <param name="Transmittance">Of all its lobes together.</param>
/// <param name="Brightness">That, as one number.</param>
/// <param name="Waves">The witnesses.</param>
/// <param name="Variance">The error to expect in each of their parts.</param>
internal readonly record struct FinePixel(
    Vector2 At,
    Vector3 Transmittance,
    float Brightness,
    Phasors Waves,
    float Variance
);

/// <summary>
/// Gives a fine pixel its lobes. It takes those of its own patch wherever they explain its witnesses, which is nearly
/// everywhere. At an edge it takes the best neighbour's, mixed with the straight view; and on detail that no patch
/// holds, such as engraving, it moves and widens them.
/// </summary>
internal sealed class LobeChooser(PatchMaker maker)
{
    /// <summary>Variances: twice what noise leaves in the witnesses' eight parts.</summary>
    private const float Explained = 16;

    /// <summary>Variances that another answer must gain, so that noise does not choose.</summary>
    private const float Price = 6;

    /// <summary>A move or a widening must remove this share of the error, or it has misread the witnesses.</summary>
    private const float LeastGain = 0.5f;

    /// <summary>Fine pixels. Patches whose sources differ by more, beyond their footprint, are not one surface.</summary>
    private const float SameSurface = 3;

    /// <summary>Whether the straight view explains the witnesses.</summary>
    public static bool LooksStraight(in FinePixel pixel, Patch own) =>
        (pixel.Waves - own.Straight.Predict(pixel.At - own.Centre) * pixel.Brightness).Power
        < Explained * pixel.Variance;

    /// <param name="pixel">What was measured.</param>
    /// <param name="around">The patches, three by three. The pixel lies in the middle one.</param>
    /// <param name="lobes">Receives the lobes.</param>
    /// <returns>How many.</returns>
    [MethodImpl(Kernel.Hot)]
    public int Choose(in FinePixel pixel, ReadOnlySpan<Patch?> around, Span<Lobe> lobes)
    {
        Patch own = around[around.Length / 2]!;
        Phasors? straight = own.IsNearClear ? own.Straight.Predict(pixel.At - own.Centre) : null;
        Match best = Try(pixel, own, straight);
        if (best.Error > Explained * pixel.Variance)
            best = Search(pixel, around, straight, best);
        if (best.Patch.Sheets.Length == 0)
            return 0;
        Adjustment change = best.Error > Explained * pixel.Variance ? Adjust(pixel, best, straight) : default;
        if (change == default && ReferenceEquals(best.Patch, own))
            change = new(Blend(pixel.At, around), Widening: 0);
        return Write(pixel, best, change, lobes);
    }

    [MethodImpl(Kernel.Hot)]
    private static Match Try(in FinePixel pixel, Patch patch, Phasors? straight)
    {
        if (patch.Sheets.Length == 0)
            return new(patch, default, 0, float.MaxValue);
        Phasors predicted = patch.Predict(pixel.At);
        Phasors left = pixel.Waves - predicted * pixel.Brightness;
        float error = left.Power;
        if (straight is not { } past)
            return new(patch, predicted, 0, error);
        Phasors change = (past - predicted) * pixel.Brightness;
        float share = Math.Clamp(left.Dot(change) / (change.Power + pixel.Variance), 0, 1);
        float mixed = (left - change * share).Power;
        return mixed + Price * pixel.Variance < error
            ? new(patch, predicted, share, mixed)
            : new(patch, predicted, 0, error);
    }

    private static Match Search(in FinePixel pixel, ReadOnlySpan<Patch?> around, Phasors? straight, Match own)
    {
        Match best = own;
        float toBeat = own.Error - Price * pixel.Variance;
        foreach (Patch? patch in around)
        {
            if (patch is null || ReferenceEquals(patch, own.Patch))
                continue;
            if (Try(pixel, patch, straight) is var match && match.Error < toBeat)
            {
                best = match;
                toBeat = match.Error;
            }
        }
        return best;
    }

    /// <summary>The move that the witnesses' phases ask for, and the widening that their lost contrast does.</summary>
    private Adjustment Adjust(in FinePixel pixel, in Match match, Phasors? straight)
    {
        const float FaintestContrast = 0.05f;
        Phasors seen = pixel.Waves - (straight ?? default) * (match.StraightShare * pixel.Brightness);
        Phasors expected = match.Predicted * ((1 - match.StraightShare) * pixel.Brightness);
        Phasors ratio = seen * expected.Conjugate();
        Vector4 weights = Vector4.SquareRoot(ratio.Re * ratio.Re + ratio.Im * ratio.Im);
        Vector2 move = MoveFor(ratio.Angles, weights, pixel.Variance);

        Vector4 powers = expected.Re * expected.Re + expected.Im * expected.Im + new Vector4(pixel.Variance);
        Vector4 squares = maker.RadiansPerX * maker.RadiansPerX + maker.RadiansPerY * maker.RadiansPerY;
        Vector4 lost = -2 * Vector4.Log(Vector4.Clamp(weights / powers, new(FaintestContrast), Vector4.One));
        float widening = Vector4.Sum(powers * squares * lost) / Vector4.Sum(powers * squares * squares);

        Vector4 kept = Phasors.Narrow(FastMath.Decay(Phasors.Widen(squares * widening / 2)));
        Phasors adjusted = expected * Phasors.Polar(kept, maker.RadiansPerX * move.X + maker.RadiansPerY * move.Y);
        return (seen - adjusted).Power < (1 - LeastGain) * match.Error ? new(move, widening) : default;
    }

    /// <summary>Least squares, held back where the witnesses are faint.</summary>
    private Vector2 MoveFor(Vector4 angles, Vector4 weights, float variance)
    {
        const float UsualMove = 30;
        Vector4 x = maker.RadiansPerX;
        Vector4 y = maker.RadiansPerY;
        var normal = new Symmetric2(
            Vector4.Dot(weights * x, x),
            Vector4.Dot(weights * x, y),
            Vector4.Dot(weights * y, y)
        );
        return normal
            .Widened(variance / (UsualMove * UsualMove))
            .Solve(new(Vector4.Dot(weights * x, angles), Vector4.Dot(weights * y, angles)));
    }

    /// <summary>What takes the main source to the bilinear mean of the nearest patches', so that no seam shows.</summary>
    [MethodImpl(Kernel.Hot)]
    private static Vector2 Blend(Vector2 at, ReadOnlySpan<Patch?> around)
    {
        const int Middle = 4;
        Patch own = around[Middle]!;
        Vector2 offset = at - own.Centre;
        Vector2 source = own.Sheets[0].SourceAt(offset);
        float tolerance = SameSurface + own.Sheets[0].Footprint.Major;
        int beside = offset.X < 0 ? -1 : 1;
        int under = offset.Y < 0 ? -3 : 3;
        Vector2 sum = default;
        foreach (int n in (ReadOnlySpan<int>)[Middle + beside, Middle + under, Middle + beside + under])
        {
            if (around[n] is not { Sheets: [var main, ..] } other)
                continue;
            Vector2 apart = Vector2.Abs(other.Centre - own.Centre);
            Vector2 tent = Vector2.One - Vector2.Abs(at - other.Centre) / MathF.Max(apart.X, apart.Y);
            Vector2 change = main.SourceAt(at - other.Centre) - source;
            if (change.LengthSquared() < tolerance * tolerance)
                sum += change * (tent.X * tent.Y);
        }
        return sum;
    }

    [MethodImpl(Kernel.Hot)]
    private static int Write(in FinePixel pixel, in Match match, Adjustment change, Span<Lobe> lobes)
    {
        // The straight view is colourless, so it cannot be more than the weakest channel.
        float past = Math.Min(match.StraightShare * pixel.Brightness, pixel.Transmittance.Smallest());
        Vector3 through = pixel.Transmittance - new Vector3(past);
        bool pastIsMain = past > Developing.Noise.BrightnessOf(through);
        int count = 0;
        if (pastIsMain)
            lobes[count++] = new(new(past), pixel.At, default, Path: 0);
        int path = count - 1;
        int sheetPath = -1;
        foreach (Sheet sheet in match.Patch.Sheets)
        {
            path += sheet.Path == sheetPath ? 0 : 1;
            sheetPath = sheet.Path;
            Footprint footprint =
                change.Widening > 0
                    ? Footprint.FromCovariance(sheet.Covariance.Widened(change.Widening))
                    : sheet.Footprint;
            Vector2 source = sheet.SourceAt(pixel.At - match.Patch.Centre) + change.Move;
            if (path < Lobe.MostPaths)
                lobes[count++] = new(through * sheet.Share, source, footprint, path);
        }
        if (past > 0 && !pastIsMain && path + 1 < Lobe.MostPaths)
            lobes[count++] = new(new(past), pixel.At, default, path + 1);
        return count;
    }

    /// <summary>A patch's answer for a pixel, with the share of the straight view that suits it best.</summary>
    private readonly record struct Match(Patch Patch, Phasors Predicted, float StraightShare, float Error);

    /// <param name="Move">In fine pixels.</param>
    /// <param name="Widening">A variance to add to each footprint.</param>
    private readonly record struct Adjustment(Vector2 Move, float Widening);
}
