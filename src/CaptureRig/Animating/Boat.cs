using CaptureRig.Imaging;

namespace CaptureRig.Animating;

/// <summary>A rigid layer that heaves with the mean height of the water along its hull, and rolls with its slope.</summary>
internal sealed record Boat(Sprite Sprite, WaterView View)
{
    private const int Soundings = 16;

    /// <summary>A hull swings on, further than the wave that starts it.</summary>
    private const float Resonance = 1.6f;

    /// <summary>The most that it rolls, in radians, and heaves, as a share of its length.</summary>
    private const float MostRoll = 0.05f,
        MostHeave = 0.03f;

    /// <summary>Pixels that any part of it moves at most.</summary>
    public float Reach => MostHeave * Hull.Width + MostRoll * new Vector2(Hull.Width / 2f, Hull.Height).Length();

    private Box Hull => Sprite.Body;

    public void Draw(Image frame, Image surface)
    {
        var keel = new Vector2(Hull.Centre.X, Hull.Bottom - 1);
        float[] places = [.. Enumerable.Range(0, Soundings).Select(n => ((n + 0.5f) / Soundings - 0.5f) * Hull.Width)];
        float Lift(float place) => Resonance * View.Scale(keel.Y) * View.Under(keel + new Vector2(place, 0), surface).X;
        float heave = Eased(places.Average(Lift), MostHeave * Hull.Width);
        float roll = Eased(places.Sum(place => place * Lift(place)) / places.Sum(place => place * place), MostRoll);
        Matrix3x2 back = Matrix3x2.CreateTranslation(0, heave) * Matrix3x2.CreateRotation(roll, keel);
        Sprite.Draw(frame, Reach, at => at - Vector2.Transform(at, back));
    }

    private static float Eased(float value, float most) => most * MathF.Tanh(value / most);
}
