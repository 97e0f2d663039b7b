using CaptureRig.Rigs;

namespace CaptureRig.Simulation.Lighting;

/// <summary>
/// What falls on a <see cref="Matt"/> surface: two lamps, the room, and the monitor as a few large panes. All is in
/// units of the monitor's white.
/// </summary>
internal sealed class StageLight(Body[] bodies, Viewpoint view, Stage stage)
{
    public const int PanesAcross = 6,
        PanesDown = 4,
        Panes = PanesAcross * PanesDown;

    private const float Ambient = 0.03f;

    /// <summary>Bright enough that the 4% which glass mirrors of them is clipped.</summary>
    private static readonly Lamp[] Lamps =
    [
        new(Vector3.Normalize(new(-0.62f, 0.45f, -0.64f)), Spread: 0.115f, new(42, 41, 39)),
        new(Vector3.Normalize(new(0.66f, 0.33f, -0.68f)), Spread: 0.085f, new(36, 37, 39)),
    ];

    private readonly Body[] shading = Array.FindAll(bodies, body => body.Shade.Length > 0);

    /// <summary>What a ray that leaves the stage sees of the lamps.</summary>
    public static Vector3 LampSeen(Vector3 direction)
    {
        foreach (Lamp lamp in Lamps)
        {
            if (Vector3.Distance(direction, lamp.Direction) < lamp.Spread)
                return lamp.Light;
        }
        return default;
    }

    /// <summary>The light that a surface sends to the eye from the lamps and the room.</summary>
    public Vector3 FromRoom(Surface surface)
    {
        Vector3 light = Ambient * surface.Colour;
        foreach (Lamp lamp in Lamps)
        {
            Vector3 arriving = lamp.Light * lamp.Spread * lamp.Spread * Reaching(surface, lamp.Direction, lamp.Spread);
            light += arriving * surface.Scatters(lamp.Direction);
        }
        return light;
    }

    /// <summary>The share of a pane's light that a surface sends to the eye.</summary>
    public Vector3 FromPane(Surface surface, int pane)
    {
        var size = new Vector2(stage.Width / (float)PanesAcross, stage.Height / (float)PanesDown);
        Vector2 corner = new Vector2(pane % PanesAcross, pane / PanesAcross) * size;
        Vector3 toPane = view.OnStage(corner + size / 2) - surface.Place;
        Vector3 sides = view.OnStage(corner + size) - view.OnStage(corner);
        float area = Math.Abs(sides.X * sides.Y);
        Vector3 direction = Vector3.Normalize(toPane);
        // A disc's form factor, which stays finite close to it.
        float share = area * Math.Max(0, direction.Z) / (MathF.PI * toPane.LengthSquared() + area);
        Vector3 scattered = share * surface.Scatters(direction);
        float spread = MathF.Sqrt(area) / toPane.Length();
        return scattered == default ? default : scattered * Reaching(surface, direction, spread);
    }

    private Vector3 Reaching(Surface surface, Vector3 toLight, float spread)
    {
        Vector3 left = Vector3.One;
        foreach (Body body in shading)
        {
            if (ReferenceEquals(body, surface.Body))
                continue;
            foreach (Drum drum in body.Shade)
                left *= drum.Lets(surface.Place - body.Position, toLight, spread);
        }
        return left;
    }

    /// <param name="Direction">Towards it. It is far away.</param>
    /// <param name="Spread">Its radius over its distance.</param>
    /// <param name="Light">Its brightness.</param>
    private sealed record Lamp(Vector3 Direction, float Spread, Vector3 Light);
}

/// <summary>A place on a body's <see cref="Matt"/> surface, whose normal faces the eye.</summary>
internal readonly record struct Surface(Body Body, Vector3 Place, Vector3 Normal, Vector3 Colour, float Through)
{
    /// <summary>Lambert's law, for light from in front or from behind.</summary>
    public Vector3 Scatters(Vector3 toLight)
    {
        float facing = Vector3.Dot(Normal, toLight);
        return facing > 0 ? facing * Colour : new(-facing * Through);
    }
}
