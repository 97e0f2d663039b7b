using System.CommandLine;
using CaptureRig.Jobs;

namespace CaptureRig.Cli.Commands;

internal sealed class MergeCommand(Terminal terminal)
{
    private readonly Option<string[]> layer = Options.Repeated(
        "--layer",
        "IMAGE",
        "A picture, usually with alpha; or a folder of them, by name. Give two or more."
    );
    private readonly Option<string[]> depth = Options.Repeated(
        "--depth",
        "Z",
        "Its depth, smaller being nearer: a grey picture, or an EXR with a Z channel."
    );
    private readonly Option<string> stereo = Options.Text(
        "--stereo",
        "PIXELS",
        "Make two eyes' views, side by side, in which the far distance is so far apart. One layer is then enough."
    );
    private readonly Option<string> screen = Options.Text(
        "--screen",
        "DEPTH",
        "With --stereo, the depth at which the views agree. By default the first layer's median."
    );
    private readonly Option<string> output = Options.Out("IMAGE", "The result; or a folder.");
    private readonly Option<string> format = Options.Format();

    public Command Create() =>
        new Command("merge", "Lay pictures over one another by their depth at each pixel, or make a stereo pair.")
        {
            layer,
            depth,
            stereo,
            screen,
            output,
            format,
        }.Does(Run);

    private void Run(ParseResult parsed) =>
        terminal.Do(
            RenderJob.Merge,
            new MergeRequest
            {
                Layers = parsed.GetValue(layer) ?? [],
                Depths = parsed.GetValue(depth) ?? [],
                Stereo = parsed.Single(stereo),
                Screen = parsed.Single(screen),
                Output = parsed.GetRequiredValue(output),
                Format = parsed.FormatOf(format),
            }
        );
}
