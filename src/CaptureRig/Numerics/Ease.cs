using System.Runtime.CompilerServices;

namespace CaptureRig.Numerics;

/// <summary>Thresholds without a step, which would show in a picture.</summary>
internal static class Ease
{
    /// <summary>0 up to <paramref name="from"/>, 1 beyond <paramref name="to"/>, and a smooth rise between.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Between(float from, float to, float value)
    {
        float share = Math.Clamp((value - from) / (to - from), 0, 1);
        return share * share * (3 - 2 * share);
    }
}
