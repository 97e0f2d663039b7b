namespace CaptureRig.Mattes.Revising;

/// <summary>A rotation in the picture's plane.</summary>
/// <param name="Degrees">Clockwise.</param>
/// <param name="Pivot">The place on the matte that stays.</param>
internal readonly record struct Turn(float Degrees, Vector2 Pivot)
{
    public Matrix3x2 Matrix => Matrix3x2.CreateRotation(float.DegreesToRadians(Degrees), Pivot);

    /// <summary>Of the object itself. It is a pixel's centre, so that quarter turns blur nothing.</summary>
    public static Vector2 MiddleOf(MatteRows matte) => Vector2.Round(matte.FindBody()?.Centre ?? default);
}
