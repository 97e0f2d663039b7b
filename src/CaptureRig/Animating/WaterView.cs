using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Animating;

/// <summary>How a picture looks at level water. Nothing tells the real view, so an ordinary one is taken.</summary>
/// <param name="Horizon">A row of the picture, or one above it.</param>
/// <param name="Width">The picture's, which is also the focal length in pixels.</param>
internal sealed record WaterView(float Horizon, int Width)
{
    /// <summary>Metres above the water.</summary>
    private const float Eye = 2;

    /// <summary>Of the picture's width: how far the horizon is above the furthest water.</summary>
    private const float Beyond = 0.07f;

    /// <summary>Pixels between ripples a metre apart: they fade out between these, before they would flicker.</summary>
    private const float Unseen = 1,
        Seen = 5;

    public static WaterView Above(int furthestRow, int width) => new(furthestRow - Beyond * width, width);

    /// <summary>Pixels for each metre of height or width, in a row.</summary>
    public float Scale(float y) => Math.Max(1, y - Horizon) / Eye;

    /// <summary>From 0 to 1: how well a row can show ripples.</summary>
    public float Sharpness(float y) => Ease.Between(Unseen, Seen, Scale(y) * Scale(y) * Eye / Width);

    /// <summary>The height in metres, and the slope to the right and away, under a pixel.</summary>
    public Vector3 Under(Vector2 pixel, Image surface) =>
        Sea.Read(surface, new Vector2(pixel.X - Width / 2f, Width) / Scale(pixel.Y));
}
