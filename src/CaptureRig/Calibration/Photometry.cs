using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Registration;

namespace CaptureRig.Calibration;

/// <summary>How code values and light are related, on both sides of the glass.</summary>
/// <param name="Camera">The camera's response.</param>
/// <param name="Monitor">The light for each of the monitor's 256 codes, from 0 at black to 1 at white.</param>
/// <param name="Crosstalk">What the camera records of the monitor's pure red, green and blue, with white at 1.</param>
internal sealed record Photometry(ToneCurve Camera, Vector3[] Monitor, Matrix4x4 Crosstalk)
{
    public const float UsualGamma = 2.2f;

    public Matrix4x4 Unmix => Matrix4x4.Invert(Crosstalk, out var inverse) ? inverse : Matrix4x4.Identity;

    /// <summary>The exponent that gives the monitor's mid grey.</summary>
    public float MonitorGamma => MathF.Log(Monitor[128].Mean()) / MathF.Log(128 / 255f);

    /// <summary>The margin's reference patches, each against the white and black of its own strip.</summary>
    public static List<Comparison> Compare(Photograph photo, Margin margin, View view) =>
        [
            .. StripLevels
                .Read(photo, margin, view)
                .SelectMany(levels =>
                {
                    Patch[] patches = margin.Strips[levels.Index].Patches;
                    Vector2 start = patches[0].Box.Centre,
                        along = patches[^1].Box.Centre - start;
                    return patches
                        .Select(patch =>
                            (
                                patch.Pattern,
                                Sample: PatchSample.Take(photo, view.Warp, patch.Box),
                                Share: Vector2.Dot(patch.Box.Centre - start, along) / along.LengthSquared()
                            )
                        )
                        .Where(p => p.Sample is not null)
                        .Select(p => new Comparison(
                            p.Pattern,
                            (p.Sample!, 1),
                            [(levels.FirstWhite, 1 - p.Share), (levels.LastWhite, p.Share)],
                            (levels.Black, 1)
                        ));
                }),
        ];

    public static Photometry Measure(IReadOnlyList<Comparison> comparisons, ToneCurve camera)
    {
        var solids = comparisons
            .Where(c => c.Pattern is Solid)
            .GroupBy(c => ((Solid)c.Pattern).Colour)
            .ToDictionary(same => same.Key, same => same.Select(c => c.Fraction(camera)).Median());
        Vector3 Primary(Rgb8 colour) => solids.GetValueOrDefault(colour, colour.Linear);
        Vector3 r = Primary(new(255, 0, 0)),
            g = Primary(new(0, 255, 0)),
            b = Primary(new(0, 0, 255)),
            sum = r + g + b;
        var crosstalk = ColourMatrix.FromRows(r / sum, g / sum, b / sum);
        // A monochrome camera cannot separate the primaries, and unmixing would only amplify its noise.
        crosstalk = crosstalk.GetDeterminant() > 0.05f ? crosstalk : Matrix4x4.Identity;

        // Between the measured greys it is the exponent that varies smoothly.
        var exponents = solids
            .Where(s => s.Key.R == s.Key.G && s.Key.G == s.Key.B && s.Key.R is > 0 and < 255 && s.Value.Smallest() > 0)
            .OrderBy(s => s.Key.R)
            .Select(s =>
                (
                    Level: (int)s.Key.R,
                    Gamma: Vector3.Clamp(Vector3.Log(s.Value) / MathF.Log(s.Key.R / 255f), new(0.5f), new(5))
                )
            )
            .DefaultIfEmpty((Level: 128, Gamma: new Vector3(UsualGamma)))
            .ToList();
        Vector3 Light(int level)
        {
            var (low, high) = (
                exponents.LastOrDefault(e => e.Level <= level, exponents[0]),
                exponents.FirstOrDefault(e => e.Level >= level, exponents[^1])
            );
            return level == 0
                ? default
                : Vector3.Exp(
                    Vector3.Lerp(
                        low.Gamma,
                        high.Gamma,
                        (level - low.Level) / (float)Math.Max(1, high.Level - low.Level)
                    ) * MathF.Log(level / 255f)
                );
        }

        return new(camera, [.. Enumerable.Range(0, 256).Select(Light)], crosstalk);
    }

    public Vector3 Emitted(Rgb8 colour) => new(Monitor[colour.R].X, Monitor[colour.G].Y, Monitor[colour.B].Z);
}
