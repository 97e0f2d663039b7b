using System.Globalization;
using CaptureRig.Developing;
using CaptureRig.Files;
using CaptureRig.Mattes;
using CaptureRig.Shots;
using static System.FormattableString;

namespace CaptureRig.Solving;

/// <summary>Turns a shot into an environment matte.</summary>
/// <example><code>Solver.Solve(Shot.Open("shots/glass")).Matte.Save("glass.exr");</code></example>
public static class Solver
{
    /// <summary>
    /// Raised whenever a release would solve the same shot differently, so that old mattes stop being up to date.
    /// </summary>
    private const int Revision = 5;

    /// <summary>Solves a complete shot on all cores, reading its photographs one at a time.</summary>
    public static Solution Solve(
        Shot shot,
        SolveOptions? options = null,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        options ??= new();
        Framing? onBackdrop = BackdropFraming(shot, options);
        RequireSolvable(shot, options);
        shot.RequireComplete();
        // The camera's view reads the opening frames again at the very end, for its detail.
        using var held = onBackdrop is null ? HeldPhotos.OfOpening(shot) : HeldPhotos.OfReference(shot);
        var photos = ShotPhotos.Of(shot, held);
        var run = new SolveRun(options, progress, cancel);
        Framing FramingOf(ShotPhotos registered) => onBackdrop ?? Framing.OfCamera(registered);
        Solution solution = Decoders.OfOneFrame(shot.Sequence.Recipe.Code)?.Invoke(photos, FramingOf, options, cancel)
            ?? run.Run(photos, FramingOf);
        return Noted(solution, shot, options);
    }

    /// <summary>A checksum of all that a matte follows from.</summary>
    internal static string Inputs(Shot shot, SolveOptions options)
    {
        static string ChecksumOf(string? path) => path is null ? "" : Shot.Checksum(InputFile.ReadBytes(path));
        string calibration = options.Calibration?.Fingerprint ?? "";
        string view = options.View == MatteView.Camera ? " camera" : "";
        return Shot.Checksum(
            Invariant($"{Revision} {shot.Fingerprint} {calibration} {options.Scale} {ChecksumOf(options.Garbage)}")
                + Invariant(
                    $"{view}{ChecksumOf(options.Beauty)} {options.White} {shot.Sequence.Gamut}{ChecksumOf(options.Plate)}"
                )
                + $" {options.Table} {ChecksumOf(options.Strokes)} {options.GarbageOn} {options.StrokesOn} {options.WhiteOn}"
        );
    }

    /// <summary>With what the matte's header is to say of how it was made.</summary>
    internal static Solution Noted(Solution solution, Shot shot, SolveOptions options) =>
        new(
            solution.Matte.With(Notes(shot, options, solution), isUnrounded: true),
            solution.SelfCheck,
            solution.TypedWarnings
        )
        {
            ColourError = solution.ColourError,
            Findings = solution.Findings,
        };

    private static Dictionary<string, string> Notes(Shot shot, SolveOptions options, Solution solution) =>
        new(solution.Matte.Notes.Concat(shot.Credits().Notes))
        {
            ["sequence"] = shot.Sequence.Name,
            ["frames"] = $"{shot.Sequence.Count}",
            ["rig"] = shot.Sequence.Stage.ToJson().ToJsonString(),
            ["camera"] = shot.Camera,
            ["shot"] = shot.Created.ToString("u", CultureInfo.InvariantCulture),
            ["calibrated"] = options.Calibration is null ? "no" : "yes",
            [Matte.ViewNote] = options.View == MatteView.Camera ? Matte.CameraView : "backdrop",
            ["scale"] = Invariant($"{options.Scale}"),
            ["selfCheck"] = Invariant($"{solution.SelfCheck}"),
            ["colourError"] = Invariant($"{solution.ColourError}"),
            ["warnings"] = string.Join('\n', solution.Warnings),
            [SolveOutcome.KindsNote] = string.Join(' ', solution.TypedWarnings.Select(warning => warning.Kind)),
            [SolveOutcome.NamesNote] = string.Join('\n', solution.TypedWarnings.Select(warning => warning.Name)),
            ["inputs"] = Inputs(shot, options),
        };

    private static void RequireSolvable(Shot shot, SolveOptions options)
    {
        if (shot.Sequence.IsForEmptyStage)
            throw new CaptureRigException(
                $"{shot.Folder} is a shot of the sequence \"{shot.Sequence.Name}\", which has no object. Give it to \"calibrate --photos\"."
            );
        if (options.Plate is not null && shot.Sequence.Recipe.Code is not Patterns.Codes.TextureCode)
            throw new CaptureRigException(
                $"{shot.Folder}: only the sequence \"texture\" is solved with a plate. Leave out {options.Plate}."
            );
    }

    /// <summary>Null for the camera's view, which the photographs decide.</summary>
    private static Framing? BackdropFraming(Shot shot, SolveOptions options)
    {
        if (options.View == MatteView.Backdrop)
            return Framing.OfBackdrop(shot.Sequence.Stage.Backdrop, options.Scale, shot.Folder);
        return options.Scale == 1
            ? null
            : throw new CaptureRigException(
                "A matte in the camera's view has the photograph's own size. Leave out the scale, or the view."
            );
    }
}
