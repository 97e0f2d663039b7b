using CaptureRig.Imaging;

namespace CaptureRig.Animating;

/// <summary>A layer that bends from its root, as a beam does under an even load.</summary>
/// <param name="Sprite">The plant at rest.</param>
/// <param name="Root">A point on the line along which it is held.</param>
/// <param name="Stem">From there to the height of its tip.</param>
/// <param name="Sway">Its tip's motion.</param>
/// <param name="Wind">What drives that.</param>
internal sealed record Plant(Sprite Sprite, Vector2 Root, Vector2 Stem, Sway Sway, Wind Wind)
{
    /// <summary>Of its length: its tip's RMS offset in the usual wind, and in the strongest.</summary>
    private const float UsualSwing = 0.022f,
        WidestSwing = 0.07f;

    /// <summary>Times that offset, by which it leans with the wind.</summary>
    private const float Lean = 0.7f;

    /// <summary>Swings a second of a plant as tall as the picture. A shorter one is quicker.</summary>
    private const double SlowestSwing = 0.4;

    /// <summary>Seconds that a gust takes to pass a width as great as the plant's length.</summary>
    private const float Passing = 0.25f;

    /// <summary>Pixels that any part of it moves at most.</summary>
    public float Reach => Swing * (Lean + Sway.Offsets.Max(Math.Abs));

    private float Swing => Stem.Length() * Math.Min(WidestSwing, UsualSwing * Wind.Speed / Wind.Usual);

    public static Plant Of(Sprite sprite, Image picture, Wind wind, int number)
    {
        var (root, stem) = StemOf(sprite.Body, picture);
        double natural = SlowestSwing * Math.Min(3, Math.Sqrt(picture.Height / stem.Length()));
        return new(sprite, root, stem, Sway.In(wind, natural, stream: number), wind);
    }

    public void Draw(Image frame, float phase)
    {
        float downwind = Wind.Heading.X < 0 ? -1 : 1;
        Vector2 sideways = Stem.X == 0 ? new(downwind, 0) : Vector2.UnitY;
        Vector2 perLength = Stem / Stem.LengthSquared();
        Vector2 lateness = sideways * Passing / (Stem.Length() * (float)Wind.Seconds);
        Vector2 swing = sideways * Swing;
        float lean = Lean * Math.Abs(Wind.Heading.X);
        Sprite.Draw(frame, Reach, at =>
        {
            float along = Math.Clamp(Vector2.Dot(at - Root, perLength), 0, 1);
            return swing * (Sway.Bend(along) * (lean + Sway.At(phase - Vector2.Dot(at - Root, lateness))));
        });
    }

    /// <summary>It grows from its foot, unless it hangs into the picture from the top or from one side.</summary>
    private static (Vector2 Root, Vector2 Stem) StemOf(Box body, Image picture)
    {
        bool stands = body.Bottom >= picture.Height;
        bool isLow = body.Height < body.Width;
        return (Top: body.Y <= 0, Left: body.X <= 0, Right: body.Right >= picture.Width) switch
        {
            { Left: true, Right: false } when !stands && isLow => (new(0, body.Centre.Y), new(body.Width, 0)),
            { Left: false, Right: true } when !stands && isLow => (
                new(body.Right - 1, body.Centre.Y),
                new(-body.Width, 0)
            ),
            { Top: true } when body.Bottom < picture.Height / 2 => (new(body.Centre.X, 0), new(0, body.Height)),
            _ => (new(body.Centre.X, body.Bottom - 1), new(0, -body.Height)),
        };
    }
}
