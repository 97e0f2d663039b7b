// Shoots with the hardware that a rig file names, and again with a camera of its own. Then it solves and composites.
using CaptureRig;
using CaptureRig.Capture;
using CaptureRig.Compositing;
using CaptureRig.Devices;
using CaptureRig.Imaging;
using CaptureRig.Rigs;
using CaptureRig.Shots;
using CaptureRig.Simulation;
using CaptureRig.Solving;

Rig rig = File.Exists("rig.json") ? Rig.Load("rig.json") : Rig.Default;

// The simulated stage stands in for a monitor, and for the maker's library that a real camera would be driven by.
using var stage = new SimulatedStage(rig);
using var camera = new OwnCamera(releaseShutter: stage.Photograph);
using var timeLimit = new CancellationTokenSource(TimeSpan.FromMinutes(10));
var progress = new Progress<Progression>(step => Console.Error.WriteLine($"{step.Activity} {step.Done}/{step.Total}"));

var options = new ShootOptions { Resume = true, Remark = Console.Error.WriteLine };
using (var hardware = Hardware.Open(rig, Console.Error.WriteLine))
{
    ShootOptions brief = options with { Sequence = "solid" };
    Shot first = Shooter.Capture(
        rig,
        hardware.Projector,
        hardware.Camera,
        "rig-shot",
        brief,
        progress,
        timeLimit.Token
    );
    Console.WriteLine($"The rig's own camera has filled {first.Folder}.");
}
Shot shot = Shooter.Capture(rig, stage, camera, "own-shot", options, progress, timeLimit.Token);

Solution solution = Solver.Solve(shot, progress: progress, cancel: timeLimit.Token);
Console.WriteLine($"Self-check: {solution.SelfCheck:0.0} dB");
solution.Matte.Over(Stripes(solution.Matte.Width, solution.Matte.Height)).Save("own-glass.png");

static Image Stripes(int width, int height)
{
    const int StripeWidth = 16;
    var picture = new Image(width, height, channels: 1);
    for (int pixel = 0; pixel < picture.Data.Length; pixel++)
        picture.Data[pixel] = pixel % width / StripeWidth % 2 == 0 ? 0.1f : 0.8f;
    return picture;
}

/// <summary>A camera only leaves a photograph in the folder. The shoot checks it, and asks again if need be.</summary>
internal sealed class OwnCamera(Func<byte[]> releaseShutter) : ICamera
{
    public void Expose(ExposureRequest request, CancellationToken cancel)
    {
        byte[] photograph = releaseShutter();
        if (photograph.Length == 0)
            throw new CameraFaultException("the camera sent no picture");
        File.WriteAllBytes(Path.Combine(request.Folder, $"frame-{request.FrameNumber}.jpg"), photograph);
    }

    public void Dispose() { }
}
