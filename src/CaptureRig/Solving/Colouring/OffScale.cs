using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving.Colouring;

/// <summary>
/// Finds the object's colours that a vivid picture style has pushed off the camera's scale. No table brings them back,
/// and the clear backdrop does not show that they are lost.
/// </summary>
internal static class OffScale
{
    /// <summary>Of the scale: codes that JPEG's rounding may have moved off its ends.</summary>
    private const float Black = 0.025f,
        White = 0.99f;

    /// <summary>Of the scale. Channels that differ by less belong to a highlight or a shadow, and not to a colour.</summary>
    private const float Coloured = 0.25f;

    /// <summary>A camera that cuts off fewer of the charts is trusted.</summary>
    private const float FewestOnCharts = 0.1f;

    /// <summary>The share of the object that has such a colour before the white frame.</summary>
    public static float ShareOf(DevelopedShot shot, Scene scene)
    {
        int[] pixels = scene.Mask.Pixels;
        if (shot.Camera.Colour.OffScale < FewestOnCharts || shot.Photos.IsLinear || pixels.Length == 0)
            return 0;
        using Registered white = shot.Photos.OpenBest(Sequence.BlackIndex + 1, PhotoSize.Whole);
        Photograph photo = white.Photo;
        bool IsLost(int pixel)
        {
            Vector2 display = scene.Grid.ToDisplay(new(pixel % scene.Grid.Width, pixel / scene.Grid.Width));
            Vector2 at = Vector2.Clamp(
                white.View.Warp.ToPhoto(display),
                default,
                new(photo.Width - 1, photo.Height - 1)
            );
            Vector3 code = photo.CodeAt((int)at.X, (int)at.Y);
            return code.Largest() - code.Smallest() > Coloured && (code.Smallest() < Black || code.Largest() > White);
        }

        return Statistics.Spread(pixels.Length).Average(slot => IsLost(pixels[slot]) ? 1f : 0);
    }
}
