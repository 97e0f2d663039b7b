using CaptureRig.Imaging;

namespace CaptureRig.Keying.Screens;

/// <summary>What one photograph can say about alpha for certain (Smith and Blinn 1996).</summary>
internal static class AlphaBounds
{
    public static Image PullLower(KeyInput job) => job.Key(Lower, clearNoise: false);

    public static Image PullUpper(KeyInput job)
    {
        float a2 = job.Options.Vlahos.A2;
        Screen screen = job.ColouredScreen(new() { Form = 1, A2 = a2 });
        return job.Key(
            (colour, backing) => Upper(screen.AsBlue(colour), screen.AsBlue(backing), a2),
            clearNoise: false
        );
    }

    /// <summary>The least alpha for which the subject's colour stays between black and white.</summary>
    public static float Lower(Vector3 colour, Vector3 backing)
    {
        static float Least(float f, float k) =>
            f < k ? 1 - f / k
            : f > k ? (f - k) / Math.Max(1 - k, 1e-6f)
            : 0;
        return Math.Clamp(
            new Vector3(Least(colour.X, backing.X), Least(colour.Y, backing.Y), Least(colour.Z, backing.Z)).Largest(),
            0,
            1
        );
    }

    /// <summary>
    /// The most alpha for which the subject's blue stays under a2 times its green: Porter's bound, which is Vlahos's
    /// first form.
    /// </summary>
    public static float Upper(Vector3 colour, Vector3 backing, float a2) =>
        Math.Clamp(Vlahos.Alpha(colour, backing, new() { Form = 1, A2 = a2 }), 0, 1);
}
