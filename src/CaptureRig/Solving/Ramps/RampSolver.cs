using CaptureRig.Calibration;
using CaptureRig.Developing;
using CaptureRig.Developing.Reporting;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Patterns;
using CaptureRig.Registration;

namespace CaptureRig.Solving.Ramps;

/// <summary>Solves photographs of the ramp: a shot's one, or each frame of a clip in turn.</summary>
internal sealed class RampSolver(
    RigCalibration calibration,
    Sequence sequence,
    Framing framing,
    RampStage stage,
    GarbageMatte? garbage
)
{
    private const string Coloured =
        "The object shifts the ramp's hue all one way: it is too coloured for \"ramp\", or else a prism. "
        + "Colour is misread as refraction, so shoot it with \"quick\" or \"phase\".";

    private const string Rippled =
        "The clear ramp is uneven, from moiré, glare or noise, so much of the glass may be missing from the matte. "
        + "Defocus the monitor a little and darken the room, or use \"quick\".";

    private const string OnStand =
        "With \"ramp\", whatever is before the stand is left out, since no backdrop is behind it.";

    private View? lastView;

    private static RampSolver For(SolveOptions options, Framing framing, Sequence sequence, string name)
    {
        RigCalibration calibration = CalibrationIn(options, name);
        if (options.Beauty is not null)
            throw new CaptureRigException($"{name}: a beauty photograph cannot be used with \"ramp\". Leave it out.");
        if (options.White is not null)
            throw new CaptureRigException(
                $"{name}: \"ramp\" measures no colour, so it takes no white point. Leave it out."
            );
        GarbageMatte? garbage = options.Garbage is { } mask
            ? GarbageMatte.Load(mask, framing.Width, framing.Height)
            : null;
        return new(calibration, sequence, framing, new(calibration, framing.Fine), garbage);
    }

    public static Solution Solve(
        ShotPhotos photos,
        Func<ShotPhotos, Framing> frame,
        SolveOptions options,
        CancellationToken cancel
    )
    {
        RigCalibration calibration = CalibrationIn(options, photos.Shot.Folder);
        calibration.RequireSameRig(photos);
        (photos, Warning[] warnings) = new CalibrationCheck(calibration.Optics).Register(photos);
        using Registered photograph = photos.OpenBest(0);
        var solver = For(options, frame(photos), photos.Shot.Sequence, photos.Shot.Folder);
        return solver.Solve(photograph, photos.Geometry, [.. warnings], cancel);
    }

    /// <summary>For a clip, whose rig is the calibration's.</summary>
    public static RampSolver ForClip(string clip, SolveOptions options)
    {
        Rigs.Stage rig = CalibrationIn(options, clip).Stage;
        return options.View == MatteView.Camera
            ? throw new CaptureRigException(
                $"{clip} is a clip, whose mattes have the backdrop's view. Leave out `View`."
            )
            : For(
                options,
                Framing.OfBackdrop(rig.Backdrop, options.Scale, clip),
                new(Recipe.Find("ramp", "."), rig),
                clip
            );
    }

    /// <summary>Where a hand hides the markers, the camera is taken to be where it last was.</summary>
    public Solution SolveNext(Photograph photo, CancellationToken cancel)
    {
        Margin margin = sequence.Margin;
        lastView = MarkerFinder.Find(photo, margin, lastView) ?? lastView ?? MarkerFinder.Require(photo, margin);
        if (TagReader.Read(photo, margin, lastView).Tag is { } tag && tag.Sequence != sequence.Number)
            throw new CaptureRigException(
                $"{photo.Name} does not show the ramp of the calibration's rig. Trim the clip to the ramp; or, for another sequence, \"import\" it."
            );
        Geometry geometry = calibration.Optics.Geometry;
        return Solve(new(photo, geometry.Register(margin, lastView)), geometry, [], cancel);
    }

    private static RigCalibration CalibrationIn(SolveOptions options, string name) =>
        options.Calibration
        ?? throw new CaptureRigException(
            $"{name}: one frame of \"ramp\" cannot be solved without a calibration. Run \"calibrate\" on the empty stage, and give `Calibration`."
        );

    private Solution Solve(Registered photograph, Geometry geometry, List<Warning> warnings, CancellationToken cancel)
    {
        var map = RampMap.Read(stage, stage.Develop(photograph, geometry));
        if (stage.IsClipped(photograph, geometry))
            warnings.Add(
                new(
                    WarningKind.Exposure,
                    "The ramp is clipped, so the matte will be wrong. Lower the exposure and shoot again."
                )
            );
        else if (map.Mask.IsRippled)
            warnings.Add(new(WarningKind.Flaw, Rippled));
        else if (map.LooksColoured())
            warnings.Add(new(WarningKind.Subject, Coloured));
        if (calibration.HasStand)
            warnings.Add(new(WarningKind.Result, OnStand));
        Matte matte = framing.Finish(MatteRows.Of(new RampLobes(stage, map).ToMatte(cancel)));
        return new(garbage?.Clean(matte) ?? matte, null, warnings);
    }
}
