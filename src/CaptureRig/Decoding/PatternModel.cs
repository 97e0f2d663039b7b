using CaptureRig.Numerics;

namespace CaptureRig.Decoding;

/// <summary>
/// One account of a capture: which photographs count, the responses, and how a sample of pixels decodes under them.
/// </summary>
internal sealed class PatternModel
{
    /// <summary>
    /// A frame that is wrong for more than three tenths of the pixels shows at this quantile of their misses.
    /// </summary>
    private const double MostPixels = 0.7;

    private readonly int[] pixels;

    public PatternModel(
        IReadOnlyList<ShownPattern> patterns,
        GreyStack photos,
        int[] pixels,
        int[] frames,
        Responses responses
    )
    {
        this.pixels = pixels;
        Patterns = patterns;
        Photos = photos;
        Frames = frames;
        Responses = responses;
        Axes = [new(0, patterns, frames, photos, responses), new(1, patterns, frames, photos, responses)];
        Samples = Array.ConvertAll(Axes, axis => DecodeSamples(axis, starts: null));
        FineAxes = [FineAxis(0), FineAxis(1)];
        FineSamples =
        [
            .. FineAxes.Select((fine, axis) => fine == Axes[axis] ? Samples[axis] : DecodeSamples(fine, Samples[axis])),
        ];
    }

    public IReadOnlyList<ShownPattern> Patterns { get; }

    public GreyStack Photos { get; }

    /// <summary>The indices of the patterns that count.</summary>
    public int[] Frames { get; }

    public Responses Responses { get; }

    public PatternAxis[] Axes { get; }

    /// <summary>For each axis.</summary>
    public AxisSample[][] Samples { get; }

    /// <summary>
    /// The same without the stripes, where there are sinusoids too. Stripes then only say which period a pixel is in:
    /// their edges are far sharper than the sinusoids' contrast suggests, and would pull the pixels beside them.
    /// </summary>
    public PatternAxis[] FineAxes { get; }

    public AxisSample[][] FineSamples { get; }

    /// <summary>The usual share of a pixel's readings that its fit leaves, along the worse axis.</summary>
    public float Misfit => Samples.Max(axis => axis.Select(sample => sample.Misfit).Median());

    /// <summary>The usual standard deviation of a pixel's position, along the worse axis.</summary>
    public float Scatter => FineSamples.Max(axis => axis.Select(sample => sample.Scatter).Median());

    public PatternModel With(Responses responses) => new(Patterns, Photos, pixels, Frames, responses);

    public PatternModel Without(int frame) =>
        new(Patterns, Photos, pixels, [.. Frames.Where(other => other != frame)], Responses);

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

    private PatternAxis FineAxis(int axis)
    {
        const int FewestSteps = 3;
        int[] smooth = Array.FindAll(Axes[axis].Frames, frame => !Patterns[frame].IsStripes);
        bool isMix =
            smooth.Length < Axes[axis].Frames.Length && smooth.Count(frame => !Patterns[frame].IsEven) >= FewestSteps;
        return isMix ? new(axis, Patterns, smooth, Photos, Responses) : Axes[axis];
    }

    private AxisSample[] DecodeSamples(PatternAxis axis, AxisSample[]? starts)
    {
        var samples = new AxisSample[axis.Frames.Length == 0 ? 0 : pixels.Length];
        Cores.Rows(samples.Length, n => samples[n] = AxisSample.Decode(axis, pixels[n], starts?[n]));
        return samples;
    }
}
