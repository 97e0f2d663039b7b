using System.CommandLine;
using CaptureRig.Compositing;
using CaptureRig.Imaging;

namespace CaptureRig.Cli.Commands;

internal sealed class ShadowDifferentialCommand(Terminal terminal)
{
    private readonly Argument<string> input = Options.Input(
        "IMAGE",
        "The object rendered alone, with alpha. A folder gives a folder."
    );
    private readonly Option<string> proxy = Options.Text(
        "--proxy",
        "IMAGE",
        "A stand-in for the scene, rendered alone.",
        required: true
    );
    private readonly Option<string> together = Options.Text(
        "--together",
        "IMAGE",
        "The object and the stand-in, rendered together.",
        required: true
    );
    private readonly Option<string> over = Options.Text("--over", "IMAGE", "The photograph.", required: true);
    private readonly Option<string> output = Options.Out("IMAGE", "The result; or a folder.");
    private readonly Option<string> format = Options.Format();

    public Command Create() =>
        new Command("differential", "Put a rendered object, and its shadows, into a photograph.")
        {
            input,
            proxy,
            together,
            over,
            output,
            format,
        }.Does(Run);

    private void Run(ParseResult parsed)
    {
        string[] others =
        [
            parsed.GetRequiredValue(proxy),
            parsed.GetRequiredValue(together),
            parsed.GetRequiredValue(over),
        ];
        Batch.Run(
            terminal,
            parsed.GetRequiredValue(input),
            parsed.GetRequiredValue(output),
            parsed.Extension(format),
            others,
            item =>
            {
                string[] files = [item.Input, .. others.Select(path => item.Companion(path))];
                Image[] pictures = Array.ConvertAll(files, file => ImageFile.Load(file, terminal.Warn));
                Image result = Batch.Naming(files, () =>
                    ShadowMatting.Differential(pictures[0], pictures[1], pictures[2], pictures[3])
                );
                result.MadeFrom(pictures[^1]).Save(item.Output, 16);
            }
        );
    }
}
