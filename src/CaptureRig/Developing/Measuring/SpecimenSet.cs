using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Registration;

namespace CaptureRig.Developing.Measuring;

/// <summary>A few of a sequence's photographs, freed of sharpening and reduced to their spots.</summary>
internal sealed class SpecimenSet
{
    /// <summary>The dark frame, the black one and the first bright one, with which every sequence opens.</summary>
    public const int OpeningFrames = 3;

    /// <summary>Coded frames to study, from coarse to fine. Each is decoded twice, so more would cost time.</summary>
    private const int CodedFrames = 5;

    /// <summary>
    /// A 16-bit file whose greys show a higher gamma than this holds linear light. A coded one shows about 1.
    /// </summary>
    private const float LinearFileGamma = 1.7f;

    /// <summary>
    /// A halftone's error as a share of its light, for each unit of sharpening and of its codes' standard deviation.
    /// </summary>
    private const float DoubtPerTexture = 1;

    private readonly Geometry geometry;

    private SpecimenSet(Sequence sequence, Geometry geometry, Registered[] opening, Photometry? known)
    {
        this.geometry = geometry;
        Sequence = sequence;
        Spots = Spot.LayOut(sequence);
        Registered bright = opening[^1];
        var strips = StripLevels.Read(bright.Photo, sequence.Margin, bright.View);
        if (strips.Count == 0)
            throw Covered(bright.Photo.Name);
        float white = StripLevels.Level(strips, bright.Photo.Nominal).Mean();
        RoomSpots = RoomSearch.Candidates(opening[Sequence.DarkIndex], bright, sequence.Stage.Backdrop, white);
        Guess = known ?? Photometry.Usual(HoldsLinearLight(bright) ? ToneCurve.Linear : ToneCurve.Standard);
        float whiteCode = Math.Clamp(StripLevels.Level(strips, ToneCurve.Linear).Mean(), 0.2f, 0.95f);
        CurveLeeway? cameraLeeway = known is null ? CurveLeeway.Camera : CurveLeeway.Calibrated;
        Camera = new(Guess.Camera.Points, whiteCode, bright.Photo.IsLinear ? null : cameraLeeway);
        Monitor = new(
            [.. Guess.Monitor.Select(light => light.Mean())],
            1,
            known is null ? CurveLeeway.Monitor : CurveLeeway.Calibrated
        );
        Name = bright.Photo.Name;
    }

    public Sequence Sequence { get; }

    /// <summary>The first bright photograph's, for messages.</summary>
    public string Name { get; }

    /// <summary>
    /// The margin's and the backdrop's. A specimen's readings are of these, and then of <see cref="RoomSpots"/>.
    /// </summary>
    public Spot[] Spots { get; }

    public Spot[] RoomSpots { get; }

    /// <summary>The responses that the readings were taken under.</summary>
    public Photometry Guess { get; }

    public CurveFamily Camera { get; }

    public CurveFamily Monitor { get; }

    public Specimen[] Specimens { get; private set; } = [];

    /// <summary>The frames that a study reads: the opening ones, all that are even, and a few coded ones.</summary>
    public static int[] FramesOf(Sequence sequence, int taken = int.MaxValue)
    {
        const int MostEven = 40;
        var kinds = Enumerable
            .Range(0, Math.Min(taken, sequence.Count))
            .Where(frame => sequence.Patterns[frame] is not (CheckPicture or Stripes { IsCheckBit: true }))
            .ToLookup(frame => sequence.Patterns[frame] is Dark or Solid or Halftone);
        int[] coded = [.. kinds[false]];
        var spread = Enumerable.Range(0, CodedFrames).Select(n => (4 * n + 1) * coded.Length / (4 * CodedFrames));
        return [.. kinds[true].Take(MostEven), .. spread.Where(i => i < coded.Length).Distinct().Select(i => coded[i])];
    }

    public static CaptureRigException Covered(string name) =>
        new($"{name}: none of the margin's reference patches is in plain view. Uncover the margin, and shoot again.");

    /// <param name="source">The photographs.</param>
    /// <param name="known">A calibration's responses.</param>
    public static SpecimenSet Collect(StudySource source, Photometry? known)
    {
        var set = new SpecimenSet(source.Sequence, source.Geometry, source.Opening, known);
        int[] frames = FramesOf(source.Sequence, source.Taken);
        set.Specimens = new Specimen[frames.Length];
        source.Visit(frames, (n, photograph) =>
            set.Specimens[n] = set.Take(frames[n], photograph, source.Sharpening?.Amount ?? 0)
        );
        return set;
    }

    private bool HoldsLinearLight(Registered bright)
    {
        if (bright.Photo.IsLinear || bright.Photo.Bits == 8)
            return bright.Photo.IsLinear;
        var reader = new SpotReader(bright, geometry, Sequence.Stage.Backdrop, ToneCurve.Linear);
        float CodeOf(Rgb8 colour) =>
            Spots
                .Where(spot => spot.Patch == new Solid(colour))
                .Select(spot => reader.Read(spot)?.Light.Mean())
                .OfType<float>()
                .Median();
        Rgb8 grey = Rgb8.Grey(0x90);
        float black = CodeOf(Rgb8.Black);
        float share = (CodeOf(grey) - black) / (CodeOf(Rgb8.White) - black);
        return MathF.Log(share) / MathF.Log(grey.R / 255f) > LinearFileGamma;
    }

    private Specimen Take(int frame, Registered photograph, float sharpening)
    {
        var reader = new SpotReader(photograph, geometry, Sequence.Stage.Backdrop, Guess.Camera);
        var shown = new ShownFrame(Sequence.Patterns[frame], Sequence.Stage, Guess);
        Reading? Lit(Spot spot)
        {
            if (reader.Read(spot) is not { } seen)
                return null;
            // Sharpening cuts a resolved halftone's dots off at black and white, and undoing it can only guess what was
            // lost.
            float doubt =
                (spot.Patch ?? Sequence.Patterns[frame]) is Halftone
                    ? DoubtPerTexture * sharpening * reader.Texture()
                    : 0;
            return new(seen, reader.Moments(Camera), shown.At(spot) with { Doubt = doubt }, shown.Moments(Monitor))
            {
                CameraSlopes = Camera.SlopesAt(seen.Light.Mean()),
            };
        }
        Reading? Unlit(Spot spot) =>
            reader.Read(spot) is { } seen ? new(seen, reader.Moments(Camera), default, []) : null;
        return new(frame, [.. Spots.Select(Lit), .. RoomSpots.Select(Unlit)], new(photograph.Photo));
    }
}
