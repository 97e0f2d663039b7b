using System.Runtime.InteropServices;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;
using OpenCvSharp;

namespace CaptureRig.Tests.Solving;

/// <summary>
/// A projector with a gamma and a camera without markers, before a wall with a raised, dark panel and a shadow.
/// </summary>
internal static class ForeignRig
{
    public const int DisplayWidth = 400,
        DisplayHeight = 300,
        Width = 200,
        Height = 150;

    public static bool IsShadow(int x, int y) => x >= 170 && y >= 20;

    public static bool IsPanel(int x, int y) => x is >= 40 and < 120 && y is >= 30 and < 110;

    /// <summary>The panel is nearer than the wall, so the map jumps at its edge.</summary>
    public static Vector2 Source(int x, int y) =>
        new Vector2(30 + 1.5f * x + 0.1f * y, 20 + 1.6f * y) + (IsPanel(x, y) ? new Vector2(23, 0) : default);

    public static IEnumerable<Func<int, int, float>> Sinusoids(int steps, params float[] periods) =>
        from axis in new[] { 0, 1 }
        from period in periods
        from step in Enumerable.Range(0, steps)
        select (Func<int, int, float>)(
            (x, y) => 0.5f + 0.5f * MathF.Cos(MathF.Tau * ((axis == 0 ? x : y) / period + step / (float)steps))
        );

    /// <summary>A Gray code of nine bits, from its coarsest, each followed by its inverse.</summary>
    public static IEnumerable<Func<int, int, float>> Stripes(int bits) =>
        from axis in new[] { 0, 1 }
        from bit in Enumerable.Range(0, bits)
        from inverse in new[] { 0, 1 }
        select (Func<int, int, float>)((x, y) => ((axis == 0 ? x ^ x >> 1 : y ^ y >> 1) >> (8 - bit) & 1) ^ inverse);

    /// <summary>Writes the patterns, then white and black, and a photograph of each.</summary>
    /// <param name="patterns">Their codes, from 0 to 1.</param>
    /// <param name="patternFolder">For the patterns.</param>
    /// <param name="photoFolder">For the photographs.</param>
    /// <param name="albedo">The share of the light that each pixel gets back.</param>
    /// <param name="glare">The share of the light that the lens scatters over a few pixels.</param>
    public static void Shoot(
        IEnumerable<Func<int, int, float>> patterns,
        string patternFolder,
        string photoFolder,
        Func<int, int, float> albedo = null,
        float glare = 0
    )
    {
        var noise = new Random(1);
        foreach (var (n, pattern) in patterns.Append((_, _) => 1).Append((_, _) => 0).Index())
        {
            Image shown = Image.FromValues(DisplayWidth, DisplayHeight, pattern);
            Image light = Image
                .FromValues(DisplayWidth, DisplayHeight, (x, y) => MathF.Pow(pattern(x, y), 1.8f))
                .Blur(0.6);
            Image seen = Image.FromValues(Width, Height, (x, y) =>
                IsShadow(x, y) ? 0 : (albedo?.Invoke(x, y) ?? 0.8f) * light.Bilinear(Source(x, y)).X
            );
            Image veil = seen.Blur(3);
            for (int i = 0; i < seen.Area; i++)
            {
                float gathered = float.Lerp(seen.Samples[i], veil.Samples[i], glare);
                seen.Samples[i] = 0.04f + gathered + 0.012f * (noise.NextSingle() - noise.NextSingle());
            }
            Save(shown, Path.Combine(patternFolder, $"{n}.png"));
            Save(seen, Path.Combine(photoFolder, $"{n}.png"));
        }
    }

    /// <summary>Each pixel's distance from its true source, or null where the map leaves it unknown.</summary>
    public static float?[] Errors(string flow) =>
        [
            .. MemoryMarshal
                .Cast<byte, Vector2>(File.ReadAllBytes(flow).AsSpan(12))
                .ToArray()
                .Select(
                    (step, i) =>
                        step.X == FlowFile.Unknown
                            ? (float?)null
                            : Vector2.Distance(step + new Vector2(i % Width, i / Width), Source(i % Width, i / Width))
                ),
        ];

    private static void Save(Image grey, string path) => grey.Through(grey, (from, _) =>
        {
            using var codes = new Mat();
            from.ConvertTo(codes, MatType.CV_8U, 255);
            File.WriteAllBytes(path, codes.ImEncode());
        });
}
