using System.Globalization;
using CaptureRig.Calibration;
using CaptureRig.Developing;
using CaptureRig.Developing.Measuring;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Registration;
using CaptureRig.Shots;
using CaptureRig.Solving.Codes;
using static System.FormattableString;

namespace CaptureRig.Solving;

/// <summary>Turns a shot into an environment matte.</summary>
/// <example><code>Solver.Solve(Shot.Open("shots/glass")).Matte.Save("glass.exr");</code></example>
public static class Solver
{
    /// <summary>
    /// Raised whenever a release would solve the same shot differently, so that old mattes stop being up to date.
    /// </summary>
    private const int Revision = 2;

    /// <summary>Solves a complete shot on all cores, reading its photographs one at a time.</summary>
    public static Solution Solve(
        Shot shot,
        SolveOptions? options = null,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        options ??= new();
        Grid grid = GridFor(shot, options);
        ISolvable code = CodeOf(shot);
        Image? garbage = options.Garbage is { } mask ? GarbageMatte.Load(mask, grid.Width, grid.Height) : null;
        var selfCheck = new SelfCheck(shot.Sequence);

        List<string> warnings = [];
        ShotDeveloper developer = Develop(shot, grid, options.Calibration, warnings.Add, progress, cancel);
        IDecoder decoder = code.Decoder(developer, cancel);
        var solids = Triangulation.Read(developer);
        Scene scene = SceneFinder.Find(developer, solids, decoder.Look(solids), options.Calibration);
        Matte matte = decoder.Decode(scene, progress, cancel);
        matte.Error = selfCheck.Error(developer, scene, matte);
        matte.ScaleForeground(developer.RoomScale());

        matte = garbage is null ? matte : matte.Without(garbage);
        double? psnr = SelfCheck.Psnr(matte);
        warnings.AddRange(SolveWarnings.For(developer, scene, psnr));
        matte.Notes = Notes(shot, options, psnr, warnings);
        return new(matte, psnr, warnings);
    }

    /// <summary>A checksum of all that a matte follows from.</summary>
    internal static string Inputs(Shot shot, SolveOptions options)
    {
        string garbage = options.Garbage is { } path ? Shot.Checksum(InputFile.ReadBytes(path)) : "";
        return Shot.Checksum(
            Invariant($"{Revision} {shot.Fingerprint} {options.Calibration?.Fingerprint} {options.Scale} {garbage}")
        );
    }

    private static Grid GridFor(Shot shot, SolveOptions options)
    {
        if (options.Scale is not (>= SolveOptions.SmallestScale and <= SolveOptions.LargestScale))
        {
            throw new CaptureRigException(
                Invariant($"A scale of {options.Scale} is out of range. ")
                    + Invariant($"Give one from {SolveOptions.SmallestScale} to {SolveOptions.LargestScale}.")
            );
        }
        var grid = Grid.Over(shot.Sequence.Stage.Backdrop, options.Scale);
        Limits.CheckSize(Invariant($"The matte of {shot.Folder} at scale {options.Scale}"), grid.Width, grid.Height);
        return grid;
    }

    private static ISolvable CodeOf(Shot shot) =>
        shot.Sequence.Recipe.Code as ISolvable
        ?? throw new CaptureRigException(
            $"{shot.Folder} is a shot of the sequence \"{shot.Sequence.Name}\", which has no object. "
                + "Give it to \"calibrate --photos\"."
        );

    private static ShotDeveloper Develop(
        Shot shot,
        Grid grid,
        RigCalibration? calibration,
        Action<string> warn,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        var photos = new ShotPhotos(shot);
        if (calibration is null)
            return new(photos, grid, source => CameraStudy.Run(source, known: null), progress, cancel);
        calibration.RequireSameRig(photos);
        var check = new CalibrationCheck(calibration.Optics, warn);
        photos.Geometry = check.GeometryFor(photos);
        return new(photos, grid, check.Study, progress, cancel);
    }

    private static Dictionary<string, string> Notes(
        Shot shot,
        SolveOptions options,
        double? selfCheck,
        List<string> warnings
    ) =>
        new()
        {
            ["sequence"] = shot.Sequence.Name,
            ["frames"] = $"{shot.Sequence.Count}",
            ["rig"] = shot.Sequence.Stage.ToJson().ToJsonString(),
            ["camera"] = shot.Camera,
            ["shot"] = shot.Created.ToString("u", CultureInfo.InvariantCulture),
            ["calibrated"] = options.Calibration is null ? "no" : "yes",
            ["scale"] = Invariant($"{options.Scale}"),
            ["selfCheck"] = Invariant($"{selfCheck}"),
            ["warnings"] = string.Join('\n', warnings),
            ["inputs"] = Inputs(shot, options),
        };
}
