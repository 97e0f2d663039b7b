namespace CaptureRig.Simulation;

/// <summary>What a region of a body is made of.</summary>
/// <param name="Index">The refractive index for green.</param>
/// <param name="Absorption">Per unit of length, for red, green and blue.</param>
/// <param name="Dispersion">How much greater the index is for blue, and smaller for red.</param>
/// <param name="Frost">The spread of the surface's normals, in radians.</param>
/// <param name="Paint">If set, it is opaque and of this colour.</param>
/// <param name="Mirror">If set, it is opaque and reflects this much.</param>
internal sealed record Material(float Index = 1.5f, Vector3 Absorption = default, float Dispersion = 0, float Frost = 0, Vector3? Paint = null, Vector3? Mirror = null);

/// <summary>The region where Square · q² + Linear · q + Constant is negative, with q measured from the centre.</summary>
internal readonly record struct Quadric(Vector3 Centre, Vector3 Square, Vector3 Linear, float Constant)
{
    public static Quadric Ellipsoid(Vector3 centre, Vector3 radii) => new(centre, Vector3.One / (radii * radii), default, -1);

    public static Quadric Sphere(float radius) => Ellipsoid(default, new(radius));

    /// <summary>Upright, with this radius at its waist, and widening by <paramref name="flare"/> per unit of height far from it.</summary>
    public static Quadric Column(float radius, float waist = 0, float flare = 0) => new(new(0, waist, 0), new Vector3(1, -flare * flare, 1) / (radius * radius), default, -1);

    /// <summary>All that lies less than <paramref name="distance"/> along a direction.</summary>
    public static Quadric Before(Vector3 normal, float distance) => new(default, default, Vector3.Normalize(normal), -distance);

    public static Quadric Below(float height) => Before(Vector3.UnitY, height);
}

/// <summary>A solid, bounded by quadrics: which of them a point is inside decides what it is made of, or that it is air.</summary>
/// <param name="Position">Its origin on the stage.</param>
/// <param name="Turn">Its rotation.</param>
/// <param name="Radius">A sphere about the origin that holds all of it.</param>
/// <param name="Surfaces">At most 16.</param>
/// <param name="MaterialOf">Takes one bit per surface, set if inside.</param>
internal sealed record Body(Vector3 Position, Quaternion Turn, float Radius, Quadric[] Surfaces, Func<int, Material?> MaterialOf)
{
    /// <summary>Steps clear of the surface that a ray has just left.</summary>
    private const double Clearance = 2e-5;

    /// <summary>A body that is inside all of its surfaces.</summary>
    public static Body Convex(Vector3 position, Quaternion turn, float radius, Material material, params Quadric[] surfaces) =>
        new(position, turn, radius, surfaces, inside => inside == (1 << surfaces.Length) - 1 ? material : null);

    /// <summary>The first place along a ray where the material changes. The normal faces the ray.</summary>
    public (float Distance, Vector3 Normal, Material? From, Material? Into)? Hit(Vector3 origin, Vector3 direction)
    {
        if (Vector3.Cross(Position - origin, direction).LengthSquared() > Radius * Radius)
            return null;
        Vector3 start = Vector3.Transform(origin - Position, Quaternion.Conjugate(Turn)), way = Vector3.Transform(direction, Quaternion.Conjugate(Turn));
        Span<double> roots = stackalloc double[2 * Surfaces.Length];
        int inside = 0;
        for (int s = 0; s < Surfaces.Length; s++)
        {
            var (centre, square, linear, constant) = Surfaces[s];
            double a = 0, b = 0, c = constant;
            for (int axis = 0; axis < 3; axis++)
            {
                double q = start[axis] - centre[axis] + Clearance * way[axis], d = way[axis];
                (a, b, c) = (a + square[axis] * d * d, b + (2 * square[axis] * q + linear[axis]) * d, c + (square[axis] * q + linear[axis]) * q);
            }
            inside |= c < 0 ? 1 << s : 0;
            double half = -(b + Math.CopySign(Math.Sqrt(b * b - 4 * a * c), b)) / 2;
            (roots[2 * s], roots[2 * s + 1]) = (half / a, c / half);
        }
        for (Material? from = MaterialOf(inside); ;)
        {
            int next = -1;
            for (int i = 0; i < roots.Length; i++)
                next = roots[i] is > 0 and < 100 && (next < 0 || roots[i] < roots[next]) ? i : next;
            if (next < 0)
                return null;
            if (MaterialOf(inside ^= 1 << next / 2) is var into && !ReferenceEquals(into, from))
            {
                float distance = (float)(roots[next] + Clearance);
                Quadric surface = Surfaces[next / 2];
                Vector3 normal = Vector3.Normalize(Vector3.Transform(2 * surface.Square * (start + way * distance - surface.Centre) + surface.Linear, Turn));
                return (distance, Vector3.Dot(normal, direction) < 0 ? normal : -normal, from, into);
            }
            roots[next] = -1;
        }
    }
}
