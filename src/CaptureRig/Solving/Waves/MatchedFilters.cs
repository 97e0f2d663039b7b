namespace CaptureRig.Solving.Waves;

/// <summary>What the waves along one axis would read, for a Gaussian of one blur at evenly spaced places.</summary>
/// <param name="Sigma">The blur, in backdrop pixels.</param>
/// <param name="Step">Backdrop pixels from one place to the next.</param>
/// <param name="Places">How many there are.</param>
/// <param name="Waves">The waves that survive the blur.</param>
internal sealed record MatchedFilters(float Sigma, float Step, int Places, int[] Waves)
{
    /// <summary>In radians of the finest wave: the least blur, and the shortest step, a sixth of its period.</summary>
    private const float SharpestBlur = 0.5f;
    private const float ShortestStep = 1.1f;

    /// <summary>Each blur is this many times the last. Refining bridges the gap.</summary>
    private const int BlurRatio = 3;
    private const int MostBlurs = 12;

    /// <summary>A wider blob than this fraction of the backdrop has no place to speak of.</summary>
    private const int WidestFraction = 5;

    /// <summary>Of the blur. Half a step off, a match is hardly worse.</summary>
    private const float StepPerBlur = 0.7f;

    /// <summary>Radians per standard deviation, past which a wave keeps under 5% of its contrast.</summary>
    private const float Faded = 2.5f;

    /// <summary>The whole vectors that hold one number for each place.</summary>
    public int Vectors { get; } = (Places + Vector<float>.Count - 1) / Vector<float>.Count;

    /// <summary>For each wave, its cosines at all places and then its sines.</summary>
    private Vector<float>[] Values { get; set; } = [];

    /// <summary>For each axis, from sharp to blurred. All threads share them.</summary>
    public static MatchedFilters[][] For(Frequencies waves) => [Along(waves, axis: 0), Along(waves, axis: 1)];

    public Span<Vector<float>> Cosines(int wave) => Values.AsSpan(2 * wave * Vectors, Vectors);

    public Span<Vector<float>> Sines(int wave) => Values.AsSpan((2 * wave + 1) * Vectors, Vectors);

    private static MatchedFilters[] Along(Frequencies waves, int axis)
    {
        int[] along = [.. Enumerable.Range(0, waves.All.Count).Where(wave => waves.All[wave][1 - axis] == 0)];
        float FrequencyOf(int wave) => waves.All[wave][axis];
        float finest = along.Max(wave => Math.Abs(FrequencyOf(wave)));
        float length = waves.Backdrop[axis];
        MatchedFilters AtBlur(float sigma)
        {
            float step = Math.Max(ShortestStep / finest, StepPerBlur * sigma);
            int[] seen = [.. along.Where(wave => Math.Abs(FrequencyOf(wave)) * sigma < Faded)];
            var filters = new MatchedFilters(sigma, step, (int)(length / step) + 1, seen);
            filters.Fill(Array.ConvertAll(seen, FrequencyOf));
            return filters;
        }

        var blurs = Enumerable.Range(0, MostBlurs).Select(level => SharpestBlur / finest * MathF.Pow(BlurRatio, level));
        return [.. blurs.Where((sigma, level) => level == 0 || sigma < length / WidestFraction).Select(AtBlur)];
    }

    private void Fill(float[] frequencies)
    {
        Values = new Vector<float>[2 * frequencies.Length * Vectors];
        foreach (var (wave, frequency) in frequencies.Index())
        {
            float contrast = MathF.Exp(-frequency * frequency * Sigma * Sigma / 2);
            Span<float> cosines = Spectrum.Lanes(Cosines(wave));
            Span<float> sines = Spectrum.Lanes(Sines(wave));
            for (int place = 0; place < Places; place++)
            {
                cosines[place] = contrast * MathF.Cos(frequency * place * Step);
                sines[place] = contrast * MathF.Sin(frequency * place * Step);
            }
        }
    }
}
