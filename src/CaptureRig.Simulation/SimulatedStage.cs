using CaptureRig.Capture;
using CaptureRig.Patterns;
using CaptureRig.Rigs;

namespace CaptureRig.Simulation;

/// <summary>A ray-traced glass before a monitor, and a camera, for trying a program without hardware.</summary>
/// <example><code>Shot shot = Shooter.Capture(rig, stage, stage, "shots/glass");</code></example>
public sealed class SimulatedStage : IProjector, ICamera
{
    private readonly SimulatedRig simulated;

    /// <param name="rig">Its <c>camera.scene</c> and <c>camera.flaws</c> choose the object and the camera.</param>
    /// <param name="empty">Leaves the object out, as a calibration needs.</param>
    public SimulatedStage(Rig rig, bool empty = false) => simulated = SimulatedRig.For(rig, empty);

    /// <inheritdoc/>
    public void Show(Frame frame) => simulated.Show(frame);

    /// <inheritdoc/>
    public void Expose(ExposureRequest request, CancellationToken cancel) => simulated.Expose(request, cancel);

    /// <summary>
    /// A photograph of the frame that is being shown, as a JPEG file's bytes; a PNG's for the ideal camera.
    /// </summary>
    public byte[] Photograph() => simulated.Photograph();

    /// <inheritdoc/>
    public void Dispose() => simulated.Dispose();
}
