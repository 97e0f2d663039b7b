namespace CaptureRig.Solving.Enlarging;

/// <summary>A wave whose two frames are read at the camera's full resolution, to test the coarse lobes against.</summary>
/// <param name="CosineFrame">The sine's frame follows it.</param>
/// <param name="Frequency">Radians per backdrop pixel.</param>
internal readonly record struct Witness(int CosineFrame, Vector2 Frequency)
{
    /// <summary>Two directions at two scales place a source, and four fit in one vector.</summary>
    public const int Most = 4;

    public int[] Frames => [CosineFrame, CosineFrame + 1];

    /// <summary>A value for each, and zero in the lanes that are left over.</summary>
    public static Vector4 Lanes(IReadOnlyList<Witness> witnesses, Func<Witness, float> value) =>
        new([.. witnesses.Select(value), .. new float[Most]]);
}
