using CaptureRig.Calibration;
using CaptureRig.Capture;
using CaptureRig.Rigs;
using CaptureRig.Shots;
using CaptureRig.Solving;

namespace CaptureRig.Jobs;

/// <summary>What to shoot on a rig's own monitor and camera.</summary>
public sealed record CaptureRequest : JobRequest
{
    /// <summary>The rig.</summary>
    public required Rig Rig { get; init; }

    /// <summary>The shot's folder; for a spin, what its folders' names start with.</summary>
    public required string Output { get; init; }

    /// <summary>A sequence's name, or a recipe's path. By default the rig's.</summary>
    public string? Sequence { get; init; }

    /// <summary>Whether to take only the frames that a shot or a spin lacks.</summary>
    public bool Resume { get; init; }

    /// <summary>Frames of the shot to take again, as in <c>3,7-9</c>. Their old photographs are kept in <c>rejected</c>.</summary>
    public string? Retake { get; init; }

    /// <summary>Whether to shoot all round, with the rig's turntable.</summary>
    public bool Spin { get; init; }

    /// <summary>Whether to develop while shooting, and end with a small matte and its self-check.</summary>
    public bool Preview { get; init; }

    /// <summary>For that preview.</summary>
    public RigCalibration? Calibration { get; init; }

    /// <summary>Told what the operator has to do, and of retakes.</summary>
    public Action<string>? Remark { get; init; }

    /// <summary>Told of each shot as it ends, before its warnings.</summary>
    public Action<TakenShot>? Finished { get; init; }

    /// <summary>Without that one, the preview takes whichever of these fits the shot.</summary>
    internal IReadOnlyList<RigCalibration> Calibrations { get; init; } = [];

    /// <summary>A browser that stands in for the monitor, or for a side screen.</summary>
    internal IProjector? Screen { get; init; }
}

/// <summary>A shot that has all its frames.</summary>
public sealed record TakenShot
{
    internal TakenShot() { }

    /// <summary>The shot.</summary>
    public Shot Shot { get; internal init; } = null!;

    /// <summary>Its sequence's name.</summary>
    public string Sequence { get; internal init; } = "";

    /// <summary>How many frames that has.</summary>
    public int Frames { get; internal init; }

    /// <summary>How many exposures were taken again.</summary>
    public int Retakes { get; internal init; }

    /// <summary>Null if none was asked for.</summary>
    public SolveOutcome? Preview { get; internal init; }
}

/// <summary>A finished shoot.</summary>
public sealed record CaptureResult : JobResult
{
    internal CaptureResult() { }

    /// <summary>One; or of a spin, those that this run reached.</summary>
    public IReadOnlyList<TakenShot> Shots { get; internal init; } = [];

    /// <summary>The spin's name; or else null.</summary>
    public string? Spin { get; internal init; }
}

/// <summary>Frames to show, for a camera without a cable.</summary>
public sealed record PlayRequest : JobRequest
{
    /// <summary>The rig.</summary>
    public required Rig Rig { get; init; }

    /// <summary>A sequence's name, or a recipe's path. By default the rig's.</summary>
    public string? Sequence { get; init; }

    /// <summary>Just these frames, as in <c>3,7-9</c>.</summary>
    public string? Only { get; init; }

    /// <summary>In place of both: a shot, whose missing frames are shown.</summary>
    public string? Unfinished { get; init; }

    /// <summary>How long each is held. By default, until a key is pressed.</summary>
    public double? Seconds { get; init; }

    /// <summary>Told of each frame as it appears.</summary>
    public Action<string>? Remark { get; init; }
}

/// <summary>Frames that have been shown.</summary>
public sealed record PlayResult : JobResult
{
    internal PlayResult() { }

    /// <summary>How many.</summary>
    public int Frames { get; internal init; }
}
