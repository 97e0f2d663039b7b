using CaptureRig.Developing.Flaws;
using CaptureRig.Developing.Metering;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using static System.FormattableString;

namespace CaptureRig.Developing.Reporting;

/// <summary>Words what a study and the frames' measurements found.</summary>
internal static class FlawReport
{
    /// <summary>
    /// Shares of the light. Below these a flaw is corrected without a word, since every rig has some.
    /// </summary>
    private const float NotableGlare = 0.012f,
        NotableDimming = 0.08f,
        NotableFlicker = 0.08f,
        NotableRoomFlicker = 0.02f;

    /// <summary>One or two may as well be the object's finest glints.</summary>
    private const int NotableHotPixels = 3;

    /// <summary>The share by which a tone mapping that is roughly undone can seem to change a whole frame.</summary>
    private const float LeftByTone = 0.2f;

    /// <summary>Bands deeper than this leave rows with too little light to restore.</summary>
    private const float DeepestBands = 0.4f;

    public static IEnumerable<FoundFlaw> Of(
        CameraModel camera,
        Sequence sequence,
        IReadOnlyDictionary<int, FrameLight> frames
    )
    {
        CameraFlaws flaws = camera.Flaws;
        // The dark frame's gain rests on the monitor's response in its shadows.
        var lit = frames.Where(frame => frame.Key != Sequence.DarkIndex).ToList();
        float[] levels = [.. lit.Select(frame => sequence.MeanLight(frame.Key))];
        var monitor = Trend.Of(levels, [.. lit.Select(frame => MathF.Log(frame.Value.Gain.Mean()))]);
        var room = Trend.Of(levels, [.. lit.Select(frame => MathF.Log(frame.Value.Room))]);
        var exposure = Trend.Of(
            levels,
            [.. lit.Select(frame => MathF.Log(frame.Value.Gain.Mean() * frame.Value.Room))]
        );
        // A camera that darkens takes as much from the monitor's light as from the room's.
        float darkening = Math.Min(Loss(exposure), Loss(monitor));
        float doubt = camera.HasRoughTone ? LeftByTone : 0;
        // What is left of the glare brightens the room with the frame too, and must not pass for a dimming monitor.
        FoundFlaw?[] found =
        [
            camera.Photometry is { Table: not null, IsFromCharts: true }
            && camera.Colour.Uncorrected > ColourCheck.Visible
                ? Styled(camera.Colour, knowsGamut: camera.Gamut is not null)
                : null,
            flaws.Sharpening is { } sharpening ? Sharpened(sharpening) : null,
            flaws.Bands is { } bands ? Banded(bands) : null,
            flaws.Tone is { } tone ? ToneMapped(tone) : null,
            darkening > NotableDimming ? Darkening(darkening, camera.SeesRoom) : null,
            room.IsSignificant
            && 1 - MathF.Exp(-room.Slope) is var dimming
            && dimming > NotableDimming + doubt + (flaws.Glare?.Total ?? 0)
                ? Limited(dimming)
                : null,
            Math.Min(monitor.Scatter, exposure.Scatter) > NotableFlicker + doubt ? Flickering(monitor.Scatter) : null,
            room.Scatter > NotableRoomFlicker + doubt ? RoomFlickering(room.Scatter) : null,
            flaws.Glare is { Total: > NotableGlare, IsSure: true } glare ? Veiled(glare) : null,
            flaws.Fringes is { } fringes ? Fringed(fringes) : null,
            flaws.HotPixels is { Places.Count: >= NotableHotPixels } hot ? Hot(hot) : null,
        ];
        bool isUndone = ColourReport.IsUndone(camera);
        return found.OfType<FoundFlaw>().Select(flaw => flaw with { Corrected = flaw.Corrected && isUndone });
    }

    /// <summary>The share that is lost from a black frame to a white one, or 0 if that may be chance.</summary>
    private static float Loss(Trend logarithms) => logarithms.IsSignificant ? 1 - MathF.Exp(logarithms.Slope) : 0;

    private static FoundFlaw Corrected(string name, FormattableString found, string wayOut) =>
        new(name, Invariant(found), wayOut);

    private static FoundFlaw Styled(ColourCheck colour, bool knowsGamut) =>
        Corrected(
            "picture style",
            $"The camera's picture style changes colours (by {colour.Uncorrected:0.0} ΔE, of which {colour.Error:0.0} is left).",
            "choose a neutral style, or shoot RAW"
                + (
                    knowsGamut
                        ? ""
                        : ". A wide-gamut monitor would pass for a vivid style, so give \"display.gamut\" in the rig file"
                )
        );

    private static FoundFlaw Hot(HotPixels hot) =>
        Corrected(
            "hot pixels",
            $"The sensor has hot pixels before the backdrop ({hot.Places.Count}).",
            "use a lower ISO, or run the camera's pixel mapping"
        );

    private static FoundFlaw Sharpened(Sharpening sharpening)
    {
        string how = sharpening.IsDeconvolution ? "deconvolution" : $"{(int)MathF.Round(100 * sharpening.Amount)}%";
        return Corrected(
            "sharpening",
            $"The camera sharpens its pictures (by {how}, over {sharpening.Radius:0.0} pixels).",
            "set the picture style's sharpness to its lowest, or shoot RAW"
        );
    }

    private static FoundFlaw Banded(Bands bands)
    {
        const string WayOut = "set the monitor to full brightness, and use a shutter of 1/15 s or longer";
        FormattableString found =
            $"The monitor's pulsing draws bands ({100 * bands.Depth:0.0}% deep, {bands.Period:0} pixels apart).";
        return new("bands", Invariant(found), WayOut, Corrected: bands.Depth < DeepestBands);
    }

    private static FoundFlaw ToneMapped(LocalTone tone) =>
        Corrected(
            "local tone",
            $"The camera lifts shadows by local tone mapping (strength {tone.Strength:0.00}).",
            "switch off HDR and dynamic range, or use a manual or RAW mode"
        );

    private static FoundFlaw Darkening(float loss, bool seesRoom) =>
        seesRoom
            ? Corrected(
                "auto exposure",
                $"The camera's exposure follows the picture (by {100 * loss:0}% from black to white).",
                "use manual exposure and a fixed ISO"
            )
            : Corrected(
                "dimming",
                $"Bright frames come out {100 * loss:0}% darker, by the camera or the monitor: it cannot be told which.",
                "use manual exposure, and switch off the monitor's brightness limiter"
            );

    private static FoundFlaw Limited(float dimming) =>
        Corrected(
            "dimming",
            $"The monitor dims as the frame brightens (by {100 * dimming:0}% on white), as OLEDs do.",
            "lower its brightness, or switch on its uniform brightness"
        );

    private static FoundFlaw Flickering(float share) =>
        Corrected(
            "flicker",
            $"The brightness changes by {100 * share:0}% between photographs.",
            "use manual exposure, a shutter of 1/30 s or longer, and the monitor's full brightness"
        );

    private static FoundFlaw RoomFlickering(float share) =>
        Corrected(
            "room flicker",
            $"The room's light changes against the monitor's by {100 * share:0}% between photographs.",
            "use a shutter of a whole number of mains cycles (1/25 s at 50 Hz, 1/30 s at 60 Hz), or steadier lamps"
        );

    private static FoundFlaw Veiled(Glare glare) =>
        Corrected(
            "glare",
            $"The lens scatters {100 * glare.Total:0.0}% of the light as glare.",
            "clean the lens, take off any filter, and use a hood"
        );

    private static FoundFlaw Fringed(ChannelScales fringes) =>
        Corrected(
            "fringes",
            $"The lens leaves colour fringes ({fringes.InCorners:0.0} pixels in the corners).",
            "switch on the camera's chromatic aberration correction"
        );
}
