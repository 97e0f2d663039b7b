using CaptureRig.Registration;

namespace CaptureRig.Solving.Waves;

/// <summary>
/// Counts, square by square, the pixels in which one frame is far from what the pixel's other frames predict. Noise and
/// a poor fit miss in all frames alike, and at scattered pixels; a hand misses in one, all over. Threads may share it.
/// </summary>
/// <param name="grid">The pixels.</param>
/// <param name="frames">How many wave frames there are.</param>
internal sealed class MissTally(Grid grid, int frames)
{
    private const int Side = 12;

    /// <summary>A miss counts if it is so many times the pixel's mean one, and this share of white and of its light.</summary>
    private const float Outlier = 4,
        OfWhite = 0.05f,
        OfLight = 0.1f;

    /// <summary>The pixels that a square must have, and the squares in which most of them must miss.</summary>
    private const int FewestInSquare = 16,
        FewestSquares = 3;

    /// <summary>For each square: its pixels, and then those that miss in each frame.</summary>
    private readonly int[] counts = new int[(grid.Width / Side + 1) * (grid.Height / Side + 1) * (frames + 1)];

    /// <summary>Every fourth pixel is enough.</summary>
    public static bool Wants(int x, int y) => (x & 1) == 0 && (y & 1) == 0;

    /// <param name="x">The pixel's column.</param>
    /// <param name="y">Its row.</param>
    /// <param name="misses">For each frame, in units of white.</param>
    /// <param name="light">What the pixel shows of a white backdrop.</param>
    public void Add(int x, int y, ReadOnlySpan<float> misses, float light)
    {
        int first = (y / Side * (grid.Width / Side + 1) + x / Side) * (frames + 1);
        float mean = System.Numerics.Tensors.TensorPrimitives.SumOfMagnitudes(misses) / frames;
        float least = Math.Max(Outlier * mean, OfWhite + OfLight * light);
        Interlocked.Increment(ref counts[first]);
        for (int frame = 0; frame < frames; frame++)
        {
            if (Math.Abs(misses[frame]) > least)
                Interlocked.Increment(ref counts[first + 1 + frame]);
        }
    }

    /// <summary>By their place among the wave frames.</summary>
    public IEnumerable<int> Contradicted()
    {
        int[][] squares = [.. counts.Chunk(frames + 1).Where(square => square[0] >= FewestInSquare)];
        return Enumerable
            .Range(0, frames)
            .Where(frame => squares.Count(square => 2 * square[1 + frame] > square[0]) >= FewestSquares);
    }
}
