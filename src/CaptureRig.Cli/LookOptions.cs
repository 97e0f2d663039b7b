using System.CommandLine;
using CaptureRig.Delivery;

namespace CaptureRig.Cli;

/// <summary>The options that make a <see cref="Look"/>. A command adds those that it has a use for.</summary>
internal sealed class LookOptions(string aboutBackground)
{
    public Option<string> Over { get; } = Options.Text("--over", "IMAGE|COLOUR", aboutBackground);

    public Option<string> File { get; } =
        Options.Text(
            "--look",
            "FILE",
            "A look that the console has saved, such as shots/look.json. Other options change it."
        );

    public Option<string> Stand { get; } =
        Options.Text(
            "--stand",
            "keep|drop|N",
            "The object's reflection and shadow on a calibrated stand: kept (the default), dropped, or faded to N of 1."
        );

    public Option<string> Surround { get; } =
        Options.Text(
            "--surround",
            $"{Look.AsShot}|{Look.Continued}|COLOUR",
            "What rays that missed the backdrop see: the studio as shot (the default), the background, or a colour."
        );

    public Option<string> Preset { get; } =
        Options.Choice("--preset", "NAME", "A shop's crop, padding, shape and size.", [.. Canvas.Presets.Keys]);

    public Option<bool> Crop { get; } = Options.Flag("--crop", "Cut the picture to the object.");

    public Option<string> Pad { get; } = Options.Text("--pad", "N%", "The share of the picture to leave on each side.");

    public Option<string> Aspect { get; } = Options.Text("--aspect", "W:H", "The picture's shape, such as 1:1.");

    public Option<string> Pixels { get; } =
        Options.Text(
            "--pixels",
            "N|WxH",
            "The picture's longer side, or its size. By default the matte's own resolution."
        );

    public Option<string> Name { get; } =
        Options.Text(
            "--name",
            "PATTERN",
            "For a folder of shots: the files' names, such as {shot}-white.jpg or {n:3}.png."
        );

    public Look In(ParseResult parsed)
    {
        string? Given(Option<string> option) =>
            parsed.CommandResult.Command.Options.Contains(option) ? parsed.GetValue(option) : null;
        Look saved = Given(File) is { } path ? Look.Load(path) : new();
        Look look = saved with
        {
            Over = Given(Over) ?? saved.Over,
            Stand = Given(Stand) ?? saved.Stand,
            Surround = Given(Surround) ?? saved.Surround,
            Preset = Given(Preset) ?? saved.Preset,
            Crop = parsed.GetResult(Crop) is not null && parsed.GetValue(Crop) || saved.Crop,
            Pad = Given(Pad) ?? saved.Pad,
            Aspect = Given(Aspect) ?? saved.Aspect,
            Pixels = Given(Pixels) ?? saved.Pixels,
            Name = Given(Name) ?? saved.Name,
        };
        return look.Checked();
    }
}
