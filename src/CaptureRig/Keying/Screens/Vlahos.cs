namespace CaptureRig.Keying.Screens;

/// <summary>The controls of Vlahos's forms, named as in Smith and Blinn 1996. For a green or red screen, the channels change parts.</summary>
public sealed record VlahosControls
{
    /// <summary>Which of the three forms: 1, 2 or 3.</summary>
    public int Form { get; init; } = 2;

    /// <summary>The gain in forms 1 and 2, by default the one that just clears the screen; the offset in form 3, by default 0.</summary>
    public float? A1 { get; init; }

    /// <summary>How much blue a foreground may have for its green, from about 0.5 to 1.5.</summary>
    public float A2 { get; init; } = 1;

    /// <summary>Red's weight, in forms 2 and 3.</summary>
    public float A3 { get; init; } = 1;

    /// <summary>Green's weight, in forms 2 and 3.</summary>
    public float A4 { get; init; } = 1;

    /// <summary>In form 2, the share of the larger of red and green, by default 1. In form 3, the weight of red's lead over green, by default 0.</summary>
    public float? A5 { get; init; }

    /// <summary>In form 3, the weight of green's lead over red.</summary>
    public float A6 { get; init; }
}

/// <summary>Vlahos's colour-difference keys (Smith and Blinn 1996): a pixel is as transparent as its blue exceeds its other channels.</summary>
internal static class Vlahos
{
    /// <summary>Alpha, not yet clamped, for a colour before a backing; both as for a blue screen.</summary>
    public static float Alpha(Vector3 colour, Vector3 backing, VlahosControls a)
    {
        float unit = 1 / Math.Max(Excess(backing, a), 1e-4f);
        // The third form has no gain, and expects a backing whose excess is 1.
        return a.Form == 3 ? 1 - (Excess(colour, a) * unit - (a.A1 ?? 0)) : 1 - (a.A1 ?? unit) * Excess(colour, a);
    }

    public static float Excess(Vector3 c, VlahosControls a)
    {
        float r = a.A3 * c.X, g = a.A4 * c.Y;
        return a.Form switch
        {
            1 => c.Z - a.A2 * c.Y,
            2 => c.Z - a.A2 * float.Lerp(Math.Min(r, g), Math.Max(r, g), a.A5 ?? 1),
            3 => c.Z - a.A2 * Math.Max(r, g) - Math.Max((a.A5 ?? 0) * (c.X - c.Y), a.A6 * (c.Y - c.X)),
            _ => throw new CaptureRigException($"There is no Vlahos form {a.Form}. Choose 1, 2 or 3."),
        };
    }
}
