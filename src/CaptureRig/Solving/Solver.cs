using System.Globalization;
using CaptureRig.Calibration;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Registration;
using CaptureRig.Shots;
using CaptureRig.Solving.Striped;
using CaptureRig.Solving.Waves;
using static System.FormattableString;

namespace CaptureRig.Solving;

/// <summary>How to solve a shot.</summary>
public sealed record SolveOptions
{
    /// <summary>The rig's calibration. Without one, the shot's own margin and clear pixels stand in.</summary>
    public RigCalibration? Calibration { get; init; }

    /// <summary>Matte pixels per backdrop pixel. More than 1 keeps the detail of a camera that is finer than the monitor.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>The path of a painted mask of what to remove: white on black, or any paint on a transparent layer.</summary>
    public string? Garbage { get; init; }
}

/// <summary>A solved shot.</summary>
public sealed class Solution
{
    internal Solution(Matte matte, double? selfCheck, IReadOnlyList<string> warnings) =>
        (Matte, SelfCheck, Warnings) = (matte, selfCheck, warnings);

    /// <summary>The environment matte.</summary>
    public Matte Matte { get; }

    /// <summary>The PSNR in decibels, over the object, with which the matte predicts a frame that it was not solved from. Null if the sequence has none.</summary>
    public double? SelfCheck { get; }

    /// <summary>What the operator should know before striking the set.</summary>
    public IReadOnlyList<string> Warnings { get; }
}

/// <summary>Turns a shot into an environment matte.</summary>
/// <example><code>Solver.Solve(Shot.Open("shots/glass")).Matte.Save("glass.exr");</code></example>
public static class Solver
{
    /// <summary>Raised whenever a release would solve the same shot differently, so that old mattes stop being up to date.</summary>
    private const int Revision = 1;

    /// <summary>Display pixels. The markers undo any move, but the plate's vignetting moves with the camera.</summary>
    private const float CameraMoved = 3;

    /// <summary>Solves a complete shot on all cores, reading its photographs one at a time.</summary>
    public static Solution Solve(
        Shot shot,
        SolveOptions? options = null,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        options ??= new();
        var (sequence, calibration) = (shot.Sequence, options.Calibration);
        if (!(options.Scale is >= 0.1 and <= 16))
            throw new CaptureRigException(
                Invariant($"A scale of {options.Scale} is out of range. Give one from 0.1 to 16.")
            );
        var grid = Grid.Over(sequence.Stage.Backdrop, options.Scale);
        Limits.CheckSize(Invariant($"The matte of {shot.Folder} at scale {options.Scale}"), grid.Width, grid.Height);
        if (calibration is not null && calibration.Stage != sequence.Stage)
            throw AnotherRig(calibration, shot, $"it is for {calibration.Stage}, and the shot has {sequence.Stage}");
        Image? garbage = options.Garbage is { } mask ? GarbageMatte.Load(mask, grid.Width, grid.Height) : null;

        List<string> warnings = [];
        Task<Rgb8[]?> checkPicture = Task.Run(() => SelfCheck.Paint(sequence), CancellationToken.None);
        var developer = new ShotDeveloper(
            shot,
            grid,
            (photo, view) =>
                calibration is null
                    ? Optics.FromMargin(photo, sequence.Margin, view)
                    : Vet(calibration, shot, photo, view, warnings),
            progress,
            cancel
        );
        IDecoder decoder = sequence.Recipe.Code switch
        {
            "solid" => new SolidDecoder(),
            "binary" or "gray" => new StripeDecoder(developer, cancel),
            "waves" => new WaveDecoder(developer),
            _ => throw new CaptureRigException(
                $"{shot.Folder} is a shot of the sequence \"{sequence.Name}\", which has no object. Give it to \"calibrate --photos\"."
            ),
        };
        var solids = Triangulation.Read(developer);
        Scene scene = SceneFinder.Find(developer, solids, decoder.Look(solids), calibration);
        Matte matte = decoder.Decode(scene, progress, cancel);
        matte.Error = checkPicture.Result is { } picture ? SelfCheck.Error(developer, scene, matte, picture) : null;
        matte = garbage is null ? matte : matte.Without(garbage);

        double? check = SelfCheck.Psnr(matte);
        warnings.AddRange(Warnings(developer, scene, check).OfType<string>());
        matte.Notes = new Dictionary<string, string>
        {
            ["sequence"] = sequence.Name,
            ["frames"] = $"{sequence.Count}",
            ["rig"] = sequence.Stage.ToJson().ToJsonString(),
            ["camera"] = shot.Camera,
            ["shot"] = shot.Created.ToString("u", CultureInfo.InvariantCulture),
            ["calibrated"] = calibration is null ? "no" : "yes",
            ["scale"] = Invariant($"{options.Scale}"),
            ["selfCheck"] = Invariant($"{check}"),
            ["warnings"] = string.Join('\n', warnings),
            ["inputs"] = Inputs(shot, options),
        };
        return new(matte, check, warnings);
    }

    /// <summary>A checksum of all that a matte follows from.</summary>
    internal static string Inputs(Shot shot, SolveOptions options) =>
        Shot.Checksum(
            System.Text.Encoding.UTF8.GetBytes(
                Invariant(
                    $"{Revision} {shot.Fingerprint} {options.Calibration?.Fingerprint} {options.Scale} {(options.Garbage is { } path ? Shot.Checksum(InputFile.ReadBytes(path)) : "")}"
                )
            )
        );

    private static CaptureRigException AnotherRig(RigCalibration calibration, Shot shot, string why) =>
        new(
            $"{calibration.Name} is from another rig than {shot.Folder}: {why}. Calibrate this rig, or solve without a calibration."
        );

    private static Optics Vet(RigCalibration calibration, Shot shot, Photograph photo, View view, List<string> warnings)
    {
        var (margin, optics, (width, height)) = (shot.Sequence.Margin, calibration.Optics, calibration.PhotoSize);
        if ((photo.Width, photo.Height) != (width, height) && (photo.Height, photo.Width) != (width, height))
            throw AnotherRig(
                calibration,
                shot,
                $"its photographs are {width}x{height}, and the shot's are {photo.Width}x{photo.Height}"
            );
        var patches = Photometry.Compare(photo, margin, view);
        if (
            CameraResponse.Residual(patches, optics.Photometry.Camera) > 0.02f
            || (photo.IsLinear && Math.Abs(optics.Photometry.Camera.At(0.5f) - 0.5f) > 0.1f)
        )
            throw AnotherRig(calibration, shot, "the camera's tone curve is not the one that was measured");
        if (
            Math.Abs(
                Photometry.Measure(patches, optics.Photometry.Camera).MonitorGamma - optics.Photometry.MonitorGamma
            ) > 0.12f
        )
            warnings.Add(
                "The monitor's gamma has changed since the calibration, or it is another monitor. Calibrate again."
            );
        View registered = optics.Register(photo, margin, view);
        if (registered.DistanceFrom(optics.Markers) is > CameraMoved and var moved)
            warnings.Add(
                Invariant(
                    $"The camera has moved by {moved:0} backdrop pixels since the calibration. The markers undo most of that; calibrate again for the cleanest result."
                )
            );
        else if (registered.Residual > 0.4f)
            warnings.Add(
                "The lens's distortion has changed since the calibration. Calibrate again after zooming or changing lenses."
            );
        return optics;
    }

    private static IEnumerable<string?> Warnings(ShotDeveloper developer, Scene scene, double? check)
    {
        if (check < SelfCheck.Passable)
            yield return Invariant(
                $"The self-check is only {check:0.0} dB: the object was probably nudged or moved during the shot. Let it settle and shoot again; if it was still, use the sequence \"multipath\"."
            );
        if (!developer.ClippedFrames.IsEmpty)
            yield return Advice.Clipped;
        if (scene.Mask.Pixels.Length == 0)
            yield return "No object was found in front of the backdrop.";
        float[] gains =
        [
            .. developer.Gains.Where(g => g.Key != Patterns.Sequence.DarkIndex).Select(g => g.Value.Mean()),
        ];
        yield return Advice.Flicker(gains.Select(g => g / gains.Average() - 1).Rms());
        yield return Advice.Focus(scene.Blur * Math.Min(1, scene.Grid.Scale.X), scene.Grid.Backdrop.Width);
    }
}
