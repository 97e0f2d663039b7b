using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CaptureRig.Solving.Striped;

/// <summary>Where along one axis a pixel looks.</summary>
/// <param name="Position">In display pixels.</param>
/// <param name="Level">Which of the ladder's blurs fits.</param>
/// <param name="Cost">What is left of the readings, squared and summed.</param>
internal readonly record struct AxisFit(float Position, int Level, float Cost)
{
    public float Sigma => Looks.SigmaOf(Level);
}

/// <summary>One pixel on its way to the look that is most like its readings.</summary>
internal unsafe struct Climber
{
    public float* Readings;
    public float Position;
    public float Match;
    public int Level;
}

/// <summary>Moves pixels uphill through a table of looks, in position and in blur.</summary>
[SkipLocalsInit]
internal sealed unsafe class LookClimber
{
    /// <summary>The index of the move that changes nothing, after back, forth, finer and wider.</summary>
    private const int Stay = 4;

    private readonly Looks looks;

    /// <summary>For each level.</summary>
    private readonly Moves[] moves;

    public LookClimber(Looks looks)
    {
        this.looks = looks;
        Moves From(int level) =>
            new(
                looks.Pick(level, level, level, level),
                looks.Pick(level, level, level - 1, level + 1),
                Vector128.Create(-1f, 1, 0, 0) * Looks.StepOf(level)
            );
        moves = [.. Enumerable.Range(0, looks.Levels).Select(From)];
    }

    /// <summary>The best of four candidates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Climber Best(
        float* readings,
        Vector128<float> matches,
        Vector128<float> places,
        Vector128<int> levels
    )
    {
        // The last lane stands in if the readings are not numbers.
        const uint LastLane = 1 << 3;
        Vector128<float> most = Most(matches);
        var lane = Vector128.Create(
            BitOperations.TrailingZeroCount(Vector128.Equals(matches, most).ExtractMostSignificantBits() | LastLane)
        );
        return new()
        {
            Readings = readings,
            Position = Vector128.ShuffleNative(places, lane).ToScalar(),
            Level = Vector128.ShuffleNative(levels, lane).ToScalar(),
            Match = most.ToScalar(),
        };
    }

    /// <summary>The best of four places spread over a range, at one level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Climber Start(float* readings, float middle, float width, int level)
    {
        level = Math.Clamp(level, 0, moves.Length - 1);
        Vector128<float> places = Vector128.Create(middle) + Vector128.Create(-0.375f, -0.125f, 0.125f, 0.375f) * width;
        return Best(readings, looks.Match(readings, places, moves[level].SameLevel), places, Vector128.Create(level));
    }

    /// <summary>
    /// All take one move in turn, and nothing branches on a move's outcome, so that the processor works on several at
    /// once.
    /// </summary>
    public void Climb(Span<Climber> climbers)
    {
        int* moving = stackalloc int[climbers.Length];
        for (int n = 0; n < climbers.Length; n++)
            moving[n] = n;
        for (int count = climbers.Length; count > 0; )
        {
            int kept = 0;
            for (int n = 0; n < count; n++)
            {
                moving[kept] = moving[n];
                kept += Move(ref climbers[moving[n]]) < Stay ? 1 : 0;
            }
            count = kept;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public AxisFit Fit(in Climber climber)
    {
        var readings = new ReadOnlySpan<float>(climber.Readings, looks.Lanes);
        float unexplained = Looks.Dot(readings, readings) - climber.Match * Math.Abs(climber.Match);
        return new(
            float.ClampNative(climber.Position, 0, looks.Length - 1),
            climber.Level,
            float.MaxNative(0, unexplained)
        );
    }

    /// <summary>The largest, in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Most(Vector128<float> four)
    {
        four = Vector128.MaxNative(four, Vector128.Shuffle(four, Vector128.Create(2, 3, 0, 1)));
        return Vector128.MaxNative(four, Vector128.Shuffle(four, Vector128.Create(1, 0, 3, 2)));
    }

    /// <returns>The index of the move that was taken.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Move(ref Climber climber)
    {
        ReadOnlySpan<float> along = [-1, 1, 0, 0, 0];
        ReadOnlySpan<int> wider = [0, 0, -1, 1, 0];
        ref Moves from = ref moves[climber.Level];
        Vector128<float> matches = looks.Match(
            climber.Readings,
            Vector128.Create(climber.Position) + from.Shifts,
            from.Levels
        );
        Vector128<float> most = Most(matches);
        Vector128<float> improving =
            Vector128.Equals(matches, most) & Vector128.GreaterThan(matches, Vector128.Create(climber.Match));
        int move = BitOperations.TrailingZeroCount(improving.ExtractMostSignificantBits() | 1 << Stay);
        climber.Position += along[move] * from.Shifts[1];
        climber.Level = Math.Clamp(climber.Level + wider[move], 0, moves.Length - 1);
        climber.Match = float.MaxNative(climber.Match, most.ToScalar());
        return move;
    }

    /// <summary>A level four times; and the levels and shifts of the four moves from it.</summary>
    private readonly record struct Moves(Looks.Quad SameLevel, Looks.Quad Levels, Vector128<float> Shifts);
}
