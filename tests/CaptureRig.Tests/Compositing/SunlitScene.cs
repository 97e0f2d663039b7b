using CaptureRig.Imaging;

namespace CaptureRig.Tests.Compositing;

/// <summary>A shape on chequered ground, seen from far above in the sun. A point at height h has q − p = h · cot(elevation).</summary>
internal sealed class SunlitScene(string shape, int width = 160, int height = 120)
{
    private const float Ambient = 0.15f;

    /// <summary>Away from the sun, which stands 55 degrees high.</summary>
    private static readonly Vector2 PerHeight = new Vector2(0.8f, 0.6f) / MathF.Tan(55 * MathF.PI / 180);

    private float Unit => height / 120f;

    public Image Ground =>
        Image.FromValues(width, height, (x, y) => Vector2.Distance(new(x, y), Centre) > 46 * Unit ? 1 : 0);

    private Vector2 Centre => new(width / 2, height / 2);

    public float HeightAt(Vector2 at)
    {
        Vector2 off = (at - Centre) / Unit;
        return Unit
            * (
                shape == "dome" ? MathF.Sqrt(Math.Max(0, 32 * 32 - off.LengthSquared()))
                : Math.Abs(off.X) < 30.5f && Math.Abs(off.Y) < 24.5f ? 20
                : 0
            );
    }

    public Vector2 OnGround(int x, int y) => new Vector2(x, y) + HeightAt(new(x, y)) * PerHeight;

    /// <summary>With this share of the sun at each place of the flat ground.</summary>
    public Func<Func<Vector2, float>, Image> Renderer()
    {
        Image sun = Image.FromValues(width, height, Sunlight);
        return share =>
            Image.FromColours(width, height, (x, y) =>
                Albedo(x, y) * (Ambient + sun.Colour(x, y).X * share(OnGround(x, y)))
            );
    }

    /// <summary>Writes 8-bit frames of a stick's shadow, which a hand moves unevenly and turns a little.</summary>
    public string Sweep(string folder, float degrees, int frames, float noise, float softness = 4)
    {
        var random = new Random((int)degrees);
        var render = Renderer();
        float reach = 0.65f * new Vector2(width, height).Length();
        for (int frame = 0; frame < frames; frame++)
        {
            float time = frame / (frames - 1f);
            float place = reach * (2 * time - 1 + 0.07f * MathF.Sin(17 * time) + 0.015f * MathF.Sin(47 * time));
            var (sin, cos) = MathF.SinCos((degrees + 8 * MathF.Sin(5 * time)) * MathF.PI / 180);
            float Share(Vector2 at) =>
                Math.Clamp((Math.Abs(Vector2.Dot(at - Centre, new(cos, sin)) - place) - 11 * Unit) / softness, 0, 1);
            Image codes = render(Share).Encoded();
            foreach (ref float code in codes.Data)
                code += noise / 255 * 2 * (random.NextSingle() + random.NextSingle() + random.NextSingle() - 1.5f);
            ImageFile.SaveCodes(codes, Path.Combine(folder, $"{frame:D3}.png"), 8);
        }
        return folder;
    }

    private Vector3 Albedo(int x, int y) =>
        ((int)(x / Unit / 7) * 3 + (int)(y / Unit / 7) * 5) % 7 is var square && square == 0 ? new(0.015f)
        : HeightAt(new(x, y)) > 0 ? new(0.8f, 0.45f + 0.03f * square, 0.3f)
        : new(0.5f + 0.04f * square);

    /// <summary>By the surface's slope, and none in the shape's own shadow.</summary>
    private float Sunlight(int x, int y)
    {
        var at = new Vector2(x, y);
        float own = HeightAt(at);
        if (Enumerable.Range(1, (int)(40 * Unit)).Any(up => HeightAt(at - up * PerHeight) > own + up))
            return 0;
        Vector3 normal = shape == "dome" && own > 0 ? Vector3.Normalize(new(at - Centre, own)) : Vector3.UnitZ;
        return Math.Max(0, Vector3.Dot(normal, Vector3.Normalize(new(-PerHeight, 1))));
    }
}
