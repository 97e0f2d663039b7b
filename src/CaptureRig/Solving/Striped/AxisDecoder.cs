using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CaptureRig.Patterns;

namespace CaptureRig.Solving.Striped;

/// <summary>
/// Decodes one axis of a stripe code from soft bits in −1..1, by finding the position and blur at which the code
/// itself would look most like them. A stripe too fine to be seen reads near 0, and so widens the blur instead of
/// deciding a bit; a stripe's edge inside the pixel gives the fraction of the position.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class AxisDecoder
{
    private const int Lanes = StripeLooks.Lanes;

    /// <summary>
    /// A fit that leaves less than this cannot have a clear bit wrong, which would cost several times as much.
    /// </summary>
    private const float Convincing = 0.8f;

    /// <summary>Code words. A fit that is more blurred than this may have stalled, however well it fits.</summary>
    private const float WidestConvincing = 3;

    /// <summary>
    /// A blur of one pixel. From a wider one, a sharp pixel beside a blurred one would have far to climb.
    /// </summary>
    private const int WidestStart = 4;

    private readonly StripeCode code;
    private readonly int bits;
    private readonly LookClimber climber;

    /// <summary>The places that a full search tries first, four at a time.</summary>
    private readonly Guesses[] guesses;

    public AxisDecoder(StripeCode code, int axis)
    {
        this.code = code;
        bits = code.AxisBits[axis];
        Stripes = new(code, axis);
        Looks = Stripes.Tabulate();
        climber = new(Looks);
        guesses = [.. FirstGuesses().Chunk(4).Select(Together)];
    }

    public StripeLooks Stripes { get; }

    public Looks Looks { get; }

    /// <param name="soft">One pixel's bits, padded to <see cref="StripeLooks.Lanes"/>.</param>
    public AxisFit Decode(ReadOnlySpan<float> soft)
    {
        Span<AxisFit> fit = [default];
        Decode(soft, [0], fit);
        return fit[0];
    }

    /// <param name="soft">A batch of pixels' bits, each padded to <see cref="StripeLooks.Lanes"/>.</param>
    /// <param name="pixels">Which of them to decode.</param>
    /// <param name="fits">
    /// On the way in, those of pixels nearby: where the blur is much the same, most of the search is saved.
    /// </param>
    public void Decode(ReadOnlySpan<float> soft, ReadOnlySpan<int> pixels, Span<AxisFit> fits)
    {
        Span<int> doubtful = stackalloc int[pixels.Length];
        fixed (float* batch = soft)
        {
            // Only a Gray code's signs are sure to give a place near the true one.
            Search(batch, code.Gray ? doubtful[..FromSigns(batch, pixels, fits, doubtful)] : pixels, fits);
        }
    }

    /// <summary>
    /// The bits' signs give ever narrower ranges, and the first unclear bit puts the pixel near the middle of its
    /// range. Each range is tried at the blur that would hide its next bit, and at every third one below.
    /// </summary>
    private IEnumerable<(int Words, int Level)> FirstGuesses()
    {
        for (int unread = bits; unread >= 0; unread--)
        {
            int words = 1 << unread;
            for (int level = Looks.LevelOf(words * code.Step / 3f); level >= 0; level -= 3)
                yield return (words, level);
        }
    }

    private Guesses Together((int Words, int Level)[] some)
    {
        (int Words, int Level)[] four = [.. some, .. Enumerable.Repeat((1, 0), 4 - some.Length)];
        int[] levels = Array.ConvertAll(four, guess => guess.Level);
        return new(
            Looks.Pick(levels),
            Vector128.Create(Array.ConvertAll(four, guess => (float)guess.Words)),
            Vector128.Create(levels)
        );
    }

    /// <summary>Climbs from the word that the signs spell.</summary>
    /// <returns>How many pixels that leaves in doubt.</returns>
    private int FromSigns(float* batch, ReadOnlySpan<int> pixels, Span<AxisFit> fits, Span<int> doubtful)
    {
        Span<Climber> climbers = stackalloc Climber[pixels.Length];
        for (int n = 0; n < pixels.Length; n++)
        {
            float* soft = batch + pixels[n] * Lanes;
            float middle = (Word(soft) + 0.5f) * code.Step - 0.5f;
            climbers[n] = climber.Start(soft, middle, code.Step, Math.Min(fits[pixels[n]].Level, WidestStart));
        }
        climber.Climb(climbers);
        int count = 0;
        for (int n = 0; n < pixels.Length; n++)
        {
            AxisFit fit = fits[pixels[n]] = climber.Fit(climbers[n]);
            if (!(fit.Cost < Convincing && fit.Sigma < WidestConvincing * code.Step))
                doubtful[count++] = pixels[n];
        }
        return count;
    }

    private void Search(float* batch, scoped ReadOnlySpan<int> pixels, Span<AxisFit> fits)
    {
        Span<Climber> climbers = stackalloc Climber[pixels.Length];
        for (int n = 0; n < pixels.Length; n++)
            climbers[n] = BestGuess(batch + pixels[n] * Lanes);
        climber.Climb(climbers);
        for (int n = 0; n < pixels.Length; n++)
            fits[pixels[n]] = climber.Fit(climbers[n]);
        StepAside(batch, pixels, fits);
    }

    /// <summary>A wide fit can stall on a ridge, where a step aside pays only together with another blur.</summary>
    private void StepAside(float* batch, scoped ReadOnlySpan<int> pixels, Span<AxisFit> fits)
    {
        Span<Climber> asides = stackalloc Climber[2 * pixels.Length];
        int count = 0;
        foreach (int pixel in pixels)
        {
            AxisFit fit = fits[pixel];
            if (code.Gray && (fit.Sigma < code.Step || fit.Cost > Convincing))
                continue;
            for (int side = -1; side <= 1; side += 2)
                asides[count++] = climber.Start(
                    batch + pixel * Lanes,
                    fit.Position + side * fit.Sigma / 4,
                    width: 0,
                    fit.Level - 1
                );
        }
        climber.Climb(asides[..count]);
        foreach (ref Climber aside in asides[..count])
        {
            int pixel = (int)(aside.Readings - batch) / Lanes;
            AxisFit other = climber.Fit(aside);
            if (other.Cost < fits[pixel].Cost)
                fits[pixel] = other;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Climber BestGuess(float* soft)
    {
        var word = Vector128.Create((float)Word(soft));
        var half = Vector128.Create(0.5f);
        var best = Vector128.Create(float.MinValue);
        Vector128<float> places = default;
        Vector128<int> levels = default;
        foreach (ref Guesses four in guesses.AsSpan())
        {
            Vector128<float> middles = (Vector128.Floor(word / four.Words) + half) * four.Words * code.Step - half;
            Vector128<float> matches = Looks.Match(soft, middles, four.Quad);
            Vector128<float> better = Vector128.GreaterThan(matches, best);
            best = Vector128.MaxNative(matches, best);
            places = Vector128.ConditionalSelect(better, middles, places);
            levels = Vector128.ConditionalSelect(better.AsInt32(), four.Levels, levels);
        }
        return LookClimber.Best(soft, best, places, levels);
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

    /// <summary>Each is the middle of a range of so many code words, at a level.</summary>
    private readonly record struct Guesses(Looks.Quad Quad, Vector128<float> Words, Vector128<int> Levels);
}
