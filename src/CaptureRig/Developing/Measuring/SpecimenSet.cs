using CaptureRig.Developing.Measuring.Colours;
using CaptureRig.Imaging;
using CaptureRig.Patterns;

namespace CaptureRig.Developing.Measuring;

/// <summary>A few of a sequence's photographs, freed of sharpening and reduced to their spots.</summary>
/// <param name="Sequence">What was shown.</param>
/// <param name="Look">What the opening photographs showed.</param>
/// <param name="Spots">The margin's and the backdrop's. A specimen's readings are of these, then of the room's.</param>
/// <param name="Guess">The responses that the readings were taken under.</param>
/// <param name="Camera">The camera's responses near that guess.</param>
/// <param name="Monitor">The monitor's.</param>
internal sealed record SpecimenSet(
    Sequence Sequence,
    FirstLook Look,
    Spot[] Spots,
    Photometry Guess,
    CurveFamily Camera,
    CurveFamily Monitor
)
{
    /// <summary>Coded frames to study, from coarse to fine. Each is held until it is developed, so more would cost memory.</summary>
    private const int CodedFrames = 5;

    /// <summary>
    /// A halftone's error as a share of its light, for each unit of sharpening and of its codes' standard deviation.
    /// </summary>
    private const float DoubtPerTexture = 1;

    /// <summary>Demosaicing alone does as much to a halftone's dots as this amount of sharpening.</summary>
    private const float LeastSharpening = 0.3f;

    public Specimen[] Specimens { get; private init; } = [];

    /// <param name="source">The photographs.</param>
    /// <param name="known">A calibration's responses.</param>
    public static SpecimenSet Collect(StudySource source, Photometry? known)
    {
        var look = FirstLook.Take(source);
        Photometry guess = known ?? Photometry.Usual(look.Curve);
        CurveLeeway cameraLeeway = known is null ? CurveLeeway.Camera : CurveLeeway.Calibrated;
        CurveLeeway monitorLeeway = known is null ? CurveLeeway.Monitor : CurveLeeway.Calibrated;
        var set = new SpecimenSet(
            source.Sequence,
            look,
            Spot.LayOut(source.Sequence),
            guess,
            new(guess.Camera.Points, Math.Clamp(look.WhiteCode, 0.2f, 0.95f), look.IsLinear ? null : cameraLeeway),
            new([.. guess.Monitor.Select(light => light.Mean())], 1, monitorLeeway)
        );
        Specimen Take(int frame, Registered photograph) => set.Take(frame, photograph, source.Geometry);
        return set with { Specimens = source.Visit(FramesOf(source.Sequence, source.Taken, source.Spoilt), Take) };
    }

    /// <summary>
    /// The frames that a study reads: the opening ones, all that are even, the charts, and a few coded ones. Without
    /// charts, the check picture has the most colours.
    /// </summary>
    public static int[] FramesOf(Sequence sequence, int taken, IReadOnlyList<int> spoilt)
    {
        const int MostEven = 44;
        var frames = Enumerable.Range(0, Math.Min(taken, sequence.Count)).ToList();
        var even = frames.Where(frame => sequence.Patterns[frame] is Dark or Solid or Halftone or Chart).ToList();
        var checks = frames.Where(frame => sequence.Patterns[frame] is CheckPicture).ToList();
        int[] coded =
        [
            .. frames
                .Except([.. even, .. checks, .. spoilt])
                .Where(frame => sequence.Patterns[frame] is not Stripes { IsCheckBit: true }),
        ];
        var spread = Enumerable.Range(0, CodedFrames).Select(n => (4 * n + 1) * coded.Length / (4 * CodedFrames));
        return
        [
            .. even.Take(MostEven),
            .. spread.Where(i => i < coded.Length).Distinct().Select(i => coded[i]),
            .. sequence.Recipe.Charts ? [] : checks.Except(spoilt),
        ];
    }

    private Specimen Take(int frame, Registered photograph, Geometry geometry)
    {
        Pattern pattern = Sequence.Patterns[frame];
        var reader = new SpotReader(photograph, geometry, Sequence.Stage.Backdrop, Guess.Camera, Look.Sharpening);
        var shown = new ShownFrame(pattern, Sequence.Stage, Guess);
        Reading? Lit(Spot spot)
        {
            if (!spot.Suits(pattern) || reader.Read(spot, pattern) is not { } seen)
                return null;
            // Sharpening cuts a resolved halftone's dots off at black and white, and undoing it can only guess what was
            // lost.
            bool isHalftone = spot.IsOnHalftone(pattern, Sequence.Stage.Backdrop);
            float doubt = isHalftone
                ? DoubtPerTexture * Math.Max(LeastSharpening, Look.Sharpening?.Amount ?? 0) * reader.Texture()
                : 0;
            return new(seen, reader.Moments(Camera), shown.At(spot) with { Doubt = doubt }, shown.Moments(Monitor))
            {
                CameraSlopes = Camera.SlopesAt(seen.Light.Mean()),
                FromDots = isHalftone ? (seen.Light - reader.LightIfEven()).Mean() : 0,
            };
        }
        Reading? Unlit(Spot spot) =>
            reader.Read(spot) is { } seen ? new(seen, reader.Moments(Camera), default, []) : null;
        return Specimen.Of(frame, [.. Spots.Select(Lit), .. Look.RoomSpots.Select(Unlit)], new(photograph.Photo));
    }
}
