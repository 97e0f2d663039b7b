using System.Runtime.CompilerServices;
using CaptureRig.Imaging;

namespace CaptureRig.Simulation;

/// <summary>
/// The simulator's randomness, repeatable for a seed. Noise is read from a table, so that rows can draw it in parallel.
/// </summary>
internal sealed class Chance(int seed)
{
    private const int TableLength = 1 << 18;

    private static readonly float[] Gaussian = MakeGaussian();

    private readonly Random random = new(seed);

    /// <summary>Three standard normal values, the nth three from a place that <see cref="Start"/> gave.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3 Normals(int start, int n) =>
        Interpolation.Load(Gaussian, (start + 3 * n) & (TableLength - 1)).AsVector3();

    public int Start() => random.Next(TableLength);

    public float Normal() => Gaussian[Start()];

    /// <summary>From 0 to 1.</summary>
    public float Uniform() => random.NextSingle();

    /// <summary>By Box and Muller's transform.</summary>
    private static float[] MakeGaussian()
    {
        var random = new Random(0);
        float Draw() =>
            MathF.Sqrt(-2 * MathF.Log(1 - random.NextSingle())) * MathF.Cos(MathF.Tau * random.NextSingle());
        return [.. Enumerable.Range(0, TableLength).Select(_ => Draw())];
    }
}
