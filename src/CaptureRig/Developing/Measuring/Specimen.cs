using CaptureRig.Developing.Flaws;
using CaptureRig.Developing.Measuring.Colours;
using CaptureRig.Developing.Metering;
using CaptureRig.Imaging;

namespace CaptureRig.Developing.Measuring;

/// <summary>One spot of one photograph, kept so that it can be worked out again under any responses.</summary>
/// <param name="Seen">Under the first guess at the camera's response.</param>
/// <param name="CameraMoments">For each channel, the means of the camera family's terms.</param>
/// <param name="Shown">Under the first guess at the monitor's.</param>
/// <param name="MonitorMoments">The means of the monitor family's terms.</param>
internal sealed record Reading(SpotLight Seen, float[][] CameraMoments, Expected Shown, float[] MonitorMoments)
{
    /// <summary>How fast the camera family's terms grow with the light here.</summary>
    public float[] CameraSlopes { get; init; } = [];

    /// <summary>
    /// Of a halftone, the light that it has beyond that of its mean code: what it owes to the contrast of its dots.
    /// </summary>
    public float FromDots { get; init; }

    /// <summary>The mean over the channels.</summary>
    public float[] MeanMoments { get; } =
    [.. CameraMoments[0].Select((red, term) => (red + CameraMoments[1][term] + CameraMoments[2][term]) / 3)];

    public Vector3 LightUnder(ReadOnlySpan<double> weights) =>
        Seen.Light
        + new Vector3(
            CurveFamily.Weighted(CameraMoments[0], weights),
            CurveFamily.Weighted(CameraMoments[1], weights),
            CurveFamily.Weighted(CameraMoments[2], weights)
        );
}

/// <summary>All that the study keeps of one photograph.</summary>
/// <param name="Frame">Its frame's index.</param>
/// <param name="Readings">One for each spot; null where it is out of the picture.</param>
/// <param name="Overview">The whole picture.</param>
/// <param name="Terms">Its surroundings, as local tone mapping may see them.</param>
internal sealed record Specimen(int Frame, Reading?[] Readings, Overview Overview, ToneTerms Terms)
{
    /// <summary>The terms at each spot.</summary>
    public float[][] TermsAt { get; } =
    [.. Readings.Select(reading => reading is null ? [] : Terms.At(Overview.ToCell(reading.Seen.Photo)))];

    public static Specimen Of(int frame, Reading?[] readings, Overview overview) =>
        new(frame, readings, overview, ToneTerms.Of(overview, overview.Nominal));

    /// <summary>How bright it is around each spot, at each reach of glare.</summary>
    public float[][] GlareSources(Photometry photometry, LocalTone tone)
    {
        Image light = StrayLight.Arriving(Overview, photometry, tone.Changes(Terms)).ToGrey();
        Image[] blurs = [.. Glare.ReachesInCells.Select(reach => Overview.Blur(light, reach))];
        float[] Around(Reading? reading)
        {
            Vector2 cell = Overview.ToCell(reading?.Seen.Photo ?? default);
            return Array.ConvertAll(blurs, blur => blur.Bilinear(cell).X);
        }

        return Array.ConvertAll(Readings, Around);
    }
}
