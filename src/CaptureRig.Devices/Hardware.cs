using CaptureRig.Capture;
using CaptureRig.Rigs;
using CaptureRig.Simulation;

namespace CaptureRig.Devices;

/// <summary>What a camera is opened with.</summary>
/// <param name="Rig">Its <c>camera</c> section holds the driver's keys.</param>
/// <param name="Tell">Told what the operator has to do, and of settings that did not take.</param>
/// <param name="EmptyStage">On the simulated rig, takes the object off the stage.</param>
internal sealed record CameraRequest(Rig Rig, Action<string> Tell, bool EmptyStage);

/// <summary>
/// Opens the cameras of one <see cref="CameraKind"/>. Every such class in this project is found by itself.
/// </summary>
internal interface ICameraDriver
{
    string Name { get; }

    /// <summary>Its keys with likely values, for a new rig file.</summary>
    string Example { get; }

    ICamera Open(CameraRequest request);
}

/// <summary>A rig's projector and camera, open and ready.</summary>
internal sealed record Hardware(IProjector Projector, ICamera Camera) : IDisposable
{
    private static readonly Dictionary<string, ICameraDriver> Drivers = typeof(Hardware)
        .Assembly.GetTypes()
        .Where(type => type.IsClass && type.IsAssignableTo(typeof(ICameraDriver)))
        .Select(type => (ICameraDriver)Activator.CreateInstance(type)!)
        .ToDictionary(driver => driver.Name);

    public static ICameraDriver DriverOf(CameraKind kind) => Drivers[kind.Name];

    public static Hardware Open(Rig rig, Action<string> tell, bool emptyStage = false, IProjector? screen = null)
    {
        ICamera camera = OpenCamera(rig, tell, emptyStage);
        try
        {
            return new(Screens.Open(rig, screen, camera as IProjector), camera);
        }
        catch
        {
            camera.Dispose();
            throw;
        }
    }

    public static ICamera OpenCamera(Rig rig, Action<string> tell, bool emptyStage = false) =>
        DriverOf(rig.Camera.Kind).Open(new(rig, tell, emptyStage));

    public void Dispose()
    {
        Projector.Dispose();
        Camera.Dispose();
    }
}

internal sealed class SimulatedDriver : ICameraDriver
{
    public string Name => CameraKind.Simulated.Name;

    public string Example => "";

    public ICamera Open(CameraRequest request) => SimulatedRig.For(request.Rig, request.EmptyStage);
}
