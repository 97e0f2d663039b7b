using CaptureRig.Rigs;

namespace CaptureRig.Simulation;

/// <summary>Light that a pixel gets from one place on the display.</summary>
internal readonly record struct LightPath(Vector2 Display, Vector3 Weight);

/// <summary>
/// Follows a ray through refraction and Fresnel reflection, to the display or into the room. One per thread.
/// </summary>
internal sealed class Tracer(Body[] bodies, Viewpoint view, Stage stage, int seed)
{
    private const int Deepest = 10;
    private const float Faintest = 0.008f;
    private readonly Random random = new(seed);

    /// <summary>The display's share of what has been traced since <see cref="Clear"/>.</summary>
    public List<LightPath> Paths { get; } = [];

    /// <summary>The room's share.</summary>
    public Vector3 Own { get; private set; }

    public void Clear()
    {
        Paths.Clear();
        Own = default;
    }

    public (float Distance, Vector3 Normal, Material? From, Material? Into)? Nearest(Vector3 origin, Vector3 direction)
    {
        (float Distance, Vector3, Material?, Material?)? nearest = null;
        foreach (Body body in bodies)
        {
            if (body.Hit(origin, direction) is { } hit && !(nearest?.Distance < hit.Distance))
                nearest = hit;
        }
        return nearest;
    }

    /// <param name="origin">Where the ray starts.</param>
    /// <param name="direction">A unit vector.</param>
    /// <param name="weight">How much of what it finds reaches the pixel.</param>
    /// <param name="depth">Surfaces met so far.</param>
    /// <param name="colour">Once dispersion has split it: −1 for red, 0 for green and 1 for blue.</param>
    public void Trace(Vector3 origin, Vector3 direction, Vector3 weight, int depth = 0, int? colour = null)
    {
        if (depth > Deepest || Vector3.LessThanAll(weight, new(Faintest)))
            return;
        if (Nearest(origin, direction) is not var (distance, normal, from, into))
        {
            if (
                view.OnDisplay(origin, direction) is { } at
                && at.X > -0.5f
                && at.Y > -0.5f
                && at.X < stage.Width - 0.5f
                && at.Y < stage.Height - 0.5f
            )
                Paths.Add(new(at, weight));
            else
                Own += weight * Room(direction);
            return;
        }
        if (colour is null && into?.Dispersion > 0)
        {
            for (int c = 0; c < 3; c++)
                Trace(origin, direction, weight * Vector3.Zero.WithElement(c, 1), depth, c - 1);
            return;
        }

        origin += direction * distance;
        weight *= Vector3.Exp(-(from?.Absorption ?? default) * distance);
        if (Math.Max(from?.Frost ?? 0, into?.Frost ?? 0) is > 0 and var frost)
            normal = Vector3.Normalize(normal + 2 * frost * new Vector3(Jitter(), Jitter(), Jitter()));
        if (into?.Paint is { } paint)
            Own +=
                weight
                * paint
                * (0.06f + 0.3f * Math.Max(0, Vector3.Dot(normal, Vector3.Normalize(new(-0.5f, 0.6f, -0.7f)))));
        else if (into?.Mirror is { } mirror)
            Trace(origin, Vector3.Reflect(direction, normal), weight * mirror, depth + 1, colour);
        else
        {
            float Index(Material? m) => m is null ? 1 : m.Index + (colour ?? 0) * m.Dispersion;
            float ratio = Index(from) / Index(into);
            float cosIn = Math.Max(0, -Vector3.Dot(direction, normal));
            float cosOut = MathF.Sqrt(1 - ratio * ratio * (1 - cosIn * cosIn));
            float s = (ratio * cosIn - cosOut) / (ratio * cosIn + cosOut);
            float p = (cosIn - ratio * cosOut) / (cosIn + ratio * cosOut);
            float reflected = cosOut > 0 ? (s * s + p * p) / 2 : 1;
            Trace(origin, Vector3.Reflect(direction, normal), weight * reflected, depth + 1, colour);
            if (reflected < 1)
                Trace(
                    origin,
                    Vector3.Normalize(ratio * direction + (ratio * cosIn - cosOut) * normal),
                    weight * (1 - reflected),
                    depth + 1,
                    colour
                );
        }
    }

    /// <summary>A dim room, with a tall strip light on the left and a soft box high on the right.</summary>
    public static Vector3 Room(Vector3 direction)
    {
        float around = MathF.Atan2(direction.X, -direction.Z);
        static float Within(float value, float centre, float half) =>
            Math.Clamp((half - Math.Abs(value - centre)) / 0.05f, 0, 1);
        return new Vector3(0.012f)
            + new Vector3(7, 6.6f, 6) * Within(around, -1.15f, 0.17f) * Within(direction.Y, 0.2f, 0.55f)
            + new Vector3(3, 3.2f, 3.6f) * Within(around, 0.9f, 0.25f) * Within(direction.Y, 0.55f, 0.2f);
    }

    private float Jitter() => random.NextSingle() + random.NextSingle() + random.NextSingle() - 1.5f;
}
