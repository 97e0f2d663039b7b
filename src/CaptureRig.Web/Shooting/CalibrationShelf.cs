using CaptureRig.Calibration;
using CaptureRig.Jobs;
using CaptureRig.Rigs;
using CaptureRig.Shots;

namespace CaptureRig.Web;

/// <summary>
/// One calibration for each screen and camera. The newest of the rig's monitor is in the folder itself, where the
/// commands look for it, and the others are in folders inside that.
/// </summary>
internal sealed class CalibrationShelf
{
    private const string OfScreen = "screen-",
        Displaced = "other-";

    /// <summary>Hexadecimal digits in the folder's name of one that was displaced.</summary>
    private const int NameDigits = 8;

    private readonly string root;
    private readonly Notices notices;

    public CalibrationShelf(string root, Notices notices)
    {
        this.root = root;
        this.notices = notices;
        All = Load();
    }

    /// <summary>Of those for one screen, the newest is first.</summary>
    public IReadOnlyList<RigCalibration> All { get; private set; }

    public bool IsOfBrowser(RigCalibration calibration) =>
        Path.GetRelativePath(root, calibration.Name).StartsWith(OfScreen, StringComparison.Ordinal);

    /// <summary>Adds a calibration, which replaces only one of the same screen and camera.</summary>
    /// <param name="browser">The stage, if a browser shows it.</param>
    /// <param name="calibrate">Writes one into the folder that it is given.</param>
    public CalibrateResult Add(Stage? browser, Func<string, CalibrateResult> calibrate)
    {
        string folder = browser is null ? root : Path.Combine(root, $"{OfScreen}{browser.Width}x{browser.Height}");
        RigCalibration? earlier = All.FirstOrDefault(each => each.Name == folder);
        CalibrateResult measured = calibrate(folder);
        if (earlier is not null && KeyOf(earlier) != KeyOf(measured.Calibration))
            earlier.Save(Path.Combine(folder, Displaced + Shot.Checksum(KeyOf(earlier))[..NameDigits]));
        All = Load();
        return measured;
    }

    private static string KeyOf(RigCalibration calibration) => $"{calibration.Stage} {calibration.Subject}";

    private static string[] Inside(string folder, string prefix) =>
        Directory.Exists(folder) ? [.. Directory.GetDirectories(folder, $"{prefix}*").Order()] : [];

    private List<RigCalibration> Load() => [.. Inside(root, OfScreen).Prepend(root).SelectMany(LoadScreen)];

    private IEnumerable<RigCalibration> LoadScreen(string folder) =>
        Inside(folder, Displaced)
            .Prepend(folder)
            .Where(CalibrationFile.Exists)
            .Select(Readable)
            .OfType<RigCalibration>()
            .DistinctBy(KeyOf);

    private RigCalibration? Readable(string folder)
    {
        try
        {
            return RigCalibration.Load(folder);
        }
        catch (CaptureRigException error)
        {
            notices.PostError(error.Message, shot: null);
            return null;
        }
    }
}
