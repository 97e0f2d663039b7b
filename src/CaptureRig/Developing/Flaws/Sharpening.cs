namespace CaptureRig.Developing.Flaws;

/// <summary>
/// A camera's sharpening, as the margin's edges show it: it adds Amount × (the picture − the picture blurred by Radius)
/// to the encoded brightness. It costs far more than its halos suggest, because it works on codes and not on light: it
/// changes the mean of every halftone and fine wave, and those are what the response and the blur are measured from.
/// </summary>
/// <param name="Amount">0 is none; cameras use about 0.3 to 2.</param>
/// <param name="Radius">The blur's standard deviation, in photograph pixels.</param>
/// <param name="IsDeconvolution">
/// Whether it goes on until the whole blur is taken off, of which a mask with an amount of 1 is the first step.
/// </param>
internal sealed record Sharpening(float Amount, float Radius, bool IsDeconvolution = false)
{
    /// <summary>Photograph pixels. A wider halo lies on edges so soft that every second pixel tells all of it.</summary>
    private const float RadiusPerTap = 1.3f;

    /// <summary>The share of the kernel's weight that its ends may leave out.</summary>
    private const double Leftover = 0.003;

    private Sharpening? halved;

    /// <summary>Pixels between the taps of <see cref="Kernel"/>.</summary>
    public int Spacing => SpacingFor(Radius);

    /// <summary>
    /// From the middle outwards: the blur of the sharpened picture that equals the mask's blur of the plain one.
    /// </summary>
    public float[] Kernel { get; } = InverseOf(IsDeconvolution ? 0 : Amount, Radius / SpacingFor(Radius));

    /// <summary>How much of that blur the plain picture has. The rest is the sharpened picture itself.</summary>
    public float Share => IsDeconvolution ? 1 : Amount / (1 + Amount);

    /// <summary>What undoes it in the pixels of a photograph that were decoded.</summary>
    public Unsharpener UndoerFor(Imaging.Photograph photo) =>
        photo.Half is { } half ? new(half, halved ??= new(Amount, Radius / 2, IsDeconvolution)) : new(photo, this);

    private static int SpacingFor(float radius) => Math.Max(1, (int)(radius / RadiusPerTap));

    /// <summary>The mask's inverse is a geometric series of its blur, taken once, twice, and so on.</summary>
    public static float[] InverseOf(float amount, float radius)
    {
        const int Terms = 12;
        double ratio = amount / (1 + amount);
        double Term(int times, int tap) =>
            Math.Pow(ratio, times - 1) * Math.Exp(-tap * tap / (2 * times * radius * radius)) / Math.Sqrt(times);
        static double Total(IEnumerable<double> half) => 2 * half.Sum() - half.First();
        List<double> taps =
        [
            .. Enumerable
                .Range(0, 2 + (int)(Terms * radius))
                .Select(tap => Enumerable.Range(1, Terms).Sum(times => Term(times, tap))),
        ];
        double least = (1 - Leftover) * Total(taps);
        while (taps.Count > 2 && Total(taps.SkipLast(1)) > least)
            taps.RemoveAt(taps.Count - 1);
        double total = Total(taps);
        return [.. taps.Select(tap => (float)(tap / total))];
    }
}
