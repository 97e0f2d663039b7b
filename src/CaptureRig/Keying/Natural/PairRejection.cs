using CaptureRig.Numerics;

namespace CaptureRig.Keying.Natural;

/// <summary>The line through colour space from a background colour to a foreground one.</summary>
internal readonly record struct ColourLine(Vector3 Back, Vector3 Front)
{
    public Vector3 Run => Front - Back;
}

/// <summary>
/// Ruzon and Tomasi's two criteria: lines that cross, or that leave one colour at a small angle, would give a colour two
/// alphas. Of two such lines, the shorter is kept.
/// </summary>
internal static class PairRejection
{
    /// <summary>The cosine of 10 degrees.</summary>
    private const float SmallAngle = 0.985f;

    /// <summary>In sRGB's codes from 0 to 1: lines that pass nearer than this cross.</summary>
    private const float Touching = 0.02f;

    public static List<T> Accepted<T>(IEnumerable<T> pairs, Func<T, ColourLine> lineOf)
    {
        List<T> accepted = [];
        foreach (T pair in pairs.OrderBy(pair => lineOf(pair).Run.LengthSquared()))
        {
            if (!accepted.Exists(other => Conflict(lineOf(pair), lineOf(other))))
                accepted.Add(pair);
        }
        return accepted;
    }

    private static bool Conflict(ColourLine one, ColourLine other) =>
        one.Back == other.Back || one.Front == other.Front
            ? Vector3.Dot(one.Run, other.Run) > SmallAngle * one.Run.Length() * other.Run.Length()
            : Cross(one, other);

    /// <summary>Whether they come nearest between their ends, and touch there.</summary>
    private static bool Cross(ColourLine one, ColourLine other)
    {
        Vector3 gap = other.Back - one.Back;
        var normal = new Symmetric2(
            one.Run.LengthSquared(),
            -Vector3.Dot(one.Run, other.Run),
            other.Run.LengthSquared()
        );
        Vector2 along = normal.Solve(new(Vector3.Dot(gap, one.Run), -Vector3.Dot(gap, other.Run)));
        return along is { X: > 0 and < 1, Y: > 0 and < 1 }
            && (gap + along.Y * other.Run - along.X * one.Run).Length() < Touching;
    }
}
