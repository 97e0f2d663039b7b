using CaptureRig.Imaging;

namespace CaptureRig.Keying.Screens;

/// <summary>
/// Smith and Blinn's Theorem 1: if t · C = 0 for the subject's premultiplied colour and alpha, then α = 1 − t·Cf /
/// t·Ck.
/// </summary>
internal static class LinearKey
{
    /// <summary>
    /// The backing must miss the condition by this share of its length, or alpha is noise divided by nothing.
    /// </summary>
    private const float LeastMiss = 0.02f;

    public static Image Pull(KeyInput job)
    {
        Vector4 condition = job.Options.Condition ?? Condition(job.Options.Subject, job.Screen.Colour);
        float miss = Math.Abs(Vector4.Dot(condition, new(job.Screen.Colour, 1)));
        if (!(miss > LeastMiss * condition.Length() + 1e-6f))
            throw new CaptureRigException(
                "The backing meets the same condition as the subject, so the two cannot be told apart. "
                    + "Use a coloured screen, or another method."
            );
        return job.Key((colour, backing) => Alpha(colour, backing, condition), clearNoise: true);
    }

    public static float Alpha(Vector3 colour, Vector3 backing, Vector4 condition) =>
        1 - Vector4.Dot(condition, new(colour, 1)) / Vector4.Dot(condition, new(backing, 1));

    /// <summary>
    /// Of the conditions that a subject meets, the one that the backing fails by most, so that noise matters least.
    /// </summary>
    public static Vector4 Condition(Subject subject, Vector3 backing)
    {
        if (subject == Subject.NoBlue)
            return backing.Z >= backing.X && backing.Z >= backing.Y ? Vector4.UnitZ
                : backing.Y >= backing.X ? Vector4.UnitY
                : Vector4.UnitX;
        Vector3 hue = Vector3.Normalize(subject == Subject.Grey ? Vector3.One : new(1, 0.5f, 0.5f));
        return new(backing - Vector3.Dot(backing, hue) * hue, 0);
    }
}
