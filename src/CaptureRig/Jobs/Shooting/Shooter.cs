using CaptureRig.Rigs;
using CaptureRig.Shots;
using CaptureRig.Solving.Auditing;

namespace CaptureRig.Capture;

/// <summary>How to shoot.</summary>
public sealed record ShootOptions
{
    /// <summary>
    /// A sequence's name, or a recipe's path. By default <c>phase</c>, or that of a shot which is resumed.
    /// </summary>
    public string? Sequence { get; init; }

    /// <summary>Whether a shot that is already in the folder is finished. Otherwise it is refused.</summary>
    public bool Resume { get; init; }

    /// <summary>A projector for each of the rig file's side screens, by its name. They stay the caller's to dispose.</summary>
    public IReadOnlyDictionary<string, IProjector> Sides { get; init; } = new Dictionary<string, IProjector>();

    /// <summary>Told of each frame that is taken again, and why, in words for the user.</summary>
    public Action<string>? Remark { get; init; }
}

/// <summary>Shoots with any projector and camera.</summary>
/// <example><code>Shot shot = Shooter.Capture(Rig.Load("rig.json"), projector, camera, "shots/vase");</code></example>
public static class Shooter
{
    /// <summary>
    /// Shows each frame and photographs it, and takes spoilt frames again at the end. Whatever stops it, finished frames are kept, and it can be resumed.
    /// </summary>
    /// <param name="rig">Gives the display's size and the backdrop, and the camera's settle time and retakes.</param>
    /// <param name="projector">Shows the frames. It stays the caller's to dispose.</param>
    /// <param name="camera">Photographs them. Likewise.</param>
    /// <param name="folder">The shot's folder.</param>
    /// <param name="options">What to shoot.</param>
    /// <param name="progress">Told of each finished frame.</param>
    /// <param name="cancel">Stops it.</param>
    public static Shot Capture(
        Rig rig,
        IProjector projector,
        ICamera camera,
        string folder,
        ShootOptions? options = null,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        options ??= new();
        Action<string> remark = options.Remark ?? (_ => { });
        // The simulated stage is its own camera, and has its own side screens; so has a rig's own hardware.
        if (
            !ReferenceEquals(projector, camera)
            && projector is not AllScreens
            && rig.Sides.FirstOrDefault(side => !options.Sides.ContainsKey(side.Name)) is { } lacking
        )
            throw new CaptureRigException(
                $"{rig.File} has the side screen \"{lacking.Name}\". Give a projector for it in the options' Sides."
            );
        projector = new AllScreens(
            projector,
            [
                .. rig
                    .Sides.Where(side => options.Sides.ContainsKey(side.Name))
                    .Select(side => (side, options.Sides[side.Name])),
            ]
        );
        using ShotWriter writer = Shoot.Open(rig, folder, options.Sequence, options.Resume, remark);
        using var audit = new LiveAudit(folder, calibrationFor: _ => null, progress, cancel);
        Shot shot = new Shoot(writer, projector, camera, rig.Camera) { Remark = remark, Audit = audit.Spoilt }.Run(
            audit,
            cancel
        );
        foreach (Warning warning in audit.Warnings)
            remark(warning.Text);
        return shot;
    }
}
