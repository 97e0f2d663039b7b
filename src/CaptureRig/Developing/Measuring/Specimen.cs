using CaptureRig.Developing.Flaws;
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

/// <summary>
/// How bright it is around a spot: as local tone mapping sees it, the same a little wider, and at each reach of glare.
/// </summary>
internal readonly record struct Surroundings(float Tone, float WiderTone, Vector4 Glare)
{
    /// <summary>How much wider.</summary>
    public const float Widening = 1.15f;
}

/// <summary>All that the study keeps of one photograph.</summary>
/// <param name="Frame">Its frame's index.</param>
/// <param name="Readings">One for each spot; null where it is out of the picture.</param>
/// <param name="Overview">The whole picture.</param>
internal sealed record Specimen(int Frame, Reading?[] Readings, Overview Overview)
{
    public Surroundings[] Around { get; } = new Surroundings[Readings.Length];

    /// <summary>Works out <see cref="Around"/> again, for a better response and tone mapping.</summary>
    public void LookAround(ToneCurve curve, LocalTone tone)
    {
        Image light = tone.Unmapped(Overview.Light(curve));
        Image near = tone.Surroundings(light);
        Image wider = (tone with { Reach = tone.Reach * Surroundings.Widening }).Surroundings(light);
        Image[] glare = [.. Glare.Reaches.Select(reach => Overview.Blur(light, reach))];
        for (int spot = 0; spot < Readings.Length; spot++)
        {
            Vector2 cell = Overview.ToCell(Readings[spot]?.Seen.Photo ?? default);
            float At(Image cells) => cells.Bilinear(cell).X;
            Around[spot] = new(At(near), At(wider), new(At(glare[0]), At(glare[1]), At(glare[2]), At(glare[3])));
        }
    }
}
