using CaptureRig.Simulation.Lighting;
using static CaptureRig.Simulation.Quadric;

namespace CaptureRig.Simulation;

/// <summary>Products as they are really shot, and the tables that they stand on. The monitor and two lamps light them.</summary>
internal static class Products
{
    /// <summary>The height of the tables' top.</summary>
    private const float TableTop = -0.155f;

    private const float Floor = TableTop + 2e-4f;

    private static readonly Material Crystal = new(1.5f, new(0.5f, 0.2f, 0.3f));
    private static readonly Vector3 ThinGlass = new(0.85f);

    public static Body[] Wine() => [Bottle(-0.035f, -0.11f), Goblet(0.115f, -0.16f), FrostedJar(-0.175f, -0.17f)];

    /// <summary>A tumbler of whisky, a white pot on white card, and an opaque carton.</summary>
    public static Body[] Groceries() => [Carton(-0.17f, -0.13f), Tumbler(0.01f, -0.15f), Pot(0.18f, -0.12f)];

    /// <summary>A box with a sheet of something on it, which hides the bottom of the backdrop.</summary>
    public static Body Table(Matt top) => Block(new(0, TableTop - 0.15f, -0.165f), new(0.33f, 0.15f, 0.15f), 0, top);

    /// <summary>Red and white checks.</summary>
    public static Vector3 Gingham(Vector3 place)
    {
        const float Check = 0.03f;
        int count = (int)MathF.Floor(place.X / Check) + (int)MathF.Floor((place.Z + place.Y) / Check);
        return int.IsEvenInteger(count) ? Vector3.One : new(0.6f, 0.1f, 0.1f);
    }

    public static Body Block(Vector3 centre, Vector3 half, float turn, Matt finish)
    {
        Vector3[] axes = [Vector3.UnitX, Vector3.UnitY, Vector3.UnitZ];
        Quadric[] faces =
        [
            .. from axis in axes from side in new[] { axis, -axis } select Before(side, Vector3.Dot(half, axis)),
        ];
        var rotation = Quaternion.CreateFromAxisAngle(Vector3.UnitY, turn);
        return Body.Convex(centre, rotation, half.Length(), new(Matt: finish), faces);
    }

    private static Body Carton(float x, float z)
    {
        var half = new Vector3(0.055f, 0.11f, 0.04f);
        return Block(new(x, Floor + half.Y, z), half, 0.35f, new(new(0.12f, 0.25f, 0.55f))) with
        {
            Shade = [new(0.05f, -half.Y, half.Y)],
        };
    }

    /// <summary>A body whose heights are given from the table up.</summary>
    private static Body Standing(float x, float z, float height, Quadric[] surfaces, Func<int, Material?> materialOf)
    {
        const float Widest = 0.075f;
        var half = new Vector3(0, height / 2, 0);
        Quadric[] centred = Array.ConvertAll(surfaces, surface => surface with { Centre = surface.Centre - half });
        return new(
            new Vector3(x, Floor, z) + half,
            Quaternion.Identity,
            float.Hypot(half.Y, Widest),
            centred,
            materialOf
        );
    }

    /// <summary>Gives it drums whose heights are from the table up.</summary>
    private static Body Casting(this Body body, params Drum[] drums)
    {
        float origin = body.Position.Y - TableTop;
        return body with
        {
            Shade = [.. drums.Select(d => d with { Bottom = d.Bottom - origin, Top = d.Top - origin })],
        };
    }

    private static bool Has(this int inside, int bits) => (inside & bits) == bits;

    /// <summary>Green glass, white wine, a paper label and a foil.</summary>
    private static Body Bottle(float x, float z)
    {
        const float Radius = 0.043f,
            Wall = 0.0035f,
            Shoulder = 0.19f,
            Height = 0.335f;
        const int UnderShoulder = 1 << 6,
            UnderLip = 1 << 7,
            UnderTable = 1 << 8,
            UnderBase = 1 << 9,
            UnderWine = 1 << 10,
            UnderFoil = 1 << 11,
            Label = 0b111 << 12,
            UnderLabel = 1 << 15;
        Material glass = new(1.52f, new(150, 75, 330));
        Material wine = new(1.34f, new(0.4f, 1, 6));
        Material foil = new(Matt: new(new(0.5f, 0.33f, 0.1f), IsGlossy: true));
        Material paper = new(Matt: new(new(0.82f, 0.79f, 0.7f), Through: 0.04f) { Print = at => Ink(at, x) });
        static Quadric[] Profile(float less) =>
            [
                Column(Radius - less),
                Ellipsoid(new(0, Shoulder, 0), new Vector3(Radius, 1.45f * Radius, Radius) - new Vector3(less)),
                Column(0.0155f - less),
            ];
        Quadric[] surfaces =
        [
            .. Profile(0),
            .. Profile(Wall),
            .. new[] { Shoulder, Height, 0, 0.014f, 0.245f, 0.28f }.Select(Below),
            Column(Radius + 4e-4f),
            Before(Vector3.UnitZ, -0.012f),
            Below(0.155f),
            Below(0.05f),
        ];
        Material? MaterialOf(int inside)
        {
            bool IsIn(int profile) => (profile & (inside.Has(UnderShoulder) ? 0b001 : 0b110)) != 0;
            if (inside.Has(UnderTable) || !inside.Has(UnderLip))
                return null;
            if (!IsIn(inside))
                return inside.Has(Label) && !inside.Has(UnderLabel) ? paper : null;
            if (!inside.Has(UnderFoil))
                return foil;
            bool isHollow = IsIn(inside >> 3) && !inside.Has(UnderBase);
            return !isHollow ? glass
                : inside.Has(UnderWine) ? wine
                : null;
        }

        return Standing(x, z, Height, surfaces, MaterialOf)
            .Casting(new(Radius, 0, 0.22f, new(0.15f, 0.25f, 0.05f)), new(0.0155f, 0.22f, Height));
    }

    /// <summary>A label's print: a seal, a heavy bar, and lines that stand for words.</summary>
    private static Vector3 Ink(Vector3 place, float middle)
    {
        var at = new Vector2(place.X - middle, place.Y - Floor);
        bool IsLine(float height, float halfLength, float halfWeight) =>
            Math.Abs(at.Y - height) < halfWeight && Math.Abs(at.X) < halfLength;
        bool isSeal = Math.Abs(Vector2.Distance(at, new(0, 0.124f)) - 0.013f) < 0.0016f;
        bool isWords =
            IsLine(0.097f, 0.025f, 0.0032f) || IsLine(0.083f, 0.018f, 0.001f) || IsLine(0.075f, 0.012f, 0.001f);
        return isSeal || isWords ? new(0.2f, 0.04f, 0.05f) : Vector3.One;
    }

    /// <summary>A thin stemmed glass of red wine.</summary>
    private static Body Goblet(float x, float z)
    {
        const float Height = 0.225f;
        const int Outer = 1,
            Inner = 2,
            UnderRim = 4,
            UnderWine = 8,
            Stem = 16 | 32,
            Foot = 64,
            UnderTable = 128;
        Material wine = new(1.34f, new(14, 90, 70));
        Vector3 bowl = new(0, 0.17f, 0);
        Vector3 radii = new(0.05f, 0.075f, 0.05f);
        Quadric[] surfaces =
        [
            Ellipsoid(bowl, radii),
            Ellipsoid(bowl + new Vector3(0, 0.001f, 0), radii - new Vector3(0.0015f, 0.003f, 0.0015f)),
            Below(Height),
            Below(0.155f),
            Column(0.0038f, 0.055f, 0.075f),
            Below(0.098f),
            Ellipsoid(new(0, 0.001f, 0), new(0.041f, 0.006f, 0.041f)),
            Below(0),
        ];
        Material? MaterialOf(int inside)
        {
            if (inside.Has(UnderTable) || !inside.Has(UnderRim))
                return null;
            if (inside.Has(Inner))
                return inside.Has(UnderWine) ? wine : null;
            return inside.Has(Outer) || inside.Has(Foot) || inside.Has(Stem) ? Crystal : null;
        }

        return Standing(x, z, Height, surfaces, MaterialOf)
            .Casting(
                new(0.04f, 0, 0.004f, ThinGlass),
                new(0.004f, 0, 0.1f, new(0.4f)),
                new(0.04f, 0.11f, 0.155f, new(0.3f, 0, 0))
            );
    }

    /// <summary>A tapering glass with a thick base.</summary>
    private static Body Tumbler(float x, float z)
    {
        const float Height = 0.16f;
        const int Outer = 1 | 2,
            UnderTable = 4,
            Inner = 8,
            UnderBase = 16,
            UnderWhisky = 32;
        Material whisky = new(1.36f, new(0.8f, 6, 20));
        Quadric[] surfaces =
        [
            Column(0.058f, -0.1f, 0.15f),
            Below(Height),
            Below(0),
            Column(0.053f, -0.1f, 0.15f),
            Below(0.03f),
            Below(0.095f),
        ];
        Material? MaterialOf(int inside)
        {
            if (!inside.Has(Outer) || inside.Has(UnderTable))
                return null;
            if (!inside.Has(Inner) || inside.Has(UnderBase))
                return Crystal;
            return inside.Has(UnderWhisky) ? whisky : null;
        }

        return Standing(x, z, Height, surfaces, MaterialOf)
            .Casting(new(0.06f, 0, 0.03f, new(0.6f)), new(0.063f, 0.03f, 0.095f, new(0.55f, 0.3f, 0.1f)));
    }

    private static Body FrostedJar(float x, float z) =>
        Jar(x, z, new(new(0.3f, 0.31f, 0.32f), Through: 0.62f, IsGlossy: true), passes: 0.45f);

    private static Body Pot(float x, float z) => Jar(x, z, new(new(0.82f), IsGlossy: true), passes: 0);

    /// <summary>With a rounded heel and a black lid.</summary>
    private static Body Jar(float x, float z, Matt finish, float passes)
    {
        const float Radius = 0.05f,
            Height = 0.1f;
        const int Shape = 1 | 2 | 4,
            UnderTable = 8,
            UnderLid = 16;
        Material wall = new(Matt: finish);
        Material lid = new(Matt: new(new(0.015f), IsGlossy: true));
        Quadric[] surfaces =
        [
            Column(Radius),
            Below(Height),
            Ellipsoid(new(0, Height, 0), new(0.1f, 0.1135f, 0.1f)),
            Below(0),
            Below(0.075f),
        ];
        Material? MaterialOf(int inside) =>
            !inside.Has(Shape) || inside.Has(UnderTable) ? null
            : inside.Has(UnderLid) ? wall
            : lid;
        return Standing(x, z, Height, surfaces, MaterialOf).Casting(new Drum(Radius, 0, Height, new(passes)));
    }
}
