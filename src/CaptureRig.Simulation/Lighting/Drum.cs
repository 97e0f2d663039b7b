using CaptureRig.Numerics;

namespace CaptureRig.Simulation.Lighting;

/// <summary>An upright cylinder that stands for part of a body, to cast its shadow without noise.</summary>
/// <param name="Radius">In the stage's units.</param>
/// <param name="Bottom">Its height above the body's origin.</param>
/// <param name="Top">Likewise.</param>
/// <param name="Passes">The share of the light that comes through it.</param>
internal readonly record struct Drum(float Radius, float Bottom, float Top, Vector3 Passes = default)
{
    /// <summary>The share of a round light that reaches a place past it. The penumbra widens with the distance.</summary>
    /// <param name="place">From the body's origin.</param>
    /// <param name="toLight">A unit vector.</param>
    /// <param name="spread">The light's radius over its distance.</param>
    public Vector3 Lets(Vector3 place, Vector3 toLight, float spread)
    {
        const float Sharpest = 5e-4f;
        var way = new Vector2(toLight.X, toLight.Z);
        var toAxis = new Vector2(-place.X, -place.Z);
        bool isUnder = toAxis.Length() < Radius;
        float nearest = Vector2.Dot(toAxis, way) / Math.Max(way.LengthSquared(), 1e-6f);
        if (nearest < 0 && !isUnder)
            return Vector3.One;
        float aside = (toAxis - nearest * way).Length();
        float halfChord = MathF.Sqrt(Math.Max(0, Radius * Radius - aside * aside)) / Math.Max(way.Length(), 1e-3f);
        float entry = Math.Max(0, nearest - halfChord);
        float exit = Math.Max(0, nearest + halfChord);
        float penumbra = Sharpest + spread * entry;
        float Under(float edge, float value) => Ease.Between(-penumbra, penumbra, edge - value);
        float across = isUnder ? 1 : Under(Radius, aside) - Under(-Radius, aside);
        float low = place.Y + toLight.Y * (toLight.Y > 0 ? entry : exit);
        float high = place.Y + toLight.Y * (toLight.Y > 0 ? exit : entry);
        float along = Math.Max(0, Under(Top, low) - Under(Bottom, high));
        return Vector3.Lerp(Vector3.One, Passes, across * along);
    }
}
