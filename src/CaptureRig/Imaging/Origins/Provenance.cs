namespace CaptureRig.Imaging.Origins;

/// <summary>What a result keeps of the file that its picture came from.</summary>
/// <param name="Bits">A channel's: 8 or 16.</param>
/// <param name="PixelsPerMillimetre">Its resolution for printing.</param>
internal sealed record Provenance(int Bits, (double X, double Y) PixelsPerMillimetre)
{
    /// <summary>72 pixels an inch, which is what files say that say nothing.</summary>
    public static Provenance Usual { get; } = new(8, (72 / 25.4, 72 / 25.4));

    public Credits Credits { get; init; } = Credits.None;

    /// <summary>Its RGB profile. Null for sRGB without one, and for what is written as sRGB.</summary>
    public byte[]? Profile { get; init; }

    /// <summary>The space of that profile, if it was asked for and did not come with the picture.</summary>
    public OutputSpace? Space { get; init; }

    /// <summary>
    /// Null if the profile is sRGB's. Otherwise it opens the file again, since only its own codes are exact: a pixel
    /// that has not changed is written with them.
    /// </summary>
    public Func<Formats.PictureReader>? Reopen { get; init; }
}
