using static CaptureRig.Simulation.Quadric;

namespace CaptureRig.Simulation;

/// <summary>
/// What can stand on the stage. The backdrop is centred on the origin, at least 0.72 by 0.44; y is up and the camera is
/// at negative z.
/// </summary>
internal static class Scenes
{
    /// <summary>The scene of the demonstration.</summary>
    public const string ProductsName = "products";

    private static readonly Material Crystal = new(1.5f, new(0.5f, 0.2f, 0.3f));
    private static readonly Quaternion Upright = Quaternion.Identity;

    public static IReadOnlyDictionary<string, Body[]> All { get; } =
        new Dictionary<string, Body[]>
        {
            ["glass"] =
            [
                Goblet(new(-0.05f, 0, -0.11f)),
                Ball(new(0.14f, -0.117f, -0.13f), 0.068f, new(1.5f, new(9, 2.2f, 0.6f))),
                Ball(new(-0.215f, -0.15f, -0.11f), 0.035f, new(1.5f, new(0.4f, 7, 30))),
            ],
            ["lens"] = [Lens(new(-0.08f, 0, -0.16f)), Ball(new(0.15f, 0, -0.12f), 0.07f, new(1.5f, new(0.5f, 8, 6)))],
            ["difficult"] =
            [
                Ball(new(-0.17f, 0.07f, -0.12f), 0.06f, new(1.5f, Frost: 0.05f)),
                Block(
                    new(0.02f, 0.08f, -0.26f),
                    Quaternion.CreateFromAxisAngle(Vector3.UnitZ, 0.3f),
                    new(1.62f, Dispersion: 0.035f),
                    wedge: 0.2f
                ),
                Shell(new(-0.06f, -0.1f, -0.11f), 0.065f, new(1.8f)),
                Block(
                    new(0.17f, -0.06f, -0.12f),
                    Quaternion.CreateFromAxisAngle(Vector3.UnitY, -1.15f),
                    new(Mirror: new(0.9f, 0.85f, 0.7f)),
                    wedge: 0
                ),
            ],
            ["pane"] = [Block(new(0, 0, -0.08f), Upright, new(1.5f), wedge: 0, side: 0.12f, thickness: 0.001f)],
            ["polished"] =
            [
                Ball(new(-0.14f, 0, -0.16f), 0.11f, new(Mirror: new(0.8f))),
                Ball(new(0.14f, 0, -0.16f), 0.11f, new(1.6f, new(1, 0.3f, 0.5f))),
            ],
            ["vases"] = Vases(),
            ["bottles"] = Bottles.InARow(),
            [ProductsName] = Products.Wine(),
            ["groceries"] = Products.Groceries(),
            ["empty"] = [],
        };

    /// <summary>
    /// What the objects may stand on. The plinth and the mirror are level with the feet of <c>glass</c> and
    /// <c>bottles</c>, and the tables with those of <c>products</c> and <c>groceries</c>.
    /// </summary>
    public static IReadOnlyDictionary<string, Body[]> Stands { get; } =
        new Dictionary<string, Body[]>
        {
            ["none"] = [],
            ["plinth"] = [Slab(new(0.27f, 0.08f, 0.09f), depth: -0.12f, new(Paint: new(0.8f)))],
            ["mirror"] = [Slab(new(0.3f, 0.003f, 0.11f), depth: -0.12f, new(Mirror: new(0.5f)))],
            ["card"] = [Products.Table(new(new(0.8f, 0.8f, 0.78f)))],
            ["slate"] = [Products.Table(new(new(0.1f, 0.11f, 0.12f)))],
            ["acrylic"] = [Products.Table(new(new(0.01f), IsGlossy: true))],
            ["white-acrylic"] = [Products.Table(new(new(0.75f), IsGlossy: true))],
            ["cloth"] = [Products.Table(new(new(0.8f)) { Print = Products.Gingham })],
        };

    /// <summary>Large glass, which fills a quarter of the photograph.</summary>
    private static Body[] Vases()
    {
        static Body Vase(float x, Material glass)
        {
            Vector3 radii = new(0.145f, 0.2f, 0.1f);
            Quadric[] walls = [Ellipsoid(default, radii), Ellipsoid(default, radii * 0.95f), Below(-0.04f)];
            const int Wall = 1,
                Water = 7;
            return new(new(x, 0, -0.12f), Upright, radii.Y, walls, inside =>
                (inside & 3) == Wall || inside == Water ? glass : null
            );
        }

        return [Vase(-0.17f, Crystal), Vase(0.15f, new(1.5f, new(4, 0.8f, 2)))];
    }

    private static Body Slab(Vector3 half, float depth, Material material)
    {
        const float Top = -0.186f;
        Vector3[] axes = [Vector3.UnitX, Vector3.UnitY, Vector3.UnitZ];
        Quadric[] faces =
        [
            .. from axis in axes from side in new[] { axis, -axis } select Before(side, Vector3.Dot(half, axis)),
        ];
        return Body.Convex(new(0, Top - half.Y, depth), Upright, half.Length(), material, faces);
    }

    private static Body Ball(Vector3 at, float radius, Material material) =>
        Body.Convex(at, Upright, radius, material, Sphere(radius));

    private static Body Shell(Vector3 at, float radius, Material material) =>
        new(at, Upright, radius, [Sphere(radius), Sphere(0.88f * radius)], inside => inside == 1 ? material : null);

    private static Body Block(
        Vector3 at,
        Quaternion turn,
        Material material,
        float wedge,
        float side = 0.055f,
        float thickness = 0.014f
    ) =>
        Body.Convex(
            at,
            turn,
            1.5f * side + thickness,
            material,
            Before(Vector3.UnitX, side),
            Before(-Vector3.UnitX, side),
            Below(side),
            Before(-Vector3.UnitY, side),
            Before(new(wedge, 0, 1), thickness),
            Before(new(wedge, 0, -1), thickness)
        );

    /// <summary>A magnifier in a painted ring.</summary>
    private static Body Lens(Vector3 at)
    {
        const float Rim = 0.1f,
            Bulge = 0.45f,
            Depth = 0.4385f;
        Material glass = new();
        Material ring = new(Paint: new(0.7f, 0.25f, 0.1f));
        return new(
            at,
            Quaternion.CreateFromAxisAngle(Vector3.UnitX, MathF.PI / 2),
            0.12f,
            [
                Ellipsoid(new(0, Depth, 0), new(Bulge)),
                Ellipsoid(new(0, -Depth, 0), new(Bulge)),
                Column(Rim),
                Column(1.12f * Rim),
                Below(0.008f),
                Below(-0.008f),
            ],
            inside =>
                (inside & 7) == 7 ? glass
                : inside >> 2 == 0b0110 ? ring
                : null
        );
    }

    /// <summary>A stemmed glass, a third full of white wine.</summary>
    private static Body Goblet(Vector3 at)
    {
        const int Outer = 1,
            Inner = 2,
            UnderRim = 4,
            UnderWine = 8,
            Stem = 16,
            UnderBowl = 32,
            Foot = 64,
            UnderTable = 128;
        Material wine = new(1.34f, new(0.15f, 0.9f, 4.5f));
        Vector3 bowl = new(0, 0.085f, 0);
        Vector3 radii = new(0.092f, 0.135f, 0.092f);
        return new(
            at,
            Quaternion.CreateFromAxisAngle(Vector3.UnitX, -0.09f),
            0.215f,
            [
                Ellipsoid(bowl, radii),
                Ellipsoid(bowl + new Vector3(0, 0.002f, 0), radii - new Vector3(0.003f, 0.006f, 0.003f)),
                Below(0.178f),
                Below(0.075f),
                Column(0.006f, -0.11f, 0.12f),
                Below(-0.045f),
                Ellipsoid(new(0, -0.18f, 0), new(0.074f, 0.012f, 0.074f)),
                Below(-0.18f),
            ],
            inside =>
                (inside & UnderTable) != 0 || (inside & UnderRim) == 0 ? null
                : (inside & Inner) != 0
                    ? (inside & UnderWine) != 0 ? wine
                        : null
                : (inside & (Outer | Foot)) != 0 || (inside & (Stem | UnderBowl)) == (Stem | UnderBowl) ? Crystal
                : null
        );
    }
}
