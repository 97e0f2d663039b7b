using CaptureRig.Imaging;

namespace CaptureRig.Simulation.Cameras;

/// <summary>What a maker's engine does to colour, in ways that no curve and matrix can undo.</summary>
/// <param name="Saturation">What the saturation of middle tones gains, as a share. Shadows gain nothing.</param>
/// <param name="Twist">The most that a hue is turned, in radians.</param>
/// <param name="Phase">Which hues are turned which way, in radians.</param>
/// <param name="Shoulder">How far highlights are compressed and fade to white, from 0 to 1.</param>
internal sealed record PictureStyle(float Saturation, float Twist, float Phase, float Shoulder)
{
    /// <summary>Two directions square to grey.</summary>
    private static readonly Vector3 TowardsRed = Vector3.Normalize(new(2, -1, -1)),
        TowardsGreen = Vector3.Normalize(new(0, 1, -1));

    /// <summary>Changes a picture in linear light.</summary>
    public void Apply(Image light)
    {
        var phase = new Vector2(MathF.Cos(Phase), MathF.Sin(Phase));
        light.Change(colour => Styled(colour, phase));
    }

    /// <summary>The work is done on roots, which are much like codes.</summary>
    private Vector3 Styled(Vector3 light, Vector2 phase)
    {
        Vector3 roots = Vector3.SquareRoot(light.Positive());
        float level = roots.Mean();
        var chroma = new Vector2(Vector3.Dot(roots, TowardsRed), Vector3.Dot(roots, TowardsGreen));
        Vector2 hue = chroma / (chroma.Length() + 1e-9f);
        Vector2 shifted = Turned(hue, phase);
        float turn = Twist * (Turned(shifted, hue).Y + (level - 0.5f) * shifted.X);
        float gain = (1 + Saturation * Math.Min(1, 2 * level)) * (1 - Shoulder * level * level * level);
        chroma = Math.Max(0, gain) * Turned(chroma, Vector2.Normalize(new(1, turn)));
        Vector3 styled = (new Vector3(level) + chroma.X * TowardsRed + chroma.Y * TowardsGreen).Positive();
        light = styled * styled;
        return light * (1 + Shoulder) / (1 + 1.5f * Shoulder * light.Largest());
    }

    /// <summary>By the angle of a unit vector.</summary>
    private static Vector2 Turned(Vector2 vector, Vector2 by) =>
        new(vector.X * by.X - vector.Y * by.Y, vector.X * by.Y + vector.Y * by.X);
}
