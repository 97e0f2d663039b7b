using System.Runtime.InteropServices;
using CaptureRig.Cli;

using var stop = new CancellationTokenSource();
void Stop(PosixSignalContext signal)
{
    // The first asks the command to stop cleanly; a second ends the process.
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
}

using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
return Tool.Run(args, new(Console.Out, Console.Error, interactive: !Console.IsErrorRedirected, stop.Token));
