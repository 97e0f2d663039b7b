using System.CommandLine;
using CaptureRig.Delivery;

namespace CaptureRig.Cli;

/// <summary>The options of a <see cref="Look"/> that answer a client's brief, and the revision after it.</summary>
internal sealed class RevisionOptions
{
    private readonly Option<string> number = Options.Text(
        "--object",
        "N",
        "Only one of the separate objects, counted from 1 at the left."
    );
    private readonly Option<bool> each = Options.Flag("--each", "A picture of each separate object, into a folder.");
    private readonly Option<bool> level = Options.Flag(
        "--level",
        "Stand the object upright, by the monitor's markers."
    );
    private readonly Option<string> rotate = Options.Text(
        "--rotate",
        "DEGREES",
        "Turn the object clockwise, or back with a minus."
    );
    private readonly Option<string> exposure = Options.Text(
        "--exposure",
        "STOPS",
        "Brighten the object's own light, such as a label: from -4 to 4."
    );
    private readonly Option<string> density = Options.Text(
        "--density",
        "N",
        "Make coloured glass and liquid paler (under 1) or deeper (up to 4)."
    );
    private readonly Option<string> glow = Options.Text(
        "--glow",
        "N",
        "Light them from behind, from 0 to 2. A white card is 1."
    );
    private readonly Option<string> highlights = Options.Text(
        "--highlights",
        "N",
        "The share of the lamps' reflections that stays on the glass, from 0 to 1."
    );
    private readonly Option<string> retouch = Options.Text(
        "--retouch",
        "MASK",
        "Remove those reflections where a mask of the matte's shape is painted; with --highlights, fade them only there."
    );
    private readonly Option<string> foot = Options.Text(
        "--foot",
        "X,Y",
        "The picture's pixel on which the object stands."
    );
    private readonly Option<string> height = Options.Text(
        "--height",
        "PIXELS",
        "The object's own height in the picture."
    );
    private readonly Option<string> blur = Options.Text(
        "--background-blur",
        "PIXELS",
        "Blur the background: not at the object's foot, and by this much from its top upwards."
    );
    private readonly Option<string> profile = Options.Choice(
        "--profile",
        "NAME",
        "The file's colour space.",
        "srgb",
        "adobe-rgb",
        "p3"
    );
    private readonly Option<string> dpi = Options.Text(
        "--dpi",
        "N",
        "The file's resolution for printing, in pixels to the inch."
    );

    public IEnumerable<Option> Shared =>
        [number, level, rotate, exposure, density, glow, highlights, retouch, foot, height, blur];

    /// <summary>Those that a web page has no use for.</summary>
    public IEnumerable<Option> ForFiles => [each, profile, dpi];

    /// <summary>A choice of objects, a foot or a height replaces the saved one, and what that would be added to.</summary>
    public Look Change(Look saved, ParseResult parsed) =>
        saved with
        {
            ObjectNumber = parsed.Given(number) ?? (parsed.IsSet(each) ? "" : saved.ObjectNumber),
            Each = parsed.IsSet(each) || (saved.Each && parsed.Given(number) is null),
            Level = parsed.IsSet(level) || saved.Level,
            Rotate = parsed.Given(rotate) ?? saved.Rotate,
            Exposure = parsed.Given(exposure) ?? saved.Exposure,
            Density = parsed.Given(density) ?? saved.Density,
            Glow = parsed.Given(glow) ?? saved.Glow,
            Highlights = parsed.Given(highlights) ?? saved.Highlights,
            Retouch = parsed.Given(retouch) ?? saved.Retouch,
            Foot = parsed.Given(foot) ?? saved.Foot,
            Centre = parsed.Given(foot) is null ? saved.Centre : new Look().Centre,
            Height = parsed.Given(height) ?? saved.Height,
            Size = (parsed.Given(height) ?? parsed.Given(foot)) is null ? saved.Size : 1,
            BackgroundBlur = parsed.Given(blur) ?? saved.BackgroundBlur,
            Profile = parsed.Given(profile) ?? saved.Profile,
            Dpi = parsed.Given(dpi) ?? saved.Dpi,
        };
}
