namespace CaptureRig.Numerics;

/// <summary>Curves over 0..1 given as evenly spaced points.</summary>
internal static class Curves1D
{
    public static float At(ReadOnlySpan<float> points, float v)
    {
        float at = Math.Clamp(v, 0, 1) * (points.Length - 1);
        int i = Math.Min((int)at, points.Length - 2);
        return points[i] + (points[i + 1] - points[i]) * (at - i);
    }
}
