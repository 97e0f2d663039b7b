using System.CommandLine;
using System.Text.Json.Nodes;
using CaptureRig.Jobs;

namespace CaptureRig.Cli.Commands;

internal sealed class DoctorCommand(Terminal terminal)
{
    private readonly Option<string> rigFile = Options.RigFile();
    private readonly Option<bool> json = Options.Json();
    private readonly Option<string> report = Options.Text(
        "--report",
        "FILE.zip",
        "Pack the versions, the rig file, the messages and a few small photographs, for a fault report. Nothing is sent."
    );
    private readonly Argument<string> shot = new("SHOT")
    {
        Description = "With --report: a shot to report on, in place of the rig.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public Command Create() =>
        new Command(
            "doctor",
            "Check the libraries, display, camera, markers, exposure, focus and flicker, and say what to change."
        )
        {
            shot,
            rigFile,
            report,
            json,
        }.Does(Run);

    private static string Word(Finding finding) => finding.Verdict.ToString().ToLowerInvariant();

    private static JsonObject ToJson(Finding finding) =>
        new()
        {
            ["check"] = finding.Check,
            ["verdict"] = Word(finding),
            ["text"] = finding.Text,
        };

    private void Run(ParseResult parsed)
    {
        if (parsed.GetValue(report) is { } zip)
            Report(parsed, zip);
        else if (parsed.GetValue(shot) is not null)
            throw new UsageException(
                "A shot is only reported on. Add --report FILE.zip, or leave the shot out to check the rig."
            );
        else
            Check(parsed);
    }

    private void Report(ParseResult parsed, string zip)
    {
        var request = new ReportRequest
        {
            Output = zip,
            RigFile = parsed.RigPath(rigFile),
            Shot = parsed.GetValue(shot),
            Remark = terminal.Tell,
        };
        ReportResult result = terminal.Run(ReportJob.Run, request);
        if (parsed.GetValue(json))
            terminal.Json(
                new JsonObject
                {
                    ["report"] = zip,
                    ["packed"] = new JsonArray([.. result.Packed.Select(name => (JsonNode)name)]),
                    ["messages"] = result.Messages,
                }
            );
        else
            terminal.Say($"{result.Messages}\n{result.Summary}");
    }

    private void Check(ParseResult parsed)
    {
        CheckResult result = CheckJob.Run(
            new() { Rig = parsed.LoadRig(rigFile), Remark = terminal.Tell },
            progress: null,
            terminal.Cancel
        );
        if (parsed.GetValue(json))
            terminal.Json(
                new JsonObject
                {
                    ["ready"] = result.Failures.Count == 0,
                    ["checks"] = new JsonArray([.. result.Findings.Select(ToJson)]),
                }
            );
        else
            terminal.Say(
                string.Join(
                    '\n',
                    result.Findings.Select(finding => $"{Word(finding), -6}{finding.Check, -15}{finding.Text}")
                )
            );
        foreach (string failure in result.Failures)
            terminal.Fail(failure);
    }
}
