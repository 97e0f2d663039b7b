using CaptureRig.Capture;
using CaptureRig.Rigs;
using CaptureRig.Simulation;

namespace CaptureRig.Devices;

/// <summary>A rig's projector and camera, open and ready.</summary>
internal sealed record Hardware(IProjector Projector, ICamera Camera) : IDisposable
{
    /// <param name="rig">What to open.</param>
    /// <param name="tell">Told what the operator has to do, and of settings that did not take.</param>
    /// <param name="emptyStage">On the simulated rig, takes the object off the stage.</param>
    public static Hardware Open(Rig rig, Action<string> tell, bool emptyStage = false)
    {
        ICamera camera = OpenCamera(rig, tell, emptyStage);
        try
        {
            return new(camera as IProjector ?? new PatternWindow(rig), camera);
        }
        catch
        {
            camera.Dispose();
            throw;
        }
    }

    public static ICamera OpenCamera(Rig rig, Action<string> tell, bool emptyStage = false) =>
        rig.Camera.Driver switch
        {
            "command" => new CommandCamera(rig.Camera),
            "webcam" => Webcam.Open(rig, tell),
            "gphoto2" => new GPhoto2Camera(rig.Camera),
            "folder" => new FolderCamera(rig, tell),
            _ => SimulatedRig.For(rig, emptyStage),
        };

    public void Dispose()
    {
        Projector.Dispose();
        Camera.Dispose();
    }
}
