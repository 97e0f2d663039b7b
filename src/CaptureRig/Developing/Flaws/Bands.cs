namespace CaptureRig.Developing.Flaws;

/// <summary>
/// The bands that a pulsed backlight draws under a rolling shutter. Their spacing and shape are the rig's;
/// where they lie differs in every photograph, and <see cref="BandPattern"/> says it for one.
/// </summary>
/// <param name="Across">
/// The unit vector across the bands: down the photograph, or along it if the file was turned.
/// </param>
/// <param name="Period">Their spacing, in photograph pixels.</param>
/// <param name="Depth">Half of the swing from dark to bright, as a share of the light.</param>
internal sealed record Bands(Vector2 Across, float Period, float Depth)
{
    /// <summary>A pulse seen through an exposure is a trapezium, which so many harmonics follow closely.</summary>
    public const int Harmonics = 4;

    /// <summary>A cosine and a sine for each harmonic.</summary>
    public const int TermCount = 2 * Harmonics;

    /// <summary>
    /// The row or column from which phases count. One in the middle keeps a change of period from shifting them all.
    /// </summary>
    public float Origin { get; init; }

    /// <summary>How many bands a place is from the origin.</summary>
    public float TurnsAt(Vector2 photo) => (Vector2.Dot(photo, Across) - Origin) / Period;

    /// <summary>How the weighted sum of a place's terms grows with the logarithm of the period.</summary>
    public double PerLogPeriod(Vector2 photo, ReadOnlySpan<double> terms, ReadOnlySpan<double> weights)
    {
        double perRadian = 0;
        for (int cosine = 0; cosine < TermCount; cosine += 2)
            perRadian += (cosine / 2 + 1) * (weights[cosine + 1] * terms[cosine] - weights[cosine] * terms[cosine + 1]);
        return -Math.Tau * TurnsAt(photo) * perRadian;
    }

    /// <summary>The terms at a place, as a window of this standard deviation sees them.</summary>
    public void Terms(Vector2 photo, float windowSigma, Span<double> terms)
    {
        double frequency = Math.Tau / Period;
        Complex turn = Complex.FromPolarCoordinates(1, Math.Tau * TurnsAt(photo));
        Complex wave = 1;
        for (int harmonic = 1; harmonic <= Harmonics; harmonic++)
        {
            wave *= turn;
            double blur = harmonic * frequency * windowSigma;
            double kept = Math.Exp(-blur * blur / 2);
            terms[2 * harmonic - 2] = kept * wave.Real;
            terms[2 * harmonic - 1] = kept * wave.Imaginary;
        }
    }

    /// <summary>
    /// How large a term can be expected to be: a square pulse's harmonics fall as one over their number.
    /// </summary>
    public float UsualSize(int term) => Depth / (term / 2 + 1) / (term < 2 ? 1 : 2);
}
