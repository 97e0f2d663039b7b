using System.CommandLine;
using System.Text.Json.Nodes;
using CaptureRig.Jobs;

namespace CaptureRig.Cli.Commands;

internal sealed class CalibrateCommand(Terminal terminal)
{
    private readonly Option<string> rigFile = Options.RigFile();
    private readonly Option<bool> json = Options.Json();
    private readonly Option<string> photos = Options.Text(
        "--photos",
        "DIR",
        "Photographs, a video or a shot of the sequence \"calibration\". By default they are taken now."
    );
    private readonly Option<bool> stand = Options.Flag(
        "--stand",
        "The objects' stand is on the stage. It is measured, and then vanishes from every matte."
    );
    private readonly Option<string> output = Options.Out(
        "CALIBRATION",
        "The calibration's folder. One that is there is replaced only if this one succeeds."
    );

    public Command Create() =>
        new Command("calibrate", "Measure the monitor and camera, on the stage without objects.")
        {
            rigFile,
            photos,
            stand,
            output,
            json,
        }.Does(Run);

    private void Run(ParseResult parsed)
    {
        var request = new CalibrateRequest
        {
            Rig = parsed.LoadRig(rigFile),
            Photos = parsed.GetValue(photos),
            Output = parsed.GetRequiredValue(output),
            WithStand = parsed.GetValue(stand),
        };
        CalibrateResult result = terminal.Run(
            (CalibrateRequest given, IProgress<Progression>? progress, CancellationToken cancel) =>
                CaptureJob.Calibrate(given, terminal.Tell, progress, cancel),
            request
        );
        if (parsed.GetValue(json))
        {
            terminal.Json(ToJson(result, request.Output));
            return;
        }
        terminal.Table(result.Figures);
        terminal.Say(result.Summary);
    }

    private static JsonObject ToJson(CalibrateResult result, string folder) =>
        new(result.Figures.Select(figure => KeyValuePair.Create(figure.Key, (JsonNode?)figure.Value)))
        {
            ["advice"] = Terminal.List(result.Calibration.Advice),
            ["calibration"] = folder,
            ["stand"] = result.HasStand,
        };
}
