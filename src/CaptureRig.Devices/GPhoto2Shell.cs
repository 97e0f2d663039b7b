using System.Diagnostics;
using System.Text;
using CaptureRig.Files;

namespace CaptureRig.Devices;

/// <summary>
/// One <c>gphoto2 --shell</c>, which keeps the camera's session open from one command to the next. As its source has it
/// (gphoto2/shell.c), it prints a prompt whenever it is ready, and saves downloads in its own folder.
/// </summary>
internal sealed class GPhoto2Shell : IDisposable
{
    /// <summary>Only a prompt's start is sure: a long one is cut short.</summary>
    private const string Prompt = "gphoto2: {";

    private readonly ScratchFolder folder = new();
    private readonly StringBuilder printed = new();
    private readonly PipedProgram shell;
    private readonly TimeSpan timeout;
    private bool hasEnded;

    /// <param name="command">The program, and its arguments that choose the camera.</param>
    /// <param name="timeout">For each command.</param>
    public GPhoto2Shell(string[] command, TimeSpan timeout)
    {
        this.timeout = timeout;
        // Without --keep, a download deletes the card's copy.
        shell = new([.. command, "--keep", "--force-overwrite", "--shell"], GPhoto2Camera.HowToInstall, Prepare);
        new Thread(Listen) { IsBackground = true }.Start();
    }

    /// <summary>The files that have been downloaded, and not yet taken away.</summary>
    public List<string> Downloads => InputFile.List(folder.Path);

    /// <summary>The exit code is 0 if the prompt came back, 1 if the program ended, and null if it hangs.</summary>
    public ProgramResult Run(string line, CancellationToken cancel)
    {
        int? state = WaitForPrompt(cancel);
        if (state == 0)
        {
            lock (printed)
                printed.Clear();
            state = Send(line) ? WaitForPrompt(cancel) : 1;
        }
        lock (printed)
        {
            // The reason comes by the other pipe, and may be a moment behind.
            if (state != 0 || printed.ToString().Contains("*** Error", StringComparison.Ordinal))
                Monitor.Wait(printed, 100);
            var said = printed
                .ToString()
                .Split('\n')
                .Where(text => !text.Contains(Prompt, StringComparison.Ordinal) && text.Trim() != line);
            return Transcript.Note($"gphoto2> {line}", new(state, shell.TakeErrors() + string.Join('\n', said)));
        }
    }

    public void Dispose()
    {
        // Leaving properly frees the camera for its own buttons.
        if (Send("exit"))
            shell.Finish(TimeSpan.FromSeconds(2));
        shell.Dispose();
        folder.Dispose();
    }

    private void Prepare(ProcessStartInfo start)
    {
        start.WorkingDirectory = folder.Path;
        start.Environment["LC_ALL"] = "C";
        // Readline then neither colours nor redraws the prompt.
        start.Environment["TERM"] = "dumb";
        start.Environment["COLUMNS"] = "1000";
    }

    private bool Send(string line)
    {
        try
        {
            shell.Input.Write(Encoding.UTF8.GetBytes($"{line.ReplaceLineEndings(" ")}\n"));
            shell.Input.Flush();
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }

    private int? WaitForPrompt(CancellationToken cancel)
    {
        var clock = Stopwatch.StartNew();
        lock (printed)
        {
            while (!printed.ToString().Contains(Prompt, StringComparison.Ordinal))
            {
                cancel.ThrowIfCancellationRequested();
                if (hasEnded || clock.Elapsed > timeout)
                    return hasEnded ? 1 : null;
                Monitor.Wait(printed, 50);
            }
            return 0;
        }
    }

    /// <summary>Not by lines, since a prompt does not end with one.</summary>
    private void Listen()
    {
        Stream output = shell.Output;
        byte[] bytes = new byte[4096];
        for (int count = 1; count > 0; )
        {
            try
            {
                count = output.Read(bytes);
            }
            catch (Exception error) when (error is IOException or ObjectDisposedException)
            {
                count = 0;
            }
            lock (printed)
            {
                printed.Append(Encoding.UTF8.GetString(bytes, 0, count));
                hasEnded = count == 0;
                Monitor.PulseAll(printed);
            }
        }
    }
}
