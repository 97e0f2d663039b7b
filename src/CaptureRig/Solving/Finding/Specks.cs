using CaptureRig.Imaging;
using OpenCvSharp;

namespace CaptureRig.Solving.Finding;

/// <summary>
/// Takes out of the object's mask what stands alone and is too small to be an object: noise, dust on the screen, and a
/// sensor's hot pixels. A bead or a droplet of the same size is kept if it plainly bends the light.
/// </summary>
internal static class Specks
{
    /// <summary>Backdrop pixels in a speck of noise, whatever it seems to do.</summary>
    private const int LargestNoise = 8;

    /// <summary>The width of the largest dust, as a share of the backdrop's; about 4 mm on a desk monitor.</summary>
    private const float DustShare = 0.01f;

    /// <summary>Backdrop pixels: the same on a small display, and what the lens's blur adds for each of its own.</summary>
    private const float LeastWidestDust = 6,
        WidthPerBlur = 4;

    /// <summary>Backdrop pixels by which the source of a bead's usual pixel has moved at least.</summary>
    private const float LeastBend = 2;

    /// <summary>How many times the noise's floor its waves are otherwise out of step. A hot pixel can reach half of this.</summary>
    private const float LeastMisfit = 3;

    /// <summary>Of white. Where less comes through, a source is only noise.</summary>
    private const float LeastLight = 0.2f;

    /// <summary>In backdrop pixels, as the camera sees it.</summary>
    public static float WidestDust(Scene scene) =>
        Math.Max(LeastWidestDust, DustShare * scene.Grid.Backdrop.Width) + WidthPerBlur * scene.Blur;

    public static void Drop(Mat touched, Scene scene, Survey? survey)
    {
        float perBackdropPixel = scene.Grid.Scale.X * scene.Grid.Scale.Y;
        float widest = WidestDust(scene);
        float largestDust = MathF.PI / 4 * widest * widest * perBackdropPixel;
        using var islands = new Islands(touched);
        bool Bends(int pixel) =>
            survey is not null
            && scene.Transmittance(pixel).Mean() > LeastLight
            && (survey[pixel].Offset.Length() > LeastBend || survey[pixel].Misfit > LeastMisfit * survey.Floors.Misfit);
        bool IsSpeck(int island) =>
            islands.Area(island) < LargestNoise * Math.Max(1, perBackdropPixel)
            || (islands.Area(island) < largestDust && 4 * islands.Pixels(island).Count(Bends) < islands.Area(island));
        islands.Paint(touched, 0, island => IsSpeck(island) || IsRinging(islands, island, scene, survey));
    }

    /// <summary>
    /// A video codec's blocks straddle the backdrop's edge, and leave faint patches along it. They are strongest in PQ,
    /// which has few codes for white.
    /// </summary>
    private static bool IsRinging(Islands islands, int island, Scene scene, Survey? survey)
    {
        // A share of the backdrop's width, and one of white.
        const float WidestBlock = 0.035f,
            Faint = 0.2f;
        Registration.Grid grid = scene.Grid;
        bool IsAtEdge(int pixel) =>
            grid.DepthOf(new(pixel % grid.Width, pixel / grid.Width)) < WidestBlock * grid.Backdrop.Width;
        bool IsPlain(int pixel) =>
            Math.Abs(scene.Transmittance(pixel).Mean() - 1) < Faint && !(survey?[pixel].Offset.Length() > LeastBend);
        return islands.Pixels(island).All(IsAtEdge) && 2 * islands.Pixels(island).Count(IsPlain) > islands.Area(island);
    }
}
