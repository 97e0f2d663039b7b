using CaptureRig.Numerics;

namespace CaptureRig.Decoding;

/// <summary>
/// One account of a capture: which photographs count, the responses, and how a sample of pixels decodes under them.
/// </summary>
internal sealed class PatternModel(
    int[] pixels,
    IReadOnlyList<ShownPattern> patterns,
    GreyStack photos,
    int[] frames,
    Responses responses,
    PatternAxis[] axes,
    AxisSample[][] samples,
    PatternAxis[] fineAxes,
    AxisSample[][] fineSamples
)
{
    /// <summary>
    /// A frame that is wrong for more than three tenths of the pixels shows at this quantile of their misses.
    /// </summary>
    private const double MostPixels = 0.7;

    public static PatternModel Fit(
        IReadOnlyList<ShownPattern> patterns,
        GreyStack photos,
        int[] pixels,
        int[] frames,
        Responses responses
    )
    {
        PatternAxis[] axes = [new(0, patterns, frames, photos, responses), new(1, patterns, frames, photos, responses)];
        AxisSample[][] samples = Array.ConvertAll(axes, axis => DecodeSamples(axis, pixels, starts: null));
        PatternAxis FineAxis(int axis) =>
            SmoothFramesAmong(axes[axis].Frames, patterns) is { } smooth
                ? new(axis, patterns, smooth, photos, responses)
                : axes[axis];
        PatternAxis[] fineAxes = [FineAxis(0), FineAxis(1)];
        AxisSample[][] fineSamples =
        [
            .. fineAxes.Select(
                (fine, axis) => fine == axes[axis] ? samples[axis] : DecodeSamples(fine, pixels, samples[axis])
            ),
        ];
        return new(pixels, patterns, photos, frames, responses, axes, samples, fineAxes, fineSamples);
    }

    public IReadOnlyList<ShownPattern> Patterns { get; } = patterns;

    public GreyStack Photos { get; } = photos;

    /// <summary>The indices of the patterns that count.</summary>
    public int[] Frames { get; } = frames;

    public Responses Responses { get; } = responses;

    public PatternAxis[] Axes { get; } = axes;

    /// <summary>For each axis.</summary>
    public AxisSample[][] Samples { get; } = samples;

    /// <summary>
    /// The same without the stripes, where there are sinusoids too. Stripes then only say which period a pixel is in:
    /// their edges are far sharper than the sinusoids' contrast suggests, and would pull the pixels beside them.
    /// </summary>
    public PatternAxis[] FineAxes { get; } = fineAxes;

    public AxisSample[][] FineSamples { get; } = fineSamples;

    /// <summary>The usual share of a pixel's readings that its fit leaves, along the worse axis.</summary>
    public float Misfit => Samples.Max(axis => axis.Select(sample => sample.Misfit).Median());

    /// <summary>The usual standard deviation of a pixel's position, along the worse axis.</summary>
    public float Scatter => FineSamples.Max(axis => axis.Select(sample => sample.Scatter).Median());

    public PatternModel With(Responses responses) => Fit(Patterns, Photos, pixels, Frames, responses);

    public PatternModel Without(int frame) =>
        Fit(Patterns, Photos, pixels, [.. Frames.Where(other => other != frame)], Responses);

    /// <summary>
    /// How far a photograph is from its pattern, whether or not it counts, as a share of the contrast.
    /// </summary>
    public float MissOf(int frame)
    {
        int axis = Patterns[frame].Profiles[0] is null ? 1 : 0;
        float[] profile = Patterns[frame].Profiles[axis]!;
        return Samples[axis]
            .Select(sample => Math.Abs(sample.Miss(profile, Photos.Planes[frame][sample.Pixel], Responses)))
            .Quantile(MostPixels);
    }

    /// <summary>The frames that are not stripes, if there are both kinds and these are enough to decode.</summary>
    private static int[]? SmoothFramesAmong(int[] frames, IReadOnlyList<ShownPattern> patterns)
    {
        const int FewestSteps = 3;
        int[] smooth = Array.FindAll(frames, frame => !patterns[frame].IsStripes);
        bool isMix = smooth.Length < frames.Length && smooth.Count(frame => !patterns[frame].IsEven) >= FewestSteps;
        return isMix ? smooth : null;
    }

    private static AxisSample[] DecodeSamples(PatternAxis axis, int[] pixels, AxisSample[]? starts)
    {
        var samples = new AxisSample[axis.Frames.Length == 0 ? 0 : pixels.Length];
        Cores.Rows(samples.Length, n => samples[n] = AxisSample.Decode(axis, pixels[n], starts?[n]));
        return samples;
    }
}
