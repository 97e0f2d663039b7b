using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CaptureRig.Patterns;
using static CaptureRig.Solving.Striped.StripeLooks;

namespace CaptureRig.Solving.Striped;

/// <summary>Where along one axis a pixel looks.</summary>
/// <param name="Position">In backdrop pixels.</param>
/// <param name="Level">Which of the decoder's blurs fits.</param>
/// <param name="Cost">What is left of the soft bits, squared and summed.</param>
internal readonly record struct AxisFit(float Position, int Level, float Cost)
{
    public float Sigma => SigmaOf(Level);
}

/// <summary>
/// Decodes one axis of a stripe code from soft bits in −1..1, by finding the position and blur at which the code
/// itself would look most like them. A stripe too fine to be seen reads near 0, and so widens the blur instead of
/// deciding a bit; a stripe's edge inside the pixel gives the fraction of the position.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class AxisDecoder
{
    /// <summary>A fit that leaves less than this cannot have a clear bit wrong, which would cost several times as much.</summary>
    private const float Convincing = 0.8f;

    /// <summary>A blur of one pixel. From a wider one, a sharp pixel beside a blurred one would have far to climb.</summary>
    private const int WidestStart = 4;

    private readonly StripeCode code;
    private readonly int bits,
        length;

    /// <summary>For each level: itself four times, and the moves from it, which are back, forth, finer and wider.</summary>
    private readonly Moves[] moves;

    /// <summary>The places that a full search tries first, four at a time.</summary>
    private readonly Guesses[] guesses;

    public AxisDecoder(StripeCode code, int axis)
    {
        (this.code, bits, length, Looks) = (code, code.AxisBits[axis], code.Lengths[axis], new(code, axis));
        moves = new Moves[Looks.Levels];
        for (int level = 0; level < moves.Length; level++)
            moves[level] = new(
                Looks.Pick(level, level, level, level),
                Looks.Pick(level, level, level - 1, level + 1),
                Vector128.Create(-1f, 1, 0, 0) * StepOf(level)
            );

        // The bits' signs give ever narrower ranges. The first unclear bit puts the pixel near the middle of its range.
        List<int> unreads = [],
            levels = [];
        for (int unread = bits, level = Looks.Levels - 1; unread >= 0; unread--)
        {
            while (level > 0 && SigmaOf(level) > (1 << unread) * code.Step / 3f)
                level--;
            for (int finer = level; finer >= 0 || (unread == 0 && levels.Count % 4 != 0); finer -= 3)
            {
                unreads.Add(unread);
                levels.Add(Math.Max(finer, 0));
            }
        }
        guesses = new Guesses[levels.Count / 4];
        for (int i = 0; i < levels.Count; i += 4)
        {
            int[] four = levels[i..(i + 4)].ToArray();
            guesses[i / 4] = new(
                Looks.Pick(four),
                Vector128.Create(
                    (float)(1 << unreads[i]),
                    1 << unreads[i + 1],
                    1 << unreads[i + 2],
                    1 << unreads[i + 3]
                ),
                Vector128.Create(four)
            );
        }
    }

    public StripeLooks Looks { get; }

    /// <param name="soft">One pixel's bits, padded to <see cref="Lanes"/>.</param>
    public AxisFit Decode(ReadOnlySpan<float> soft)
    {
        Span<AxisFit> fit = [default];
        Decode(soft, [0], fit);
        return fit[0];
    }

    /// <param name="soft">A batch of pixels' bits, each padded to <see cref="Lanes"/>.</param>
    /// <param name="pixels">Which of them to decode.</param>
    /// <param name="fits">On the way in, those of pixels nearby: where the blur is much the same, most of the search is saved.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Decode(ReadOnlySpan<float> soft, ReadOnlySpan<int> pixels, Span<AxisFit> fits)
    {
        Span<Climber> climbers = stackalloc Climber[pixels.Length];
        Span<int> doubtful = stackalloc int[pixels.Length];
        int count = 0;
        fixed (float* batch = soft)
        {
            // Only a Gray code's signs are sure to give a place near the true one.
            for (int n = 0; n < pixels.Length && code.Gray; n++)
                climbers[n] = Start(
                    batch + pixels[n] * Lanes,
                    (Word(batch + pixels[n] * Lanes) + 0.5f) * code.Step - 0.5f,
                    code.Step,
                    Math.Min(fits[pixels[n]].Level, WidestStart)
                );
            Climb(code.Gray ? climbers : []);
            for (int n = 0; n < pixels.Length; n++)
            {
                if (
                    !code.Gray
                    || (fits[pixels[n]] = Fit(climbers[n])) is var fit
                        && !(fit.Cost < Convincing && fit.Sigma < 3 * code.Step)
                )
                    doubtful[count++] = pixels[n];
            }
            Search(batch, doubtful[..count], fits);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Search(float* batch, Span<int> pixels, Span<AxisFit> fits)
    {
        Span<Climber> climbers = stackalloc Climber[pixels.Length],
            asides = stackalloc Climber[2 * pixels.Length];
        for (int n = 0; n < pixels.Length; n++)
            climbers[n] = BestGuess(batch + pixels[n] * Lanes);
        Climb(climbers);

        // A wide fit can stall on a ridge, where a step aside pays only together with another blur.
        int count = 0;
        for (int n = 0; n < pixels.Length; n++)
        {
            AxisFit fit = fits[pixels[n]] = Fit(climbers[n]);
            if (code.Gray && (fit.Sigma < code.Step || fit.Cost > Convincing))
                continue;
            for (int side = -1; side <= 1; side += 2)
                asides[count++] = Start(climbers[n].Soft, fit.Position + side * fit.Sigma / 4, 0, fit.Level - 1);
        }
        Climb(asides[..count]);
        foreach (ref Climber aside in asides[..count])
        {
            ref AxisFit fit = ref fits[(int)(aside.Soft - batch) / Lanes];
            if (Fit(aside) is var other && other.Cost < fit.Cost)
                fit = other;
        }
    }

    /// <summary>
    /// Goes uphill, in position and in blur. All take one move in turn, and nothing branches on a move's outcome,
    /// so that the processor works on several pixels at once.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Climb(Span<Climber> climbers)
    {
        const int Stay = 4;
        ReadOnlySpan<float> along = [-1, 1, 0, 0, 0];
        ReadOnlySpan<int> wider = [0, 0, -1, 1, 0];
        int* moving = stackalloc int[climbers.Length];
        for (int n = 0; n < climbers.Length; n++)
            moving[n] = n;
        for (int count = climbers.Length, kept = 0; count > 0; count = kept, kept = 0)
        {
            for (int n = 0; n < count; n++)
            {
                ref Climber climber = ref climbers[moving[n]];
                ref Moves from = ref moves[climber.Level];
                Vector128<float> matches = Looks.Match(
                        climber.Soft,
                        Vector128.Create(climber.Position) + from.Shifts,
                        from.Levels
                    ),
                    most = Most(matches);
                int move = BitOperations.TrailingZeroCount(
                    (
                        Vector128.Equals(matches, most)
                        & Vector128.GreaterThan(matches, Vector128.Create(climber.Match))
                    ).ExtractMostSignificantBits()
                        | 1 << Stay
                );
                climber.Position += along[move] * from.Shifts[1];
                climber.Level += wider[move];
                climber.Match = float.MaxNative(climber.Match, most.ToScalar());
                moving[kept] = moving[n];
                kept += move < Stay ? 1 : 0;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Climber BestGuess(float* soft)
    {
        Vector128<float> word = Vector128.Create((float)Word(soft)),
            half = Vector128.Create(0.5f),
            best = Vector128.Create(float.MinValue),
            places = default;
        Vector128<int> levels = default;
        foreach (ref Guesses four in guesses.AsSpan())
        {
            Vector128<float> middles = (Vector128.Floor(word / four.Words) + half) * four.Words * code.Step - half;
            Vector128<float> matches = Looks.Match(soft, middles, four.Quad),
                better = Vector128.GreaterThan(matches, best);
            (best, places, levels) = (
                Vector128.MaxNative(matches, best),
                Vector128.ConditionalSelect(better, middles, places),
                Vector128.ConditionalSelect(better.AsInt32(), four.Levels, levels)
            );
        }
        return Best(soft, best, places, levels);
    }

    /// <summary>The best of four places in a range, at one level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Climber Start(float* soft, float middle, float width, int level)
    {
        level = Math.Clamp(level, 0, moves.Length - 1);
        Vector128<float> places = Vector128.Create(middle) + Vector128.Create(-0.375f, -0.125f, 0.125f, 0.375f) * width;
        return Best(soft, Looks.Match(soft, places, moves[level].Same), places, Vector128.Create(level));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Climber Best(float* soft, Vector128<float> matches, Vector128<float> places, Vector128<int> levels)
    {
        Vector128<float> most = Most(matches);
        var lane = Vector128.Create(
            BitOperations.TrailingZeroCount(Vector128.Equals(matches, most).ExtractMostSignificantBits() | 8)
        );
        return new()
        {
            Soft = soft,
            Position = Vector128.ShuffleNative(places, lane).ToScalar(),
            Level = Vector128.ShuffleNative(levels, lane).ToScalar(),
            Match = most.ToScalar(),
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private AxisFit Fit(in Climber climber)
    {
        Vector256<float> low = Vector256.Load(climber.Soft),
            high = Vector256.Load(climber.Soft + 8);
        return new(
            float.ClampNative(climber.Position, 0, length - 1),
            climber.Level,
            float.MaxNative(0, Vector256.Sum(low * low + high * high) - climber.Match * Math.Abs(climber.Match))
        );
    }

    /// <summary>What the bits' signs spell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Word(float* soft)
    {
        var reversed = Vector256.Create(7, 6, 5, 4, 3, 2, 1, 0);
        uint Signs(float* eight) =>
            Vector256
                .Shuffle(Vector256.GreaterThan(Vector256.Load(eight), default), reversed)
                .ExtractMostSignificantBits();
        int word = (int)(Signs(soft) << 8 | Signs(soft + 8)) >> (Lanes - bits);
        for (int shift = 1; shift < Lanes && code.Gray; shift *= 2)
            word ^= word >> shift;
        return word;
    }

    /// <summary>The largest, in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Most(Vector128<float> four)
    {
        four = Vector128.MaxNative(four, Vector128.Shuffle(four, Vector128.Create(2, 3, 0, 1)));
        return Vector128.MaxNative(four, Vector128.Shuffle(four, Vector128.Create(1, 0, 3, 2)));
    }

    private readonly record struct Moves(Quad Same, Quad Levels, Vector128<float> Shifts);

    /// <summary>Each is the middle of a range of so many code words, at a level.</summary>
    private readonly record struct Guesses(Quad Quad, Vector128<float> Words, Vector128<int> Levels);

    private struct Climber
    {
        public float* Soft;
        public float Position,
            Match;
        public int Level;
    }
}
