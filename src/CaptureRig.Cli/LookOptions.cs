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
            "The object's reflection and shadow on its table: kept (the default), dropped, or faded to N of 1."
        );

    public Option<string> Surround { get; } =
        Options.Text(
            "--surround",
            "shot|background|COLOUR",
            "What rays that missed the backdrop see: the studio as shot (the default), the background, or a colour."
        );

    public Option<string> Light { get; } =
        Options.Choice(
            "--light",
            "NAME",
            "Draws the glass's edges as a studio does: dark ones for a light background, or light ones for a dark.",
            "bright-field",
            "dark-field",
            "none"
        );

    public Option<string> Weight { get; } =
        Options.Text("--light-weight", "N", "How heavy those edges are, from 0 to 1. By default 0.5.");

    public Option<string> Softness { get; } =
        Options.Text("--light-softness", "N", "How soft they are, from 0 to 1. By default 0.5.");

    public Option<string> Shadow { get; } =
        Options.Text("--shadow", "N", "Draws a contact shadow of a strength from 0 to 1, such as 0.5.");

    public Option<string> Reflection { get; } =
        Options.Text("--reflection", "N", "Draws a reflection in the floor, of a strength from 0 to 1, such as 0.4.");

    public RevisionOptions Revision { get; } = new();

    /// <summary>Those that every delivering command has.</summary>
    public IEnumerable<Option> Shared =>
        [
            Over,
            File,
            Preset,
            Crop,
            Pad,
            Aspect,
            Pixels,
            Light,
            Weight,
            Softness,
            Shadow,
            Reflection,
            Stand,
            Surround,
            .. Revision.Shared,
        ];

    /// <summary>Those and the rest, for a command that writes pictures.</summary>
    public IEnumerable<Option> All => [.. Shared, .. Revision.ForFiles, LineUp, Name];

    public Option<bool> LineUp { get; } =
        Options.Flag("--line-up", "Give a folder's shots one baseline and one scale, which keeps their true sizes.");

    public Option<string> Preset { get; } =
        Options.Choice("--preset", "NAME", "A shop's crop, padding, shape and size.", [.. Look.Presets]);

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
            "For a folder of shots, or with --each: the files' names, such as {shot}-{object}.jpg or {n:3}.png."
        );

    public Look In(ParseResult parsed)
    {
        string? Given(Option<string> option) => parsed.Given(option);
        bool IsSet(Option<bool> flag) => parsed.IsSet(flag);
        Look saved = Given(File) is { } path ? Look.Load(path) : new();
        Look look = Revision.Change(saved, parsed) with
        {
            Over = Given(Over) ?? saved.Over,
            Stand = Given(Stand) ?? saved.Stand,
            Surround = Given(Surround) ?? saved.Surround,
            Light = Given(Light) ?? saved.Light,
            Weight = Given(Weight) ?? saved.Weight,
            Softness = Given(Softness) ?? saved.Softness,
            Shadow = Given(Shadow) ?? saved.Shadow,
            Reflection = Given(Reflection) ?? saved.Reflection,
            Preset = Given(Preset) ?? saved.Preset,
            Crop = IsSet(Crop) || saved.Crop,
            LineUp = IsSet(LineUp) || saved.LineUp,
            Pad = Given(Pad) ?? saved.Pad,
            Aspect = Given(Aspect) ?? saved.Aspect,
            Pixels = Given(Pixels) ?? saved.Pixels,
            Name = Given(Name) ?? saved.Name,
        };
        bool isLit = look.Light.Length > 0 && !look.Light.Equals("none", StringComparison.OrdinalIgnoreCase);
        if (!isLit && new[] { Weight, Softness }.FirstOrDefault(option => Given(option) is not null) is { } control)
            throw new UsageException(
                $"{control.Name} has no light to change. Add {Light.Name} bright-field or dark-field."
            );
        return look;
    }
}
