namespace CaptureRig.Keying;

/// <summary>
/// The controls of Vlahos's forms, named as in Smith and Blinn 1996. For a green or red screen, the channels change
/// parts.
/// </summary>
public sealed record VlahosControls
{
    /// <summary>Which of the three forms: 1, 2 or 3.</summary>
    public int Form { get; init; } = 2;

    /// <summary>
    /// The gain in forms 1 and 2, by default the one that just clears the screen; the offset in form 3, by default 0.
    /// </summary>
    public float? A1 { get; init; }

    /// <summary>How much blue a foreground may have for its green, from about 0.5 to 1.5.</summary>
    public float A2 { get; init; } = 1;

    /// <summary>Red's weight, in forms 2 and 3.</summary>
    public float A3 { get; init; } = 1;

    /// <summary>Green's weight, in forms 2 and 3.</summary>
    public float A4 { get; init; } = 1;

    /// <summary>
    /// In form 2, the share of the larger of red and green, by default 1. In form 3, the weight of red's lead over
    /// green, by default 0.
    /// </summary>
    public float? A5 { get; init; }

    /// <summary>In form 3, the weight of green's lead over red.</summary>
    public float A6 { get; init; }
}
