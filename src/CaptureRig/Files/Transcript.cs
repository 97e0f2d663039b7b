using System.Text;

namespace CaptureRig.Files;

/// <summary>What outside programs said during one flow of work, for a report.</summary>
internal sealed class Transcript : IDisposable
{
    /// <summary>Characters that are kept of one run, and of all.</summary>
    private const int MostOfOne = 2000,
        MostOfAll = 200_000;

    private static readonly AsyncLocal<Transcript?> Open = new();

    private readonly StringBuilder text = new();

    /// <summary>Listens until it is disposed of.</summary>
    public Transcript() => Open.Value = this;

    /// <returns>The result, as it was given.</returns>
    public static ProgramResult Note(string command, ProgramResult result)
    {
        if (Open.Value?.text is not { } text)
            return result;
        string said = result.Output[..Math.Min(result.Output.Length, MostOfOne)].TrimEnd();
        string ending = result.ExitCode is { } code ? $"exit code {code}" : "it had to be stopped";
        lock (text)
            text.Append(text.Length < MostOfAll ? $"$ {command}\n{said}\n({ending})\n\n" : "");
        return result;
    }

    public void Dispose() => Open.Value = null;

    public override string ToString()
    {
        lock (text)
            return text.ToString();
    }
}
