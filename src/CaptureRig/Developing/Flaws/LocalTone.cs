using CaptureRig.Imaging;

namespace CaptureRig.Developing.Flaws;

/// <summary>
/// A phone's local tone mapping: it lifts each place by how dark its surroundings are, multiplying the light by
/// (Floor + the surroundings' light) to the power of −Strength.
/// </summary>
/// <param name="Strength">0 is none, and 1 would make all surroundings equally bright.</param>
/// <param name="Reach">The standard deviation of the surroundings, in cells of an <see cref="Overview"/>.</param>
/// <param name="Floor">Light below which no more is lifted, on the camera's scale.</param>
internal sealed record LocalTone(float Strength, float Reach, float Floor)
{
    /// <summary>Surroundings this bright are left alone. It only sets the scale of the result.</summary>
    private const float Neutral = 0.3f;

    /// <summary>
    /// The surroundings are those of the light before the mapping. Each round leaves Strength times the error.
    /// </summary>
    private const int Rounds = 3;

    /// <summary>What to multiply by, to undo the mapping, where the surroundings are this bright.</summary>
    public float Undoing(float surroundings) => MathF.Exp(Strength * Level(surroundings));

    /// <summary>The surroundings' brightness as the mapping sees it: a logarithm.</summary>
    public float Level(float surroundings) => MathF.Log((Floor + Math.Max(0, surroundings)) / Neutral);

    /// <summary>Each cell's brightness before the mapping, from its light as recorded.</summary>
    public Image Unmapped(Image recorded)
    {
        Image brightness = recorded.ToGrey();
        Image unmapped = brightness.Clone();
        for (int round = 0; round < Rounds && Strength != 0; round++)
        {
            Image surroundings = Surroundings(unmapped);
            for (int i = 0; i < unmapped.Area; i++)
                unmapped.Samples[i] = brightness.Samples[i] * Undoing(surroundings.Samples[i]);
        }
        return unmapped;
    }

    public Image Surroundings(Image unmapped) => Overview.Blur(unmapped, Reach);
}
