using CaptureRig.Simulation.Lighting;

namespace CaptureRig.Simulation;

/// <summary>What a region of a body is made of.</summary>
/// <param name="Index">The refractive index for green.</param>
/// <param name="Absorption">Per unit of length, for red, green and blue.</param>
/// <param name="Dispersion">How much greater the index is for blue, and smaller for red.</param>
/// <param name="Frost">The spread of the surface's normals, in radians.</param>
/// <param name="Paint">If set, it is opaque and of this colour.</param>
/// <param name="Mirror">If set, it is opaque and reflects this much.</param>
/// <param name="Matt">If set, it scatters the light that falls on it. Paint has a light of its own instead.</param>
internal sealed record Material(
    float Index = 1.5f,
    Vector3 Absorption = default,
    float Dispersion = 0,
    float Frost = 0,
    Vector3? Paint = null,
    Vector3? Mirror = null,
    Matt? Matt = null
);

/// <summary>Where a ray passes from one material into another. Null is air, and the normal faces the ray.</summary>
internal readonly record struct Hit(float Distance, Vector3 Normal, Material? From, Material? Into, Body Body);

/// <summary>
/// The region where Square · q² + Linear · q + Constant is negative, with q measured from the centre.
/// </summary>
internal readonly record struct Quadric(Vector3 Centre, Vector3 Square, Vector3 Linear, float Constant)
{
    public static Quadric Ellipsoid(Vector3 centre, Vector3 radii) =>
        new(centre, Vector3.One / (radii * radii), default, -1);

    public static Quadric Sphere(float radius) => Ellipsoid(default, new(radius));

    /// <summary>
    /// Upright, with this radius at its waist, and widening by <paramref name="flare"/> per unit of height far from it.
    /// </summary>
    public static Quadric Column(float radius, float waist = 0, float flare = 0) =>
        new(new(0, waist, 0), new Vector3(1, -flare * flare, 1) / (radius * radius), default, -1);

    /// <summary>All that lies less than <paramref name="distance"/> along a direction.</summary>
    public static Quadric Before(Vector3 normal, float distance) =>
        new(default, default, Vector3.Normalize(normal), -distance);

    public static Quadric Below(float height) => Before(Vector3.UnitY, height);
}

/// <summary>
/// A solid, bounded by quadrics: which of them a point is inside decides what it is made of, or that it is air.
/// </summary>
/// <param name="Position">Its origin on the stage.</param>
/// <param name="Turn">Its rotation.</param>
/// <param name="Radius">A sphere about the origin that holds all of it.</param>
/// <param name="Surfaces">At most 16.</param>
/// <param name="MaterialOf">Takes one bit per surface, set if inside.</param>
internal sealed record Body(
    Vector3 Position,
    Quaternion Turn,
    float Radius,
    Quadric[] Surfaces,
    Func<int, Material?> MaterialOf
)
{
    /// <summary>Steps clear of the surface that a ray has just left.</summary>
    private const float Clearance = 2e-5f;

    /// <summary>What casts its shadow on <see cref="Matt"/> surfaces.</summary>
    public Drum[] Shade { get; init; } = [];

    /// <summary>Whether it is one of the products or their tables, which are lit and cast shadows.</summary>
    public bool IsLit => Shade.Length > 0 || MaterialOf((1 << Surfaces.Length) - 1)?.Matt is not null;

    /// <summary>A body that is inside all of its surfaces.</summary>
    public static Body Convex(
        Vector3 position,
        Quaternion turn,
        float radius,
        Material material,
        params Quadric[] surfaces
    ) => new(position, turn, radius, surfaces, inside => inside == (1 << surfaces.Length) - 1 ? material : null);

    /// <summary>The first place along a ray where the material changes.</summary>
    public Hit? Meet(Vector3 origin, Vector3 direction)
    {
        float closest = Vector3.Dot(Position - origin, direction);
        if (closest < -Radius || (origin + direction * closest - Position).LengthSquared() > Radius * Radius)
            return null;
        // Starting near the body keeps single precision good enough.
        float skipped = Math.Max(Clearance, closest - Radius);
        Vector3 start = Vector3.Transform(origin + direction * skipped - Position, Quaternion.Conjugate(Turn));
        Vector3 way = Vector3.Transform(direction, Quaternion.Conjugate(Turn));
        Span<(float At, int Surface)> crossings = stackalloc (float, int)[2 * Surfaces.Length];
        int inside = 0;
        int count = 0;
        for (int s = 0; s < Surfaces.Length; s++)
        {
            ref readonly Quadric surface = ref Surfaces[s];
            Vector3 q = start - surface.Centre;
            Vector3 slope = surface.Square * q + surface.Linear;
            float a = Vector3.Dot(surface.Square * way, way);
            float b = Vector3.Dot(slope + surface.Square * q, way);
            float c = Vector3.Dot(slope, q) + surface.Constant;
            inside |= c < 0 ? 1 << s : 0;
            if (b * b < 4 * a * c)
                continue;
            float half = -(b + MathF.CopySign(MathF.Sqrt(b * b - 4 * a * c), b)) / 2;
            foreach (float root in (ReadOnlySpan<float>)[half / a, c / half])
            {
                if (!(root > 0 && root < 2 * Radius))
                    continue;
                int place = count++;
                for (; place > 0 && crossings[place - 1].At > root; place--)
                    crossings[place] = crossings[place - 1];
                crossings[place] = (root, s);
            }
        }
        Material? from = MaterialOf(inside);
        foreach (var (at, s) in crossings[..count])
        {
            if (MaterialOf(inside ^= 1 << s) is var into && ReferenceEquals(into, from))
                continue;
            Vector3 normal = Vector3.Normalize(
                Vector3.Transform(
                    2 * Surfaces[s].Square * (start + way * at - Surfaces[s].Centre) + Surfaces[s].Linear,
                    Turn
                )
            );
            return new(skipped + at, Vector3.Dot(normal, direction) < 0 ? normal : -normal, from, into, this);
        }
        return null;
    }
}
