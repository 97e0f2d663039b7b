using CaptureRig.Capture;
using CaptureRig.Developing.Reporting;
using CaptureRig.Imaging;
using CaptureRig.Importing;
using CaptureRig.Jobs;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Rigs;
using static System.FormattableString;

namespace CaptureRig.Devices;

/// <summary>
/// The doctor's photographs: a few of white for the aim, and then a few patterns for the camera's flaws. None is kept.
/// </summary>
/// <param name="rig">What is checked.</param>
/// <param name="hardware">Its screen and camera.</param>
/// <param name="seen">Is shown each photograph.</param>
/// <param name="cancel">Stops it.</param>
internal sealed class TestPictures(Rig rig, Hardware hardware, Action<Photograph> seen, CancellationToken cancel)
{
    /// <summary>Enough to see flicker, and few enough for a shutter.</summary>
    private const int WhitePictures = 4;

    private readonly FrameReader reader = new(new(rig.Stage));

    /// <summary>What the first exposure showed: whether a shot would be solved from RAW files, and why not.</summary>
    private (bool IsRaw, string? Remark)? kind;

    /// <returns>With the findings, the photographs' size, and whether the margin was readable and unclipped.</returns>
    public (List<Finding> Findings, string Size, bool CanBeStudied) CheckAim()
    {
        List<Aim> aims = [];
        string size = "";
        var (frame, tag) = Aim.Target(rig.Stage);
        while (aims.Count < WhitePictures)
        {
            using Photograph photo = aims.Count == 0 ? Take(frame, tag) : Glimpse(tag);
            aims.Add(Aim.Assess(photo, reader));
            size = $"{photo.Width}x{photo.Height}";
        }
        List<Finding> findings =
        [
            .. aims[^1].Checks.Select(check => Judge(check.Name, check.Advice, Describe(aims[^1], check.Name))),
        ];
        if (kind?.Remark is { } remark)
            findings.Add(new("RAW", Verdict.Note, remark));
        if (Flicker(aims) is { } flicker)
            findings.Add(
                Judge("flicker", Advice.Flicker(flicker), Invariant($"{100 * flicker:0.0}% between photographs"))
            );
        return (findings, size, aims[^1].Sight is { Clipped: false, Reading.Tag: not null });
    }

    /// <summary>What <c>solve</c> would correct is a note, since the rig can be used as it is.</summary>
    public List<Finding> CheckFlaws()
    {
        var sequence = Sequence.For(rig, Recipe.StandardName);
        var (colourError, faults, notes) = CameraTrial.Run(sequence, frame => TakeShowing(sequence, frame), cancel);
        List<Finding> findings =
        [
            .. faults.Select(flaw => new Finding(flaw.Name, Verdict.Fix, flaw.TextBeforeShoot)),
            .. notes.Select(flaw => new Finding(flaw.Name, Verdict.Note, flaw.TextBeforeShoot)),
        ];
        if (findings.Count == 0)
            findings.Add(
                new("pictures", Verdict.Ok, "no sharpening, bands, tone mapping, glare or fringes were found")
            );
        if (colourError is { } error)
            findings.Add(
                new("colour", Verdict.Ok, Invariant($"the charts come out within {error:0.0} ΔE of what was shown"))
            );
        return findings;
    }

    private static Finding Judge(string check, string? advice, string ifGood) =>
        new(check, advice is null ? Verdict.Ok : Verdict.Fix, advice ?? ifGood);

    private static string Describe(Aim aim, string check) =>
        check switch
        {
            "markers" => Invariant($"{aim.Sight?.View.Markers.Count} found, to {aim.Sight?.View.Residual:0.00} px"),
            "exposure" => Invariant($"white is at {100 * aim.WhiteCode:0}% of the scale"),
            "focus" => Invariant($"blur of {aim.Blur:0.0} px"),
            "object" => "nothing is cut off by the backdrop's edges",
            _ => "dark enough",
        };

    private static float? Flicker(List<Aim> aims)
    {
        List<float> whites = [.. aims.Select(aim => aim.Sight?.White.Mean()).OfType<float>()];
        return whites.Count > 1 ? (whites.Max() - whites.Min()) / whites.Average() / 2 : null;
    }

    private Photograph Take(Frame frame, Tag tag)
    {
        hardware.Projector.Show(frame);
        cancel.WaitHandle.WaitOne(rig.Camera.Settle + TimeSpan.FromSeconds(rig.Camera.Kind.WarmUp));
        return Glimpse(tag);
    }

    private Photograph Glimpse(Tag tag)
    {
        Photograph photo = hardware.Camera.Glimpse(tag, reader, cancel, AsSolved);
        seen(photo);
        return photo;
    }

    /// <summary>Of a RAW + JPEG pair, the file that <c>solve</c> would use is the one to try.</summary>
    private List<Exposure> AsSolved(List<string> pictures)
    {
        if (kind is { } known)
            return Exposure.PairInOrder(pictures, known.IsRaw);
        var (exposures, remark) = Exposure.LookAtFirst(pictures, reader);
        kind = (exposures.Exists(exposure => exposure.IsRaw), remark);
        return exposures;
    }

    /// <summary>A photograph of the wrong frame would pass for any flaw, so its tag is read back.</summary>
    private Photograph TakeShowing(Sequence sequence, int frame)
    {
        var tag = new Tag(sequence.Number, frame);
        for (int attempt = 0; attempt <= rig.Camera.Retakes; attempt++)
        {
            Photograph photo = Take(sequence.Render(frame), tag);
            if (reader.Read(photo)?.Reading is { IsMixed: false } reading && reading.Tag == tag)
                return photo;
            photo.Dispose();
        }
        throw new CameraFaultException(
            $"No photograph showed frame {frame + 1}. If the camera or the monitor lags, raise \"camera.settle\""
        );
    }
}
