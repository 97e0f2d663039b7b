namespace CaptureRig.Imaging;

/// <summary>CIE 1976 L*a*b*, for saying how different two colours look.</summary>
internal static class Lab
{
    /// <summary>From linear sRGB to XYZ under D65, each as a share of white's.</summary>
    private static readonly Matrix4x4 ToShareOfWhite = ColourMatrix.FromRows(
        new(0.43395f, 0.21267f, 0.01776f),
        new(0.37621f, 0.71516f, 0.10947f),
        new(0.18984f, 0.07217f, 0.87277f)
    );

    /// <summary>ΔE between two colours in linear sRGB. About 2 can just be seen.</summary>
    public static float Distance(Vector3 first, Vector3 second) => Vector3.Distance(Of(first), Of(second));

    public static Vector3 Of(Vector3 linear)
    {
        Vector3 shares = Vector3.Transform(linear, ToShareOfWhite);
        float x = Compress(shares.X);
        float y = Compress(shares.Y);
        float z = Compress(shares.Z);
        return new(116 * y - 16, 500 * (x - y), 200 * (y - z));
    }

    /// <summary>The brightness of a colour in linear sRGB.</summary>
    public static float Luminance(Vector3 linear) => Vector3.Transform(linear, ToShareOfWhite).Y;

    private static float Compress(float share) =>
        share > 216f / 24389 ? MathF.Cbrt(share) : (24389f / 27 * share + 16) / 116;
}
