using System.CommandLine;
using System.Text.Json.Nodes;
using CaptureRig.Jobs;

namespace CaptureRig.Cli.Commands;

internal sealed class DemoCommand(Terminal terminal)
{
    private readonly Option<string> output = Options.Out(
        "DIR",
        "Where to leave the results. By default ./demo, or the next free name.",
        required: false
    );
    private readonly Option<bool> json = Options.Json();

    public Command Create() =>
        new Command("demo", "Shoot a glass on the simulated rig, solve it and composite it. Needs no hardware.")
        {
            output,
            json,
        }.Does(Run);

    private void Run(ParseResult parsed)
    {
        DemoResult result = terminal.Run(DemoJob.Run, new DemoRequest { Output = parsed.GetValue(output) });
        if (parsed.GetValue(json))
            terminal.Json(
                new JsonObject
                {
                    ["shot"] = result.Shot,
                    ["matte"] = result.Matte,
                    ["composite"] = result.Composite,
                    ["selfCheck"] = result.SelfCheck,
                }
            );
        else
            terminal.Say(result.Summary);
    }
}
