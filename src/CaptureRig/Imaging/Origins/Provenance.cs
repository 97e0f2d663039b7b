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

    /// <summary>Whether it has highlights past white, which an ordinary file rolls off and does not clip.</summary>
    public bool IsHdr { get; init; }

    /// <summary>What codes are written in, unless they have the picture's own profile.</summary>
    public OutputSpace Coding => Space ?? (IsHdr ? OutputSpace.Standard.RollingOff() : OutputSpace.Standard);

    /// <summary>
    /// Null if the profile is sRGB's. Otherwise it opens the file again, since only its own codes are exact: a pixel
    /// that has not changed is written with them.
    /// </summary>
    public Func<Formats.PictureReader>? Reopen { get; init; }

    public Provenance In(OutputSpace space) =>
        this with
        {
            Space = IsHdr ? space.RollingOff() : space,
            Profile = space.Profile,
            Reopen = null,
        };
}
