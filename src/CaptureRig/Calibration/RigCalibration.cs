using CaptureRig.Developing;
using CaptureRig.Rigs;
using CaptureRig.Shots;

namespace CaptureRig.Calibration;

/// <summary>
/// A monitor and camera, measured on the empty stage: geometry, responses, colour, the clean plate, noise and blur.
/// </summary>
public sealed class RigCalibration
{
    internal RigCalibration() { }

    /// <summary>What to change for better mattes, in a photographer's words. Empty if all is well.</summary>
    public IReadOnlyList<string> Advice => [.. Warnings.Select(warning => warning.Text)];

    /// <summary>The same, each with its kind and its name.</summary>
    public IReadOnlyList<Warning> Warnings { get; internal init; } = [];

    internal Stage Stage { get; init; } = null!;

    internal (int Width, int Height) PhotoSize { get; init; }

    /// <summary>The model that its photographs name; empty if they name none, or it is not known.</summary>
    internal string Camera { get; init; } = "";

    /// <summary>What it is for, in a user's words.</summary>
    internal string Subject =>
        $"{(Camera.Length > 0 ? Camera : "a camera")} at {PhotoSize.Width} × {PhotoSize.Height}, before a screen of {Stage.Width} × {Stage.Height}";

    internal Optics Optics { get; init; } = null!;

    internal CleanPlate Plate { get; init; } = null!;

    /// <summary>Null if there was none, or it hid none of the backdrop.</summary>
    internal Stand? Stand { get; init; }

    internal bool HasStand => Stand is not null;

    internal Noise Noise { get; init; }

    /// <summary>The standard deviation of a rectified pixel's view of the backdrop, in backdrop pixels.</summary>
    internal float Blur { get; init; }

    internal IReadOnlyList<Figure> Figures { get; init; } = [];

    /// <summary>What to call it in a message.</summary>
    internal string Name { get; init; } = "The calibration";

    /// <summary>Tells calibrations apart, so that a matte knows which it was solved with.</summary>
    internal string Fingerprint => Shot.Checksum(CalibrationFile.ToJson(this).ToJsonString());

    /// <summary>Measures a rig from a shot of the sequence <c>calibration</c>.</summary>
    public static RigCalibration Measure(
        Shot shot,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    ) => Calibrator.Measure(shot, withStand: false, progress, cancel);

    /// <summary>
    /// The same, with the objects' stand on the stage. It then vanishes from every matte that is solved with the result.
    /// </summary>
    public static RigCalibration MeasureWithStand(
        Shot shot,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    ) => Calibrator.Measure(shot, withStand: true, progress, cancel);

    /// <summary>Reads a calibration's folder.</summary>
    public static RigCalibration Load(string folder) => CalibrationFile.Read(folder);

    /// <summary>Writes a folder. An earlier calibration there is replaced in one step, or not at all.</summary>
    public void Save(string folder) => CalibrationFile.Write(this, folder);

    /// <summary>Where markers were not found with a stand on the stage, says what to do about the stand.</summary>
    internal static CaptureRigException BlameStand(CaptureRigException error) =>
        error.Message.Contains(Registration.MarkerFinder.WayOut, StringComparison.Ordinal)
            ? new(
                $"{error.Message} If the stand hides too many markers, lower it, use a narrower one, or raise the "
                    + "monitor: the top row, and the middle marker on each side, are enough.",
                error
            )
            : error;

    /// <summary>The first that is for a shot's screen and camera; or else null.</summary>
    internal static RigCalibration? Fitting(IEnumerable<RigCalibration> known, Shot shot)
    {
        RigCalibration[] ofScreen = [.. known.Where(each => each.Stage == shot.Sequence.Stage)];
        if (ofScreen.Length == 0)
            return null;
        var photos = ShotPhotos.Of(shot);
        string camera = shot.Credits().Model;
        return ofScreen
            .Where(each => photos.HasSize(each.PhotoSize.Width, each.PhotoSize.Height))
            .Where(each => each.Camera == camera || each.Camera.Length == 0 || camera.Length == 0)
            .MaxBy(each => each.Camera == camera);
    }

    internal void RequireSameRig(ShotPhotos photos)
    {
        Stage shotStage = photos.Shot.Sequence.Stage;
        CaptureRigException AnotherRig(string why) =>
            new(
                $"{Name} is from another rig than {photos.Shot.Folder}: {why}. "
                    + "Calibrate this rig, or solve without a calibration."
            );
        if (Stage != shotStage)
            throw AnotherRig($"it is for {Stage}, and the shot has {shotStage}");
        if (!photos.HasSize(PhotoSize.Width, PhotoSize.Height))
            throw AnotherRig(
                $"its photographs are {PhotoSize.Width}x{PhotoSize.Height}, "
                    + $"and the shot's are {photos.Size.Width}x{photos.Size.Height}"
            );
    }
}
