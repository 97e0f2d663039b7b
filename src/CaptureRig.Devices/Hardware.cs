using CaptureRig.Capture;
using CaptureRig.Rigs;
using CaptureRig.Simulation;

namespace CaptureRig.Devices;

/// <summary>What a camera is opened with.</summary>
/// <param name="Rig">Its <c>camera</c> section holds the driver's keys.</param>
/// <param name="Tell">Told what the operator has to do, and of settings that did not take.</param>
/// <param name="Cleared">What the simulated rig takes off its stage.</param>
internal sealed record CameraRequest(Rig Rig, Action<string> Tell, Cleared Cleared);

/// <summary>What an operator takes away.</summary>
internal enum Cleared
{
    Nothing,
    Objects,
    ObjectsAndTable,
}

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

/// <summary>The projector and the camera that a rig file names, open and ready for <see cref="Shooter"/>.</summary>
/// <example><code>using var hardware = Hardware.Open(Rig.Load("rig.json"));</code></example>
public sealed class Hardware : IDisposable
{
    private static readonly Dictionary<string, ICameraDriver> Drivers = typeof(Hardware)
        .Assembly.GetTypes()
        .Where(type => type.IsClass && type.IsAssignableTo(typeof(ICameraDriver)))
        .Select(type => (ICameraDriver)Activator.CreateInstance(type)!)
        .ToDictionary(driver => driver.Name);

    private Hardware(IProjector projector, ICamera camera)
    {
        Projector = projector;
        Camera = camera;
    }

    /// <summary>The fullscreen window on the rig's monitor, with its side screens. It closes with this.</summary>
    public IProjector Projector { get; }

    /// <summary>The camera. It closes with this.</summary>
    public ICamera Camera { get; }

    /// <summary>Opens the camera, and then the window.</summary>
    /// <param name="rig">Names them.</param>
    /// <param name="remark">Told what the operator has to do, and of settings that did not take.</param>
    public static Hardware Open(Rig rig, Action<string>? remark = null) =>
        Open(rig, remark ?? (_ => { }), Cleared.Nothing, screen: null);

    internal static ICameraDriver DriverOf(CameraKind kind) => Drivers[kind.Name];

    internal static Hardware Open(Rig rig, Action<string> tell, Cleared cleared, IProjector? screen)
    {
        ICamera camera = OpenCamera(rig, tell, cleared);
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

    internal static ICamera OpenCamera(Rig rig, Action<string> tell, Cleared cleared = Cleared.Nothing) =>
        DriverOf(rig.Camera.Kind).Open(new(rig, tell, cleared));

    /// <summary>Closes both.</summary>
    public void Dispose()
    {
        Projector.Dispose();
        Camera.Dispose();
    }
}

internal sealed class SimulatedDriver : ICameraDriver
{
    public const string Caution =
        "The camera is simulated, so its photographs are of ray-traced objects, and not of yours. Run \"init\" to set up a real one.";

    public string Name => CameraKind.Simulated.Name;

    public string Example => $"\"scene\": \"{Scenes.ProductsName}\"";

    public ICamera Open(CameraRequest request) =>
        SimulatedRig.For(
            request.Rig,
            emptyStage: request.Cleared != Cleared.Nothing,
            tableStays: request.Cleared != Cleared.ObjectsAndTable
        );
}
