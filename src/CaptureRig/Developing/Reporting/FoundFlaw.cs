namespace CaptureRig.Developing.Reporting;

/// <summary>A flaw in a photographer's words: what was found, whether it was corrected, and what avoids it.</summary>
/// <param name="Name">One or two words.</param>
/// <param name="Found">A sentence.</param>
/// <param name="WayOut">What to change, as a clause; null if <paramref name="Found"/> says all.</param>
/// <param name="Corrected">Whether the clear backdrop was measured to be free of it afterwards.</param>
internal sealed record FoundFlaw(string Name, string Found, string? WayOut, bool Corrected = true)
{
    public string Text => Worded(Corrected ? "This was corrected." : "This was not wholly corrected.");

    public Warning Warning => new(Corrected ? WarningKind.Corrected : WarningKind.Flaw, Text) { Name = Name };

    public Warning ColourWarning => new(WarningKind.Colour, Text) { Name = Name };

    public string TextBeforeShoot =>
        Worded(Corrected ? "Solving corrects this." : "Solving cannot wholly correct this.");

    public static FoundFlaw Uncorrected(string name, string text) => new(name, text, WayOut: null, Corrected: false);

    private string Worded(string outcome) => WayOut is null ? Found : $"{Found} {outcome} To avoid it, {WayOut}.";
}
