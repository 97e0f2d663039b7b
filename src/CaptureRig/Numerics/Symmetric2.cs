namespace CaptureRig.Numerics;

/// <summary>A symmetric 2×2 matrix: a covariance, or the normal equations of two unknowns.</summary>
internal readonly record struct Symmetric2(float XX, float XY, float YY)
{
    public float Trace => XX + YY;

    /// <summary>This plus the same variance in every direction.</summary>
    public Symmetric2 Widened(float variance) => new(XX + variance, XY, YY + variance);

    /// <summary>As a covariance, once its axes have been stretched.</summary>
    public Symmetric2 Scaled(Vector2 scale) =>
        new(XX * scale.X * scale.X, XY * scale.X * scale.Y, YY * scale.Y * scale.Y);

    /// <summary>As a covariance, once its unit vectors have been taken to these.</summary>
    public Symmetric2 Through(Vector2 x, Vector2 y) =>
        new(
            XX * x.X * x.X + 2 * XY * x.X * y.X + YY * y.X * y.X,
            XX * x.X * x.Y + XY * (x.X * y.Y + x.Y * y.X) + YY * y.X * y.Y,
            XX * x.Y * x.Y + 2 * XY * x.Y * y.Y + YY * y.Y * y.Y
        );

    /// <summary>This plus weight × v vᵀ.</summary>
    public Symmetric2 Plus(Vector2 v, float weight) =>
        new(XX + weight * v.X * v.X, XY + weight * v.X * v.Y, YY + weight * v.Y * v.Y);

    /// <summary>The vector that this matrix takes to <paramref name="right"/>.</summary>
    public Vector2 Solve(Vector2 right)
    {
        double determinant = (double)XX * YY - (double)XY * XY;
        double x = ((double)YY * right.X - (double)XY * right.Y) / determinant;
        double y = ((double)XX * right.Y - (double)XY * right.X) / determinant;
        return new((float)x, (float)y);
    }
}
