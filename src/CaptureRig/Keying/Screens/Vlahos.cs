using CaptureRig.Imaging;

namespace CaptureRig.Keying.Screens;

/// <summary>
/// Vlahos's colour-difference keys (Smith and Blinn 1996): a pixel is as transparent as its blue exceeds its other
/// channels.
/// </summary>
internal static class Vlahos
{
    public static Image Pull(KeyInput job)
    {
        VlahosControls controls = job.Options.Vlahos;
        Screen screen = job.ColouredScreen(controls);
        return job.Key(
            (colour, backing) => Alpha(screen.AsBlue(colour), screen.AsBlue(backing), controls),
            clearNoise: controls.A1 is null
        );
    }

    /// <summary>Alpha, not yet clamped, for a colour before a backing; both as for a blue screen.</summary>
    public static float Alpha(Vector3 colour, Vector3 backing, VlahosControls a)
    {
        float unit = 1 / Math.Max(Excess(backing, a), 1e-4f);
        // The third form has no gain, and expects a backing whose excess is 1.
        return a.Form == 3 ? 1 - (Excess(colour, a) * unit - (a.A1 ?? 0)) : 1 - (a.A1 ?? unit) * Excess(colour, a);
    }

    public static float Excess(Vector3 c, VlahosControls a)
    {
        float r = a.A3 * c.X;
        float g = a.A4 * c.Y;
        return a.Form switch
        {
            1 => c.Z - a.A2 * c.Y,
            2 => c.Z - a.A2 * float.Lerp(Math.Min(r, g), Math.Max(r, g), a.A5 ?? 1),
            3 => c.Z - a.A2 * Math.Max(r, g) - Math.Max((a.A5 ?? 0) * (c.X - c.Y), a.A6 * (c.Y - c.X)),
            _ => throw new CaptureRigException($"There is no Vlahos form {a.Form}. Choose 1, 2 or 3."),
        };
    }
}
