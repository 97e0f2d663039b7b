using System.Collections.Concurrent;
using CaptureRig.Calibration;
using CaptureRig.Capture;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Shots;

namespace CaptureRig.Web;

/// <summary>The rig file's rig, with a browser's screen in place of its monitor or of a side screen, if one has joined.</summary>
internal sealed class RigInUse(Rig filed, RemoteScreen screen, CalibrationShelf calibrations)
{
    private readonly ConcurrentDictionary<Stage, Dictionary<string, Sequence>> sequences = [];

    /// <summary>A screen keeps the margin that it was calibrated with.</summary>
    public Rig Rig =>
        screen.Stage is not { } stage ? filed
        : HasBrowserSide ? filed.WithBrowserSide(stage.Width, stage.Height)
        : filed.On(Calibrations.FirstOrDefault(each => each.Stage.IsOn(stage))?.Stage ?? stage, screen.Gamut);

    /// <summary>The newest for its screen; or else null.</summary>
    public RigCalibration? Calibration => Calibrations.FirstOrDefault(each => each.Stage == Rig.Stage);

    /// <summary>Those that may fit a shot. A television may have as many pixels as the monitor, and only one of them is in use.</summary>
    public IReadOnlyList<RigCalibration> Calibrations =>
        [
            .. calibrations.All.Where(each =>
                !each.Stage.IsOn(filed.Stage) || calibrations.IsOfBrowser(each) == IsOnBrowser
            ),
        ];

    /// <summary>Whether a browser stands in for the monitor.</summary>
    public bool IsOnBrowser => screen.Stage is not null && !HasBrowserSide;

    public Dictionary<string, Sequence> Sequences =>
        sequences.GetOrAdd(Rig.Stage, stage =>
            Recipe
                .Names(filed.Folder)
                .Select(name => (name, Sequence: Sequence.For(filed.On(stage, gamut: null), name)))
                .Where(known => !known.Sequence.IsForEmptyStage)
                .ToDictionary()
        );

    private bool HasBrowserSide => filed.SideMonitors.Contains(null);

    /// <inheritdoc cref="RemoteScreen.Projector"/>
    public IProjector? Projector(CancellationToken cancel) => screen.Projector(cancel);

    /// <summary>Only by name: the commands also take a recipe's path.</summary>
    public Sequence Known(string sequence) =>
        Sequences.GetValueOrDefault(sequence) ?? throw new Refusal(422, "There is no such sequence.");

    /// <summary>A browser's screen has no rig file, so a shot goes on with the margin that it was begun with.</summary>
    public Rig ToResume(Shot shot)
    {
        Stage begun = shot.Sequence.Stage;
        if (begun.IsOn(Rig.Stage))
            return IsOnBrowser ? Rig.On(begun, screen.Gamut) : Rig;
        bool isTurned = IsOnBrowser && (begun.Width, begun.Height) == (Rig.Stage.Height, Rig.Stage.Width);
        string wayOut =
            isTurned ? "Turn the tablet back"
            : begun.IsOn(filed.Stage) ? "In Aim, choose to use the rig's monitor again"
            : "If that was a tablet or a TV, open the backdrop's page on it again, the same way up";
        throw new Refusal(
            409,
            $"\"{Path.GetFileName(shot.Folder)}\" was begun on a screen of {begun.Width} × {begun.Height}, and the backdrop is now "
                + $"{Rig.Stage.Width} × {Rig.Stage.Height}. {wayOut}, and then resume."
        );
    }
}
