namespace CaptureRig.Imaging.Video;

/// <summary>How a clip's frames are shown.</summary>
/// <param name="Rate">Frames a second, as ffmpeg takes it; null if nothing tells.</param>
/// <param name="PixelShape">A pixel's width, as a multiple of its height.</param>
internal sealed record Playback(string? Rate, double PixelShape = 1)
{
    public const string UsualRate = "24";

    /// <summary>Seconds. Matroska rounds its times to a thousandth.</summary>
    private const double Rounding = 0.0011;

    /// <summary>Seconds at which each frame appears, and then the clip's end. Null if they follow the rate.</summary>
    public IReadOnlyList<double>? Times { get; init; }

    public double FramesPerSecond => VideoInfo.Fraction(Rate ?? UsualRate);

    /// <summary>Past the last frame, it goes on at the rate.</summary>
    public double TimeOf(int frame) =>
        Times is null ? frame / FramesPerSecond
        : frame < Times.Count ? Times[frame]
        : Times[^1] + (frame + 1 - Times.Count) / FramesPerSecond;

    /// <summary>With these times, which are kept only if they are uneven.</summary>
    public Playback At(IReadOnlyList<double> times)
    {
        bool isEven = times
            .SkipLast(1)
            .Index()
            .All(time => Math.Abs(time.Item - time.Index / FramesPerSecond) < Rounding);
        return this with { Times = isEven ? null : times };
    }
}
