using CaptureRig.Developing.Flaws;
using CaptureRig.Numerics;

namespace CaptureRig.Developing.Measuring.Edges;

/// <summary>
/// Finds sharpening from the halo outside a <see cref="Silhouette"/>. The backdrop there is even, and no lens makes it
/// brighter than it is; so the sharpening is whatever explains the excess. Nothing need be known of the object.
/// </summary>
internal static class HaloFit
{
    /// <summary>Of the outline's depth. JPEG's ringing and demosaicing leave a fainter halo than this.</summary>
    private const float FaintestHalo = 0.012f;

    /// <summary>Of the scale: what is left in a profile of noise and moiré.</summary>
    private const double ProfileError = 0.001;

    /// <summary>In photograph pixels, and as a logarithm: what cameras are like, where the halo cannot tell.</summary>
    private const double UsualRadius = 1.2,
        RadiusLeeway = 0.1;

    private const float Strongest = 2.5f;

    /// <summary>Null if there is no halo.</summary>
    public static Sharpening? Measure(float[] profile)
    {
        int middle = profile.Length / 2;
        int peak = middle + Array.IndexOf(profile[middle..], profile[middle..].Max());
        if (profile[peak] < -FaintestHalo * profile.Min() || peak > middle * 3 / 2)
            return null;
        double[] Misses(double[] unknowns)
        {
            var (amount, radius) = (Math.Clamp(unknowns[0], 0, Strongest), UsualRadius * Math.Exp(unknowns[1]));
            float[] kernel = Sharpening.InverseOf((float)amount, (float)Math.Clamp(radius, 0.5, 4) / Silhouette.Step);
            // As far out as the peak, the lens's blur of the object darkens the backdrop.
            var outside = Enumerable.Range(peak + 1, profile.Length - peak - 1);
            return
            [
                .. outside.Select(at => (profile[at] + amount * Blurred(profile, at, kernel)) / ProfileError),
                unknowns[1] / RadiusLeeway,
            ];
        }

        double[] best = CurveFit.Minimise(Misses, [0.5, 0]).Unknowns;
        return new(
            (float)Math.Clamp(best[0], 0, Strongest),
            (float)Math.Clamp(UsualRadius * Math.Exp(best[1]), 0.5, 4)
        );
    }

    private static double Blurred(float[] profile, int at, float[] kernel) =>
        Enumerable
            .Range(1 - kernel.Length, 2 * kernel.Length - 1)
            .Sum(tap => (double)kernel[Math.Abs(tap)] * profile[Math.Clamp(at + tap, 0, profile.Length - 1)]);
}
