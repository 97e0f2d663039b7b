using System.Diagnostics;
using System.Text;

namespace CaptureRig.Files;

/// <summary>Another program, run without a shell, that is fed or read while it runs. Disposing of it stops it.</summary>
internal sealed class PipedProgram : IDisposable
{
    private readonly Process process;
    private readonly StringBuilder errors = new();
    private readonly Thread reader;

    /// <param name="command">The program and its arguments.</param>
    /// <param name="wayOut">What to tell the user if it cannot be started.</param>
    /// <param name="prepare">Sets its folder or its environment.</param>
    /// <param name="takes">Is shown each line of its standard error, and says whether that was data and no complaint.</param>
    public PipedProgram(
        IReadOnlyList<string> command,
        string wayOut,
        Action<ProcessStartInfo>? prepare = null,
        Func<string, bool>? takes = null
    )
    {
        process = ExternalProgram.Start(command, wayOut, prepare);
        reader = ExternalProgram.Drain(process.StandardError, errors, takes);
    }

    public Stream Input => process.StandardInput.BaseStream;

    public Stream Output => process.StandardOutput.BaseStream;

    /// <summary>A pipe of the usual size makes the two programs take turns hundreds of times for each large frame.</summary>
    public void WidenOutput()
    {
        const int SetPipeSize = 1031,
            Bytes = 1 << 20;
        if (OperatingSystem.IsLinux() && Output is System.IO.Pipes.PipeStream pipe)
            _ = Control((int)pipe.SafePipeHandle.DangerousGetHandle(), SetPipeSize, Bytes);
    }

    /// <summary>What it has written to its standard error since this was last asked.</summary>
    public string TakeErrors()
    {
        lock (errors)
        {
            string text = errors.ToString();
            errors.Clear();
            return text;
        }
    }

    /// <summary>Ends its input, and waits for it.</summary>
    public ProgramResult Finish(TimeSpan? patience = null)
    {
        try
        {
            Input.Close();
        }
        catch (IOException)
        {
            // It has ended already, and its own words say why.
        }
        bool ended = process.WaitForExit(patience ?? Timeout.InfiniteTimeSpan);
        reader.Join(ended ? 1000 : 0);
        return new(ended ? process.ExitCode : null, TakeErrors());
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.Dispose();
    }

    [System.Runtime.InteropServices.DllImport("libc", EntryPoint = "fcntl")]
    private static extern int Control(int file, int command, int value);
}
