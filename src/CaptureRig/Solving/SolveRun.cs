using CaptureRig.Developing;
using CaptureRig.Developing.Measuring;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Shots;
using CaptureRig.Solving.Codes;
using CaptureRig.Solving.Enlarging;

namespace CaptureRig.Solving;

/// <summary>The steps of one solve. Making it studies the camera, and <see cref="Finish"/> does the rest.</summary>
internal sealed class SolveRun
{
    private readonly SolveOptions options;
    private readonly IProgress<Progression>? progress;
    private readonly CancellationToken cancel;
    private readonly Framing framing;
    private readonly SelfCheck selfCheck;
    private readonly GarbageMatte? garbage;
    private readonly List<string> warnings = [];

    /// <param name="photos">The shot. Frames that it lacks must be there by the time that they are developed.</param>
    /// <param name="frame">Chooses the grids, once the photographs' geometry is settled.</param>
    /// <param name="options">How to solve.</param>
    /// <param name="progress">Told of each step.</param>
    /// <param name="cancel">Stops it.</param>
    public SolveRun(
        ShotPhotos photos,
        Func<ShotPhotos, Framing> frame,
        SolveOptions options,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        this.options = options;
        this.progress = progress;
        this.cancel = cancel;
        selfCheck = new(photos.Shot.Sequence);
        Func<StudySource, Study> study = source => CameraStudy.Run(source, known: null);
        if (options.Calibration is { } calibration)
        {
            calibration.RequireSameRig(photos);
            var check = new CalibrationCheck(calibration.Optics, warnings.Add);
            photos.Geometry = check.GeometryFor(photos);
            study = check.Study;
        }
        framing = frame(photos);
        garbage = options.Garbage is { } mask ? GarbageMatte.Load(mask, framing.Width, framing.Height) : null;
        Developer = new(photos, framing.Coarse, study, progress, cancel);
    }

    public ShotDeveloper Developer { get; }

    public static ISolvable CodeOf(Shot shot) =>
        shot.Sequence.Recipe.Code as ISolvable
        ?? throw new CaptureRigException(
            $"{shot.Folder} is a shot of the sequence \"{shot.Sequence.Name}\", which has no object. "
                + "Give it to \"calibrate --photos\"."
        );

    public Solution Finish()
    {
        using Photograph? lit = options.Beauty is { } path ? BeautyPhotograph.Load(path, Developer.Photos) : null;
        IDecoder decoder = CodeOf(Developer.Shot).Decoder(Developer, cancel);
        using FinePhotographs? fine = framing.Step > 1 ? new(Developer, framing, decoder.Witnesses) : null;
        var solids = Triangulation.Read(Developer);
        Scene scene = SceneFinder.Find(Developer, solids, decoder.Look(solids), options.Calibration);
        BeautyPhotograph? beauty = lit is null ? null : BeautyPhotograph.Register(lit, Developer, scene);

        fine?.AimAt(scene);
        Matte matte = decoder.Decode(scene, progress, cancel);
        matte.Error = selfCheck.Error(Developer, scene, matte);
        matte = scene.Stand?.AddLayer(matte) ?? matte;
        matte = fine is null ? matte : new Enlarger(fine, scene, matte).Run(progress, cancel);
        matte.ScaleForeground(Developer.RoomScale());
        beauty?.Relight(matte, framing, cancel);

        matte = framing.Finish(matte);
        matte = garbage?.Clean(matte) ?? matte;
        double? psnr = SelfCheck.Psnr(matte);
        return new(matte, psnr, [.. warnings, .. SolveWarnings.For(Developer, scene, psnr)]);
    }
}
