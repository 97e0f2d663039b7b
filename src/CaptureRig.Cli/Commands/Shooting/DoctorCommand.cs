using System.CommandLine;
using System.Text.Json.Nodes;
using CaptureRig.Jobs;

namespace CaptureRig.Cli.Commands;

internal sealed class DoctorCommand(Terminal terminal)
{
    private readonly Option<string> rigFile = Options.RigFile();
    private readonly Option<bool> json = Options.Json();

    public Command Create() =>
        new Command(
            "doctor",
            "Check the libraries, display, camera, markers, exposure, focus and flicker, and say what to change."
        )
        {
            rigFile,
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
