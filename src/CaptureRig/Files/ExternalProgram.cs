using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace CaptureRig.Files;

/// <summary>How a program ended. The exit code is null if it had to be stopped.</summary>
internal sealed record ProgramResult(int? ExitCode, string Output)
{
    /// <summary>The end of its output, on one line.</summary>
    public string LastWords =>
        string.Join(
            " ",
            Output.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).TakeLast(3)
        )
            is { Length: > 0 } words
            ? words[Math.Max(0, words.Length - 300)..].TrimEnd('.')
            : "it printed nothing";
}

/// <summary>Runs another program without a shell, so that users' text stays one argument.</summary>
internal static class ExternalProgram
{
    private const int KeptCharacters = 1 << 16;

    /// <param name="command">The program and its arguments.</param>
    /// <param name="timeout">When to stop it and everything that it started.</param>
    /// <param name="wayOut">What to tell the user if it cannot be started.</param>
    /// <param name="plainLocale">Asks for untranslated messages, to recognise them.</param>
    /// <param name="cancel">Stops it too.</param>
    public static ProgramResult Run(
        IReadOnlyList<string> command,
        TimeSpan timeout,
        string wayOut,
        bool plainLocale = false,
        CancellationToken cancel = default
    )
    {
        using Process process = Start(command, wayOut, start =>
        {
            if (plainLocale)
                start.Environment["LC_ALL"] = "C";
        });
        var output = new StringBuilder();
        process.StandardInput.Close();
        Thread[] readers = [Drain(process.StandardOutput, output), Drain(process.StandardError, output)];
        var clock = Stopwatch.StartNew();
        bool ended;
        while (!(ended = process.WaitForExit(20)) && clock.Elapsed < timeout && !cancel.IsCancellationRequested)
            continue;
        if (!ended)
            process.Kill(entireProcessTree: true);
        // A daemon that the program left behind may hold its output open, so the wait for the last lines is bounded.
        Array.ForEach(readers, reader => reader.Join(1000));
        cancel.ThrowIfCancellationRequested();
        lock (output)
            return Transcript.Note(string.Join(' ', command), new(ended ? process.ExitCode : null, output.ToString()));
    }

    /// <summary>With all three of its streams redirected.</summary>
    public static Process Start(IReadOnlyList<string> command, string wayOut, Action<ProcessStartInfo>? prepare)
    {
        var start = new ProcessStartInfo(command[0], command.Skip(1))
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        prepare?.Invoke(start);
        try
        {
            return Process.Start(start)!;
        }
        catch (Exception error) when (error is Win32Exception or InvalidOperationException)
        {
            throw new CaptureRigException(
                $"Cannot start the program \"{command[0]}\": it is missing or not executable. {wayOut}",
                error
            );
        }
    }

    public static bool IsInstalled(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, program + Platform.Current.ProgramSuffix)));

    /// <summary>On a thread of its own: the pool's may all be busy solving.</summary>
    public static Thread Drain(StreamReader stream, StringBuilder output, Func<string, bool>? takes = null)
    {
        var thread = new Thread(() =>
        {
            using (stream)
            {
                while (stream.ReadLine() is { } line)
                {
                    if (takes?.Invoke(line) == true)
                        continue;
                    lock (output)
                        output.Remove(0, Math.Max(0, output.Length - KeptCharacters)).Append(line).Append('\n');
                }
            }
        });
        thread.IsBackground = true;
        thread.Start();
        return thread;
    }
}
