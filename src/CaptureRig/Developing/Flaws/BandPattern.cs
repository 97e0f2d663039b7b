using CaptureRig.Numerics;

namespace CaptureRig.Developing.Flaws;

/// <summary>The bands of one photograph: a weight for each of <see cref="Bands.Terms"/>.</summary>
internal sealed record BandPattern(Bands Bands, double[] Weights)
{
    /// <summary>
    /// Where the backlight was all but off there is nothing to recover, and dividing would only amplify noise.
    /// </summary>
    private const float Dimmest = 0.2f;

    /// <summary>Steps of the table over one band. A power of two.</summary>
    private const int Steps = 512;

    private float[]? undoing;

    /// <summary>That of the first harmonic.</summary>
    public float Depth => (float)double.Hypot(Weights[0], Weights[1]);

    /// <summary>One over <see cref="At"/>, from a table.</summary>
    public float Undoing(Vector2 photo)
    {
        undoing ??=
        [
            .. Enumerable
                .Range(0, Steps)
                .Select(step => 1 / At(Bands.Across * (Bands.Origin + (step + 0.5f) * Bands.Period / Steps))),
        ];
        return undoing[(int)MathF.Floor(Bands.TurnsAt(photo) * Steps) & (Steps - 1)];
    }

    /// <summary>The monitor's brightness at a place, relative to its mean.</summary>
    public float At(Vector2 photo, float windowSigma = 0)
    {
        Span<double> terms = stackalloc double[Bands.TermCount];
        Bands.Terms(photo, windowSigma, terms);
        return Math.Max(Dimmest, 1 + (float)LeastSquares.Evaluate(terms, Weights));
    }
}
