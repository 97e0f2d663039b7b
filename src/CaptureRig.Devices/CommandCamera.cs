using CaptureRig.Capture;
using CaptureRig.Files;
using CaptureRig.Rigs;
using static System.FormattableString;

namespace CaptureRig.Devices;

internal sealed class CommandDriver : ICameraDriver
{
    public string Name => "command";

    public string Example => "\"command\": [\"program\", \"{folder}\"]";

    public ICamera Open(CameraRequest request) => new CommandCamera(request.Rig.Camera);
}

/// <summary>
/// Runs the user's program once per exposure, without a shell. The picture that appears in <c>{folder}</c> is the
/// photograph.
/// </summary>
internal sealed class CommandCamera : ICamera
{
    private const string Placeholder = "{folder}";
    private readonly CameraSettings settings;
    private readonly string[] command;

    public CommandCamera(CameraSettings settings)
    {
        JsonField json = settings.Json["command"];
        this.settings = settings;
        command = [.. json.Items().Select(item => item.Text())];
        if (!command.Skip(1).Any(argument => argument.Contains(Placeholder, StringComparison.Ordinal)))
            throw json.Fault(
                $"must list a program and its arguments, one of which holds {Placeholder}, as in [\"program\", "
                    + $"\"--to\", \"{Placeholder}\"]"
            );
    }

    public void Expose(ExposureRequest request, CancellationToken cancel)
    {
        var result = ExternalProgram.Run(
            [.. command.Select(part => part.Replace(Placeholder, request.Folder, StringComparison.Ordinal))],
            settings.Timeout,
            $"Check \"camera.command\" in {settings.Json.File}.",
            cancel: cancel
        );
        if (result.ExitCode is null)
            throw new CameraFaultException(
                Invariant($"the camera command \"{command[0]}\" did not finish in ")
                    + Invariant($"{settings.Timeout.TotalSeconds} s and was stopped. ")
                    + "Check the camera, or raise \"camera.timeout\""
            );
        if (result.ExitCode != 0)
            throw new CameraFaultException(
                $"the camera command \"{command[0]}\" failed with exit code {result.ExitCode} "
                    + $"({result.LastWords}). Check the camera and its cable"
            );
    }

    public void Dispose() { }
}
