using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving.Colouring;

/// <summary>
/// Finds the object's colours that a vivid picture style has pushed off the camera's scale. Many true colours give the
/// same codes there, and the clear backdrop does not show that they are lost.
/// </summary>
internal static class OffScale
{
    /// <summary>Of the scale: codes that JPEG's rounding may have moved off its ends.</summary>
    private const float Black = 0.025f,
        White = 0.99f;

    /// <summary>Of the scale. Channels that differ by less belong to a highlight or a shadow, and not to a colour.</summary>
    private const float Coloured = 0.25f;

    /// <summary>Of the strongest channel's code. Noise cuts a weaker one off in some pixels.</summary>
    private const float NearBlack = 0.06f;

    /// <summary>A camera that cuts off fewer of the charts is trusted.</summary>
    private const float FewestOnCharts = 0.1f;

    /// <summary>A share of the object. Glints and colour fringes make up less.</summary>
    private const float Notable = 0.03f;

    /// <summary>The share of the object that has such a colour before the white frame; null if it is too small to matter.</summary>
    public static float? ShareOf(DevelopedShot shot, Scene scene)
    {
        int[] pixels = scene.Mask.Pixels;
        if (shot.Camera.Colour.OffScale < FewestOnCharts || shot.Photos.IsLinear || pixels.Length == 0)
            return null;
        using Registered white = shot.Photos.OpenBest(Sequence.BlackIndex + 1, PhotoSize.Whole);
        float share = Statistics
            .Spread(pixels.Length)
            .Average(slot => IsLost(CodeAt(white, scene.Grid, pixels[slot])) ? 1f : 0);
        return share > Notable ? share : null;
    }

    /// <summary>What a photograph recorded at a pixel of the grid.</summary>
    public static Vector3 CodeAt(Registered photograph, Grid grid, int pixel)
    {
        var (photo, view) = photograph;
        Vector2 display = grid.ToDisplay(new(pixel % grid.Width, pixel / grid.Width));
        Vector2 at = Vector2.Clamp(view.Warp.ToPhoto(display), default, new(photo.Width - 1, photo.Height - 1));
        return photo.CodeAt((int)at.X, (int)at.Y);
    }

    /// <summary>Whether a code is far enough from both ends for the camera's colour table to be sure of it.</summary>
    public static bool IsWellInside(Vector3 code) =>
        code.Smallest() > NearBlack * code.Largest() && code.Largest() < White;

    private static bool IsLost(Vector3 code) =>
        code.Largest() - code.Smallest() > Coloured && (code.Smallest() < Black || code.Largest() > White);
}
