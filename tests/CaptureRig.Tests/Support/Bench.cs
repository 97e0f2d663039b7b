using CaptureRig.Cli;
using CaptureRig.Files;

namespace CaptureRig.Tests.Support;

public sealed record Outcome(int Code, string Output, string Errors)
{
    public System.Text.Json.Nodes.JsonNode Json => System.Text.Json.Nodes.JsonNode.Parse(Output);
}

/// <summary>A test with a folder of its own, whose name has a space and is not ASCII.</summary>
public abstract class Bench : IDisposable
{
    private readonly ScratchFolder scratch = new();

    protected static string Configuration => new DirectoryInfo(AppContext.BaseDirectory).Parent.Name;

    /// <summary>The tool's own build, with its native libraries beside it, to start as a process.</summary>
    protected static string[] Tool =>
        [
            "dotnet",
            Path.Combine(Check.Repository, "src/CaptureRig.Cli/bin", Configuration, "net10.0/CaptureRig.Cli.dll"),
        ];

    public virtual void Dispose()
    {
        scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static Outcome Run(params string[] args)
    {
        using StringWriter output = new();
        using StringWriter errors = new();
        return new(
            CaptureRig.Cli.Tool.Run(args, new Terminal(output, errors, interactive: false, default)),
            output.ToString(),
            errors.ToString()
        );
    }

    protected static Outcome Succeeds(params string[] args)
    {
        Outcome outcome = Run(args);
        Assert.True(outcome.Code == 0, outcome.Errors);
        return outcome;
    }

    /// <summary>Expects one clear error, and gives it.</summary>
    protected static string Fails(params string[] args)
    {
        Outcome outcome = Run(args);
        Assert.NotEqual(0, outcome.Code);
        Assert.DoesNotContain("internal fault", outcome.Errors);
        return Assert.Single(outcome.Errors.Split('\n'), line => line.StartsWith("error: ", StringComparison.Ordinal));
    }

    protected string At(string name) =>
        Path.Combine(Directory.CreateDirectory(scratch["prise été 写真"]).FullName, name);

    protected string Folder(string name) => Directory.CreateDirectory(At(name)).FullName;

    protected string Write(string name, string text)
    {
        AtomicFile.WriteText(At(name), text);
        return At(name);
    }

    protected string Copy(string folder, string name)
    {
        foreach (
            string file in Directory
                .GetFiles(folder, "*", SearchOption.AllDirectories)
                .Where(f => Path.GetFileName(f) != ".lock")
        )
            File.Copy(
                file,
                Path.Combine(
                    Folder(Path.Combine(name, Path.GetRelativePath(folder, Path.GetDirectoryName(file)))),
                    Path.GetFileName(file)
                )
            );
        return At(name);
    }

    /// <summary>A rig file for the tests' small stage.</summary>
    protected string RigFile(string camera = "\"scene\": \"lens\"") => Write("rig.json", Studio.RigText(camera));
}
