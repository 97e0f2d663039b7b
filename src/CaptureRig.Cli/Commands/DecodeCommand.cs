using System.CommandLine;
using System.Text.Json.Nodes;
using CaptureRig.Files;
using CaptureRig.Shots;
using CaptureRig.Solving.Foreign;
using static System.FormattableString;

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
        string folder = parsed.GetRequiredValue(photos);
        string? shown = parsed.GetValue(patterns);
        var inputs = new[] { folder, shown }.OfType<string>().SelectMany(GreyStack.PicturesIn);
        string target = OutputGuard.Check(parsed.GetRequiredValue(output), inputs);
        SourceMap.CheckName(target);
        foreach (
            string other in new[] { folder, shown }
                .OfType<string>()
                .SelectMany(each => InputFile.List(each))
                .Except(inputs)
        )
            terminal.Tell($"Skipped {other}: not a picture.");
        NativeHeap.ReuseFreedBuffers();
        SourceMap map = terminal.Track(progress => Decode(parsed, folder, shown, progress));
        map.Save(target);
        Report(map, target, parsed.GetValue(json));
    }

    private SourceMap Decode(ParseResult parsed, string folder, string? shown, IProgress<Progression> progress)
    {
        string? sizeText = parsed.GetValue(size);
        if (shown is not null && (sizeText ?? parsed.GetValue(layout)) is not null)
            throw new CaptureRigException(
                "--patterns gives the frames and their size itself. Leave out --layout and --size."
            );
        if (shown is not null)
            return PatternCapture.Decode(folder, shown, progress, terminal.Cancel);
        if (sizeText is null)
            throw new CaptureRigException(
                "Say what was shown: the frames with --patterns DIR, or OpenCV's Gray code with --size WxH."
            );
        double[] sides = Options.Numbers(sizeText, size, 2, 2, Limits.DisplaySide, 'x');
        return OpenCvGrayCode.Decode(folder, (int)sides[0], (int)sides[1], progress, terminal.Cancel);
    }

    private void Report(SourceMap map, string target, bool asJson)
    {
        if (asJson)
        {
            terminal.Json(
                new JsonObject
                {
                    ["map"] = target,
                    ["width"] = map.Width,
                    ["height"] = map.Height,
                    ["decoded"] = Math.Round(map.DecodedShare, 4),
                    ["warnings"] = JsonField.Array(map.Warnings),
                }
            );
        }
        else
            terminal.Say(
                Invariant($"Wrote {target}: {100 * map.DecodedShare:0.0}% of the {map.Width}x{map.Height} ")
                    + "pixels are lit and decoded."
            );
        foreach (string warning in map.Warnings)
            terminal.Warn(warning);
    }
}
