using System.CommandLine;
using System.Text.Json.Nodes;
using CaptureRig.Jobs;

namespace CaptureRig.Cli.Commands;

internal sealed class DecodeCommand(Terminal terminal)
{
    private readonly Argument<string> photos = Options.Input(
        "PHOTOS",
        "A folder of photographs. They are taken in the order of their times, or else of their names."
    );
    private readonly Option<string> patterns = Options.Text(
        "--patterns",
        "DIR",
        "The frames as they were shown, whose names sort in that order."
    );
    private readonly Option<string> layout = Options.Choice(
        "--layout",
        "NAME",
        "Without --patterns: whose frames they are.",
        "opencv"
    );
    private readonly Option<string> size = Options.Text(
        "--size",
        "WxH",
        "Without --patterns: the projector's size in pixels."
    );
    private readonly Option<string> output = Options.Out(
        "MAP.flo|MAP.exr",
        "The map from each photograph pixel to its display pixel."
    );
    private readonly Option<bool> json = Options.Json();

    public Command Create() =>
        new Command("decode", "Decode another rig's photographs of stripes or sinusoids, which have no markers.")
        {
            photos,
            patterns,
            layout,
            size,
            output,
            json,
        }.Does(Run);

    private void Run(ParseResult parsed)
    {
        if (parsed.GetValue(patterns) is not null && parsed.GetValue(layout) is not null)
            throw new UsageException(
                "--patterns gives the frames and their size itself. Leave out --layout and --size."
            );
        double[]? sides = parsed.GetValue(size) is { } text ? Options.Numbers(text, size, 2, 'x') : null;
        var request = new DecodeRequest
        {
            Photos = parsed.GetRequiredValue(photos),
            Patterns = parsed.GetValue(patterns),
            Size = sides is [var width, var height] ? ((int)width, (int)height) : null,
            Output = parsed.GetRequiredValue(output),
        };
        NativeHeap.ReuseFreedBuffers();
        DecodeResult result = terminal.Run(DecodeJob.Run, request);
        if (parsed.GetValue(json))
            terminal.Json(ToJson(result, request.Output));
        else
            terminal.Say(result.Summary);
    }

    private static JsonObject ToJson(DecodeResult result, string map) =>
        new()
        {
            ["map"] = map,
            ["width"] = result.Width,
            ["height"] = result.Height,
            ["decoded"] = Math.Round(result.Decoded, 4),
            ["warnings"] = Terminal.List(result.Warnings),
        };
}
