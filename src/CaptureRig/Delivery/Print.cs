using CaptureRig.Imaging.Origins;

namespace CaptureRig.Delivery;

/// <summary>A delivered file's colour space and resolution. What is null is the background's.</summary>
internal sealed record Print(OutputSpace? Space, float? Dpi)
{
    private const double MillimetresPerInch = 25.4;

    public bool IsChosen => Space is not null || Dpi is not null;

    /// <summary>Shops drop a picture's profile, and show it as sRGB.</summary>
    private bool IsForShop { get; init; }

    public static Print Of(Look look) =>
        new(SpaceOf(look.Profile), Typed.Number(look.Dpi, "resolution", 1, 10_000, example: 300))
        {
            IsForShop = Canvas.Preset(look.Preset).FramesBody,
        };

    public Provenance Apply(Provenance? background)
    {
        Provenance origin = background ?? Provenance.Usual;
        if (Dpi / MillimetresPerInch is { } density)
            origin = origin with { PixelsPerMillimetre = (density, density) };
        return (Space ?? (IsForShop ? OutputSpace.Standard : null)) is { } space ? origin.In(space) : origin;
    }

    /// <param name="path">A result's file.</param>
    /// <param name="isVideo">Whether it is one.</param>
    public void RequireFitting(string path, bool isVideo = false)
    {
        if (IsChosen && (isVideo || Path.GetExtension(path).Equals(".exr", StringComparison.OrdinalIgnoreCase)))
            throw new CaptureRigException(
                $"{path} cannot carry a colour profile or a print resolution. Write .tif, .png or .jpg, or leave out `Profile` and `Dpi`."
            );
    }

    private static OutputSpace? SpaceOf(string text) =>
        text.Length == 0
            ? null
            : OutputSpace.Named.GetValueOrDefault(text.ToLowerInvariant())
                ?? throw Typed.Bad("profile", text, $"one of {string.Join(", ", OutputSpace.Named.Keys)}");
}
