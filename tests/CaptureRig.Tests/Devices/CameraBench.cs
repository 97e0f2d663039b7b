using CaptureRig.Capture;
using CaptureRig.Devices;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Shots;

namespace CaptureRig.Tests.Devices;

/// <summary>Shoots with stand-in cameras, which find the number of the frame on show in the file "frame".</summary>
public abstract class CameraBench : Bench
{
    protected string Script(string name, string body)
    {
        // Made by a child process: a file that this one had open for writing could be inherited by another test's
        // child, and be busy.
        Outside("install", "-m", "755", Write($"{name}.txt", $"#!/bin/sh\n{body}\n"), At(name));
        return At(name);
    }

    protected Shot Shoot(string camera, string gphoto2 = null, string name = "shot", string sequence = "solid")
    {
        Rig rig = Rig.Load(RigFile(camera + ", \"settle\": 0"));
        using ICamera device = gphoto2 is null
            ? Hardware.OpenCamera(rig, _ => { })
            : new GPhoto2Camera(rig.Camera, gphoto2);
        using var writer = CaptureRig.Capture.Shoot.Open(rig, At(name), sequence, resume: true, _ => { });
        return new Shoot(
            writer,
            new Notepad(() => Write("frame", $"{writer.Shot.Missing[0] + 1}")),
            device,
            rig.Camera
        ).Run();
    }

    private sealed class Notepad(Action note) : IProjector
    {
        public void Show(Frame frame) => note();

        public void Dispose() { }
    }
}
