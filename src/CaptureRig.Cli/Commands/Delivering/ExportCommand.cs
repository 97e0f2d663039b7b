using System.CommandLine;
using CaptureRig.Jobs;

namespace CaptureRig.Cli.Commands;

internal sealed class ExportCommand(Terminal terminal)
{
    private readonly Argument<string> input = Options.Input("MATTE", "The matte's EXR file, or a solved shot.");
    private readonly Option<string> output = Options.Out("DIR", "A folder for the files.");
    private readonly LookOptions look = new(
        "The background of the layered file, the viewer and the scripts. By default a painted landscape."
    );
    private readonly Option<string> at = Options.Text(
        "--at",
        "X,Y",
        "Where the centre of the whole matte goes, in background pixels."
    );
    private readonly Option<string> size = Options.Text(
        "--size",
        "S",
        "The matte's size; 1, the default, just fits the background."
    );
    private readonly Option<string> cutoutOn = Options.Text(
        "--cutout-on",
        "COLOUR",
        "The colour on which cutout.png gives the composite exactly. By default white."
    );

    public Command Create() =>
        new Command(
            "export",
            "Write a matte's parts as plain pictures and a layered PSD, with a viewer and scripts for Nuke and Blender."
        )
        {
            input,
            at,
            size,
            cutoutOn,
            output,
        }
            .With(look.All)
            .Does(Run);

    private void Run(ParseResult parsed) =>
        terminal.Do(
            DeliverJob.Export,
            new ExportRequest
            {
                Matte = parsed.GetRequiredValue(input),
                Look = look.In(parsed),
                Placement = new(
                    parsed.GetValue(at) is { } place ? new(Options.Singles(place, at, 2)) : null,
                    parsed.Single(size)
                ),
                CutoutOn = parsed.Colour(cutoutOn) ?? Vector3.One,
                Output = parsed.GetRequiredValue(output),
            }
        );
}
