using static CaptureRig.Simulation.Quadric;

namespace CaptureRig.Simulation;

/// <summary>A line of products: a flat-sided flask with a label, a tall green bottle and a small empty one.</summary>
internal static class Bottles
{
    /// <summary>The height of the stands' top, less a hair.</summary>
    private const float Floor = -0.1855f;

    private const float Depth = -0.12f;

    private static readonly Material Crystal = new(1.5f, new(0.5f, 0.2f, 0.3f));

    public static Body[] InARow() =>
        [
            Flask(x: -0.16f),
            Round(x: 0.03f, radius: 0.048f, height: 0.35f, new(1.5f, new(70, 18, 60))),
            Round(x: 0.18f, radius: 0.036f, height: 0.15f, Crystal),
        ];

    /// <summary>Perfume between two flat faces, on a thick base, under a dark cap.</summary>
    private static Body Flask(float x)
    {
        const float Half = 0.1f;
        const int Outer = 0b11111,
            Inner = Outer << 5,
            BehindFront = 1 << 2,
            UnderShoulder = 1 << 3,
            UnderSurface = 1 << 10,
            Cap = 0b11 << 11,
            Label = 0b11 << 13;
        Material perfume = new(1.36f, new(0.3f, 5, 16));
        Material paper = new(Paint: new(0.75f, 0.72f, 0.62f));
        Material cap = new(Paint: new(0.25f, 0.04f, 0.05f));
        static Quadric[] Walls(float radius, float thickness, float top, float bottom) =>
            [
                Column(radius),
                Before(Vector3.UnitZ, thickness),
                Before(-Vector3.UnitZ, thickness),
                Below(top),
                Before(-Vector3.UnitY, bottom),
            ];
        Quadric[] surfaces =
        [
            .. Walls(radius: 0.075f, thickness: 0.036f, top: 0.06f, bottom: Half),
            .. Walls(radius: 0.069f, thickness: 0.031f, top: 0.052f, bottom: 0.082f),
            Below(0.025f),
            Column(0.022f),
            Below(0.105f),
            Before(-Vector3.UnitZ, 0.0366f),
            Ellipsoid(new(0, -0.025f, -0.036f), new(0.042f, 0.028f, 0.02f)),
        ];
        Material? MaterialOf(int inside) =>
            (inside & Inner) == Inner ? ((inside & UnderSurface) != 0 ? perfume : null)
            : (inside & Outer) == Outer ? Crystal
            : (inside & (Cap | UnderShoulder)) == Cap ? cap
            : (inside & (Label | BehindFront)) == Label ? paper
            : null;
        return new(new(x, Floor + Half, Depth), Quaternion.Identity, 0.13f, surfaces, MaterialOf);
    }

    /// <summary>A hollow column with a round shoulder and an open neck.</summary>
    private static Body Round(float x, float radius, float height, Material glass)
    {
        const float Wall = 0.0035f;
        const int UnderShoulder = 1 << 6,
            UnderLip = 1 << 7,
            OverFoot = 1 << 8,
            OverBase = 1 << 9;
        float shoulder = 0.08f * height;
        Quadric[] Profile(float less) =>
            [
                Column(radius - less),
                Ellipsoid(new(0, shoulder, 0), new Vector3(radius, 1.3f * radius, radius) - new Vector3(less)),
                Column(0.36f * radius - less),
            ];
        Quadric[] surfaces =
        [
            .. Profile(0),
            .. Profile(Wall),
            Below(shoulder),
            Below(height / 2),
            Before(-Vector3.UnitY, height / 2),
            Before(-Vector3.UnitY, height / 2 - 3 * Wall),
        ];
        Material? MaterialOf(int inside)
        {
            bool IsIn(int profile) => (profile & ((inside & UnderShoulder) != 0 ? 0b001 : 0b110)) != 0;
            bool isHollow = IsIn(inside >> 3) && (inside & OverBase) != 0;
            return IsIn(inside) && !isHollow && (inside & (UnderLip | OverFoot)) == (UnderLip | OverFoot)
                ? glass
                : null;
        }

        return new(new(x, Floor + height / 2, Depth), Quaternion.Identity, height / 2 + radius, surfaces, MaterialOf);
    }
}
