namespace CaptureRig;

/// <summary>What a warning is about, so that a program can decide without reading its words. More may be added.</summary>
public enum WarningKind
{
    /// <summary>It was read from a file that does not say.</summary>
    Unknown,

    /// <summary>A file was passed over.</summary>
    Skipped,

    /// <summary>An input is not as expected, and was used as well as it could be.</summary>
    Input,

    /// <summary>The photographs are too bright or too dark.</summary>
    Exposure,

    /// <summary>The object's colours may be wrong.</summary>
    Colour,

    /// <summary>The camera, the monitor or the room has a flaw that is left in the result.</summary>
    Flaw,

    /// <summary>Such a flaw was found, and has been corrected.</summary>
    Corrected,

    /// <summary>The calibration no longer fits the rig.</summary>
    Calibration,

    /// <summary>The matte does not predict its own photographs well.</summary>
    SelfCheck,

    /// <summary>The object or the subject was not found, or does not suit the method.</summary>
    Subject,

    /// <summary>The result lacks something, or may not be what was meant.</summary>
    Result,

    /// <summary>The object reaches an edge of the backdrop, and its matte lacks what lies beyond.</summary>
    CutOff,

    /// <summary>Some frames were spoilt during the shoot, and the result was made without them.</summary>
    Mended,

    /// <summary>Some frames were spoilt, and the result may be wrong until they are taken again.</summary>
    Retake,
}

/// <summary>Something that the user should know, although the work went on.</summary>
/// <param name="Kind">What it is about.</param>
/// <param name="Text">Its cause and the way out, in words for the user.</param>
public sealed record Warning(WarningKind Kind, string Text)
{
    /// <summary>A word or two that tell it from others of its kind, such as "glare" or "gamut". It may be empty.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>Whether a matte that has it is not fit to deliver.</summary>
    internal bool Spoils =>
        Kind is WarningKind.Exposure or WarningKind.CutOff or WarningKind.SelfCheck or WarningKind.Retake;

    /// <summary>One line for all the corrected flaws among some warnings, which need no action; null if there are none.</summary>
    public static string? Corrections(IEnumerable<Warning> warnings) =>
        warnings
            .Where(warning => warning.Kind == WarningKind.Corrected)
            .Select(warning => warning.Name.Length > 0 ? warning.Name : "a flaw")
            .Distinct()
            .ToList()
            is [_, ..] names
            ? $"Corrected: {string.Join(", ", names)}."
            : null;

    /// <summary>Its text.</summary>
    public override string ToString() => Text;

    /// <summary>Null without a text.</summary>
    internal static Warning? Of(WarningKind kind, string? text, string name = "") =>
        text is null ? null : new(kind, text) { Name = name };

    /// <summary>With the file or the shot that it is about before its text.</summary>
    internal Warning About(string name) => this with { Text = $"{name}: {Text}" };
}
