using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CaptureRig.Numerics;

namespace CaptureRig.Solving.Enlarging;

/// <summary>One complex number for each witness.</summary>
internal readonly record struct Phasors(Vector4 Re, Vector4 Im)
{
    public float Power => Dot(this);

    /// <summary>Each one's angle, in radians.</summary>
    public Vector4 Angles => Narrow(FastMath.Atan2(Widen(Im), Widen(Re)));

    public static Phasors operator +(Phasors a, Phasors b) => new(a.Re + b.Re, a.Im + b.Im);

    public static Phasors operator -(Phasors a, Phasors b) => new(a.Re - b.Re, a.Im - b.Im);

    public static Phasors operator *(Phasors a, float weight) => new(a.Re * weight, a.Im * weight);

    public static Phasors operator *(Phasors a, Phasors b) => new(a.Re * b.Re - a.Im * b.Im, a.Re * b.Im + a.Im * b.Re);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Phasors Polar(Vector4 strength, Vector4 radians)
    {
        var (sin, cos) = FastMath.SinCos(Widen(radians));
        return new(strength * Narrow(cos), strength * Narrow(sin));
    }

    public static Vector<float> Widen(Vector4 lanes) => lanes.AsVector128().AsVector();

    public static Vector4 Narrow(Vector<float> lanes) => lanes.AsVector128().AsVector4();

    public float Dot(Phasors other) => Vector4.Sum(Re * other.Re + Im * other.Im);

    public Phasors Conjugate() => new(Re, -Im);
}
