using System.CommandLine;
using System.Text.Json.Nodes;
using CaptureRig.Devices;

namespace CaptureRig.Cli.Commands;

internal static class DoctorCommand
{
    public static Command Create(Terminal terminal)
    {
        var rig = Options.RigFile();
        var json = Options.Json();
        return new Command(
            "doctor",
            "Check the libraries, display, camera, markers, exposure, focus and flicker, and say what to change."
        )
        {
            rig,
            json,
        }.Does(parsed =>
        {
            List<Finding> findings = Doctor.Examine(parsed.LoadRig(rig), terminal.Tell, terminal.Cancel);
            static string Word(Finding finding) => finding.Verdict.ToString().ToLowerInvariant();
            string[] faults = [.. findings.Where(f => f.Verdict == Verdict.Fix).Select(f => f.Check)];
            if (parsed.GetValue(json))
                terminal.Json(
                    new JsonObject
                    {
                        ["ready"] = faults.Length == 0,
                        ["checks"] = new JsonArray([
                            .. findings.Select(f => new JsonObject
                            {
                                ["check"] = f.Check,
                                ["verdict"] = Word(f),
                                ["text"] = f.Text,
                            }),
                        ]),
                    }
                );
            else
                findings.ForEach(f => terminal.Say($"{Word(f), -6}{f.Check, -15}{f.Text}"));
            if (faults.Length > 0)
                terminal.Fail($"The rig is not ready. Put right: {string.Join(", ", faults)}.");
        });
    }
}
