namespace CaptureRig.Imaging;

/// <summary>3×3 colour matrices, held as System.Numerics does: a colour is a row vector on the left.</summary>
internal static class ColourMatrix
{
    /// <summary>The matrix that takes pure red, green and blue to these colours.</summary>
    public static Matrix4x4 FromRows(Vector3 red, Vector3 green, Vector3 blue) =>
        Matrix4x4.Create(new Vector4(red, 0), new Vector4(green, 0), new Vector4(blue, 0), Vector4.UnitW);

    public static float Mean(this Vector3 colour) => Vector3.Sum(colour) / 3;

    public static float Largest(this Vector3 colour) => MathF.Max(colour.X, MathF.Max(colour.Y, colour.Z));

    public static float Smallest(this Vector3 colour) => MathF.Min(colour.X, MathF.Min(colour.Y, colour.Z));

    public static Vector3 Clip(this Vector3 colour) => Vector3.ClampNative(colour, Vector3.Zero, Vector3.One);

    public static Vector3 Positive(this Vector3 colour) => Vector3.MaxNative(colour, Vector3.Zero);
}
