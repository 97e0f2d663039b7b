using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Patterns;
using CaptureRig.Patterns.Codes;
using CaptureRig.Solving.Auditing;
using CaptureRig.Solving.Enlarging;
using CaptureRig.Solving.Finding;
using CaptureRig.Solving.Ramps;
using CaptureRig.Solving.Striped;
using CaptureRig.Solving.Textures;
using CaptureRig.Solving.Waves;

namespace CaptureRig.Solving;

/// <summary>A matte on the scene's grid, and which frames disagree with it or with each other.</summary>
internal sealed record FittedLobes(Matte Matte, Contradictions Contradictions);

/// <summary>Finds the lobes of the object's pixels, once it is known which those are.</summary>
internal delegate FittedLobes FitLobes(
    Scene scene,
    ObjectReadings readings,
    IProgress<Progression>? progress,
    CancellationToken cancel
);

/// <summary>Solves a shot of one frame, which has no solid frames to study the camera by.</summary>
internal delegate Solution SolveOneFrame(
    ShotPhotos photos,
    Func<ShotPhotos, Framing> frame,
    SolveOptions options,
    CancellationToken cancel
);

/// <summary>A first reading of the coded frames.</summary>
/// <param name="Survey">Enough to tell where the object is. Null for a code that does not measure sources.</param>
/// <param name="Fit">Goes on from what was read.</param>
/// <param name="Log">What was measured of the frames that were read.</param>
/// <param name="Unread">The frames that it still needs, and only where the object is.</param>
internal sealed record CodeReading(Survey? Survey, FitLobes Fit, FrameLog Log, IReadOnlyList<int> Unread);

/// <summary>Which decoder reads which <see cref="Code"/>.</summary>
internal static class Decoders
{
    public static CodeReading Read(
        DevelopedShot shot,
        Triangulation solids,
        IReadOnlySet<int> omitted,
        CancellationToken cancel
    ) =>
        shot.Sequence.Recipe.Code switch
        {
            WaveCode => new WaveDecoder(shot.Photometry, WaveLayout.Of(shot.Sequence, omitted)).Look(shot, solids),
            BitCode => new StripeDecoder(shot).Look(solids, cancel),
            SolidCode => new(Survey: null, StraightBack, FrameLog.Empty, Unread: []),
            var other => throw new InvalidOperationException($"The code {other.Name} has no decoder."),
        };

    /// <summary>The coded frames that <see cref="Read"/> begins with.</summary>
    public static IEnumerable<int> FirstRead(Sequence sequence, IReadOnlySet<int> omitted) =>
        sequence.Recipe.Code is WaveCode
            ? WaveLayout.Of(sequence, omitted).FinestFrames
            : sequence.FramesOf<Stripes>().Select(stripes => stripes.Frame);

    /// <summary>Null for a code of several frames.</summary>
    public static SolveOneFrame? OfOneFrame(Code code) =>
        code switch
        {
            RampCode => RampSolver.Solve,
            TextureCode => TextureSolver.Solve,
            _ => null,
        };

    /// <summary>Waves by which a sequence's lobes can be tested at full resolution.</summary>
    public static IReadOnlyList<Witness> Witnesses(Sequence sequence, IReadOnlySet<int> omitted) =>
        sequence.Recipe.Code is WaveCode ? WaveLayout.Of(sequence, omitted).Witnesses : [];

    /// <summary>Only waves have frames to spare. The check frame is not solved from.</summary>
    public static bool CanDoWithout(Sequence sequence, HashSet<int> frames) =>
        frames.All(frame => sequence.Patterns[frame] is CheckPicture)
        || (
            frames.All(frame => sequence.Patterns[frame] is Wave or CheckPicture)
            && WaveLayout.Of(sequence, frames).CanStandFor(WaveLayout.Of(sequence, new HashSet<int>()))
        );

    private static FittedLobes StraightBack(
        Scene scene,
        ObjectReadings readings,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        (Lobe, float) Straight(int x, int y, int pixel) =>
            (new(scene.Transmittance(pixel).Clip(), new(x, y), default), 1);
        return new(scene.WithOneLobe(Straight, cancel), Contradictions.None);
    }
}
