using CaptureRig.Rigs;
using CaptureRig.Simulation.Lighting;

namespace CaptureRig.Simulation;

/// <summary>Light that a pixel gets from one place on the display, or on a side screen.</summary>
internal readonly record struct LightPath(Vector2 Display, Vector3 Weight, SideScreen? Side = null);

/// <summary>
/// Follows a ray through refraction and Fresnel reflection, to the display or into the room. One per thread.
/// </summary>
internal sealed class Tracer(Body[] bodies, Viewpoint view, Stage stage, int seed)
{
    private const int Deepest = 10;
    private const float Faintest = 0.008f;

    /// <summary>The light on paint, in units of the monitor's white: from all around, and from a lamp.</summary>
    private const float Ambient = 0.06f;
    private const float Diffuse = 0.3f;
    private const float Walls = 0.012f;
    private static readonly Vector3 TowardsLamp = Vector3.Normalize(new(-0.5f, 0.6f, -0.7f));

    private readonly Random random = new(seed);

    /// <summary>A stage has lamps if there is anything on it that they could light.</summary>
    private readonly StageLight? light = bodies.Any(body => body.IsLit) ? new(bodies, view, stage) : null;

    public IReadOnlyList<SidePanel> Sides { get; init; } = [];

    /// <summary>The display's share of what has been traced since <see cref="Clear"/>.</summary>
    public List<LightPath> Paths { get; } = [];

    /// <summary>What matt surfaces have scattered of each of the display's panes.</summary>
    public Vector3[] Panes { get; } = new Vector3[StageLight.Panes];

    /// <summary>The room's share.</summary>
    public Vector3 Own { get; private set; }

    public void Clear()
    {
        Paths.Clear();
        Array.Clear(Panes);
        Own = default;
    }

    public Hit? Nearest(Vector3 origin, Vector3 direction)
    {
        Hit? nearest = null;
        foreach (Body body in bodies)
        {
            if (body.Meet(origin, direction) is { } hit && !(nearest?.Distance < hit.Distance))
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
        if (Nearest(origin, direction) is not var (distance, normal, from, into, body))
        {
            Escape(origin, direction, weight);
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
        {
            Own += weight * paint * (Ambient + Diffuse * Math.Max(0, Vector3.Dot(normal, TowardsLamp)));
            return;
        }
        Vector3 bounced = Vector3.Reflect(direction, normal);
        if (into?.Matt is { } matt)
        {
            float gloss = matt.IsGlossy ? Refract(direction, normal, IndexOf(from, colour) / into.Index).Reflected : 0;
            Scatter(new(body, origin, normal, matt.ColourAt(origin), matt.Through), weight * (1 - gloss));
            Trace(origin, bounced, weight * gloss, depth + 1, colour);
            return;
        }
        if (into?.Mirror is { } mirror)
        {
            Trace(origin, bounced, weight * mirror, depth + 1, colour);
            return;
        }
        var (reflected, bent) = Refract(direction, normal, IndexOf(from, colour) / IndexOf(into, colour));
        Trace(origin, bounced, weight * reflected, depth + 1, colour);
        if (reflected < 1)
            Trace(origin, bent, weight * (1 - reflected), depth + 1, colour);
    }

    private void Scatter(Surface surface, Vector3 weight)
    {
        Own += weight * light!.FromRoom(surface);
        for (int pane = 0; pane < Panes.Length; pane++)
            Panes[pane] += weight * light.FromPane(surface, pane);
    }

    private static float IndexOf(Material? material, int? colour) =>
        material is null ? 1 : material.Index + (colour ?? 0) * material.Dispersion;

    /// <summary>Fresnel's share for unpolarised light, and Snell's direction for the rest.</summary>
    private static (float Reflected, Vector3 Bent) Refract(Vector3 direction, Vector3 normal, float ratio)
    {
        float cosIn = Math.Max(0, -Vector3.Dot(direction, normal));
        float cosOut = MathF.Sqrt(1 - ratio * ratio * (1 - cosIn * cosIn));
        float across = (ratio * cosIn - cosOut) / (ratio * cosIn + cosOut);
        float along = (cosIn - ratio * cosOut) / (cosIn + ratio * cosOut);
        float reflected = cosOut > 0 ? (across * across + along * along) / 2 : 1;
        return (reflected, Vector3.Normalize(ratio * direction + (ratio * cosIn - cosOut) * normal));
    }

    private void Escape(Vector3 origin, Vector3 direction, Vector3 weight)
    {
        foreach (SidePanel side in Sides)
        {
            if (side.Hit(origin, direction) is not { } onSide)
                continue;
            Paths.Add(new(onSide, weight * side.Screen.Brightness, side.Screen));
            return;
        }
        bool IsOnScreen(Vector2 at) =>
            at.X > -0.5f && at.Y > -0.5f && at.X < stage.Width - 0.5f && at.Y < stage.Height - 0.5f;
        if (view.OnDisplay(origin, direction) is { } place && IsOnScreen(place))
            Paths.Add(new(place, weight));
        else
            Own += weight * (light is null ? Room(direction) : new Vector3(Walls) + StageLight.LampSeen(direction));
    }

    /// <summary>A dim room, with a tall strip light on the left and a soft box high on the right.</summary>
    public static Vector3 Room(Vector3 direction)
    {
        float around = MathF.Atan2(direction.X, -direction.Z);
        static float Within(float value, float centre, float half) =>
            Math.Clamp((half - Math.Abs(value - centre)) / 0.05f, 0, 1);
        return new Vector3(Walls)
            + new Vector3(7, 6.6f, 6) * Within(around, -1.15f, 0.17f) * Within(direction.Y, 0.2f, 0.55f)
            + new Vector3(3, 3.2f, 3.6f) * Within(around, 0.9f, 0.25f) * Within(direction.Y, 0.55f, 0.2f);
    }

    private float Jitter() => random.NextSingle() + random.NextSingle() + random.NextSingle() - 1.5f;
}
