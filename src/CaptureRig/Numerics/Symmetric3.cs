using System.Runtime.CompilerServices;

namespace CaptureRig.Numerics;

/// <summary>A symmetric 3×3 matrix, such as a colour covariance: its diagonal, and the entries xy, yz and zx.</summary>
internal readonly record struct Symmetric3(Vector3 Diagonal, Vector3 Off)
{
    public static Symmetric3 operator +(Symmetric3 a, Symmetric3 b) => new(a.Diagonal + b.Diagonal, a.Off + b.Off);

    public static Symmetric3 operator *(Symmetric3 a, float k) => new(a.Diagonal * k, a.Off * k);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3 operator *(Symmetric3 a, Vector3 v) => a.Diagonal * v + a.Off * Next(v) + Previous(a.Off * v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Symmetric3 Outer(Vector3 v) => new(v * v, v * Next(v));

    public Symmetric3 Ridged(float amount) => new(Diagonal + new Vector3(amount), Off);

    /// <summary>In double precision, because a covariance of colours along a line is nearly singular.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Symmetric3 Inverse()
    {
        double a = Diagonal.X;
        double b = Diagonal.Y;
        double c = Diagonal.Z;
        double xy = Off.X;
        double yz = Off.Y;
        double zx = Off.Z;
        double p = b * c - yz * yz;
        double q = zx * yz - xy * c;
        double r = xy * yz - zx * b;
        double scale = 1 / (a * p + xy * q + zx * r);
        return new(
            new((float)(p * scale), (float)((a * c - zx * zx) * scale), (float)((a * b - xy * xy) * scale)),
            new((float)(q * scale), (float)((xy * zx - a * yz) * scale), (float)(r * scale))
        );
    }

    /// <summary>The largest eigenvalue and its direction, by power iteration.</summary>
    public (float Value, Vector3 Direction) Principal()
    {
        int largest =
            Diagonal.X >= Diagonal.Y && Diagonal.X >= Diagonal.Z ? 0
            : Diagonal.Y >= Diagonal.Z ? 1
            : 2;
        Vector3 v = Vector3.Zero.WithElement(largest, 1);
        float value = 0;
        for (int i = 0; i < 6 && (value = (this * v).Length()) > 1e-15f; i++)
            v = this * v / value;
        return (value, v);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector3 Next(Vector3 v) => Vector3.Shuffle(v, 1, 2, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector3 Previous(Vector3 v) => Vector3.Shuffle(v, 2, 0, 1);
}
