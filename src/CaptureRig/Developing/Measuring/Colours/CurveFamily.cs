using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CaptureRig.Numerics;

namespace CaptureRig.Developing.Measuring.Colours;

/// <summary>
/// The response curves near a first guess: the guess plus weighted terms, so that a window's mean light is linear in
/// the weights. The terms are a change of gamma, a straight toe and smooth bumps, and all vanish at one code.
/// </summary>
internal sealed class CurveFamily
{
    private const int Gamma = 0,
        Toe = 1,
        FirstBump = 2;

    /// <summary>With the other two terms, they fill three vectors.</summary>
    private const int Bumps = 10;

    /// <summary>The toe term's slope at black: what sRGB has and a power law lacks.</summary>
    private const double ToeSlope = 0.05;

    /// <summary>Each code's light must exceed the last's by this much, so that the curve can be inverted.</summary>
    private const float LeastStep = 1e-6f;

    private readonly float[] guess;
    private readonly float[][] terms;

    /// <param name="guess">The light at each of 256 codes.</param>
    /// <param name="anchor">The code, in 0..1, whose light stays as guessed. It fixes the curve's scale.</param>
    /// <param name="leeway">
    /// How far from the guess the curve is expected to be, or null if the guess is known to be right.
    /// </param>
    public CurveFamily(float[] guess, float anchor, CurveLeeway? leeway)
    {
        this.guess = guess;
        Leeway = leeway;
        Count = leeway is null ? 0 : FirstBump + Bumps;
        terms = [.. guess.Select((light, code) => Terms(light, code / 255.0, anchor)[..Count])];
    }

    public int Count { get; }

    public CurveLeeway? Leeway { get; }

    public float[] TermsAt(float code) =>
        terms[float.ConvertToIntegerNative<int>(float.ClampNative(code, 0, 1) * 255 + 0.5f)];

    /// <summary>The mean of each term over codes from 0 to 1, whose weights add up to 1.</summary>
    [MethodImpl(Kernel.Hot)]
    public float[] Moments(ReadOnlySpan<(Vector3 Code, float Weight)> samples, int channel)
    {
        if (Count == 0)
            return [];
        Vector4 first = default;
        Vector4 second = default;
        Vector4 third = default;
        foreach (var (code, weight) in samples)
        {
            ReadOnlySpan<float> own = TermsAt(code[channel]);
            first += weight * new Vector4(own);
            second += weight * new Vector4(own[4..]);
            third += weight * new Vector4(own[8..]);
        }
        return [.. MemoryMarshal.Cast<Vector4, float>([first, second, third])];
    }

    /// <summary>How fast each term grows with the light, where the guess gives this much.</summary>
    public float[] SlopesAt(float light)
    {
        int found = Array.BinarySearch(guess, light);
        int code = Math.Clamp(found < 0 ? ~found : found, 1, guess.Length - 2);
        float rise = Math.Max(LeastStep, guess[code + 1] - guess[code - 1]);
        return [.. terms[code + 1].Zip(terms[code - 1], (above, below) => (above - below) / rise)];
    }

    public float[] Curve(ReadOnlySpan<double> weights)
    {
        float[] points = new float[guess.Length];
        for (int code = 0; code < points.Length; code++)
        {
            points[code] = guess[code] + Weighted(terms[code], weights);
            if (code > 0)
                points[code] = Math.Max(points[code], points[code - 1] + LeastStep);
        }
        return points;
    }

    public static float Weighted(ReadOnlySpan<float> moments, ReadOnlySpan<double> weights)
    {
        double sum = 0;
        for (int i = 0; i < moments.Length; i++)
            sum += moments[i] * weights[i];
        return (float)sum;
    }

    /// <summary>
    /// What is expected of the weights: each row, times the weights, is a miss in standard deviations.
    /// </summary>
    public IEnumerable<double[]> Priors()
    {
        for (int term = 0; term < Count; term++)
        {
            double[] row = new double[Count];
            row[term] =
                1
                / (
                    term switch
                    {
                        Gamma => Leeway!.Gamma,
                        Toe => Leeway!.Toe,
                        _ => Leeway!.Bump,
                    }
                );
            yield return row;
        }
        for (int term = FirstBump + 2; term < Count; term++)
        {
            double[] bend = new double[Count];
            bend[term - 2] = bend[term] = 1 / Leeway!.Bend;
            bend[term - 1] = -2 / Leeway.Bend;
            yield return bend;
        }
    }

    private static float[] Terms(float light, double code, double anchor)
    {
        double gamma = code > 0 ? light * Math.Log(code / anchor) : 0;
        double toe = ToeSlope * code * Math.Pow(Math.Max(0, 1 - code / anchor), 6);
        var bumps = Enumerable.Range(0, Bumps).Select(knot => light * (Bump(code, knot) - Bump(anchor, knot)));
        return [(float)gamma, (float)toe, .. bumps.Select(bump => (float)bump)];
    }

    /// <summary>A quadratic B-spline, one of an evenly spaced row that covers 0..1.</summary>
    private static double Bump(double code, int knot)
    {
        double distance = Math.Abs(code * (Bumps - 2) + 0.5 - knot);
        return distance < 0.5 ? 0.75 - distance * distance : Math.Pow(Math.Max(0, 1.5 - distance), 2) / 2;
    }
}

/// <summary>
/// The standard deviations of a <see cref="CurveFamily"/>'s weights, and of the bend from one bump to the next.
/// </summary>
internal sealed record CurveLeeway(double Gamma, double Toe, double Bump, double Bend)
{
    /// <summary>A picture style may bend a camera's curve anywhere, but it stays straight at black.</summary>
    public static readonly CurveLeeway Camera = new(Gamma: 0.03, Toe: 0.01, Bump: 0.5, Bend: 0.08);

    /// <summary>Monitors keep close to a power law or to sRGB.</summary>
    public static readonly CurveLeeway Monitor = new(Gamma: 0.5, Toe: 0.5, Bump: 0.02, Bend: 0.01);

    /// <summary>What a calibration leaves open. A shot that clearly disagrees overrules it.</summary>
    public static readonly CurveLeeway Calibrated = new(Gamma: 0.01, Toe: 0.05, Bump: 0.02, Bend: 0.01);
}
