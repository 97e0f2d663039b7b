using CaptureRig.Imaging;
using CaptureRig.Registration;
using OpenCvSharp;

namespace CaptureRig.Solving.Finding;

/// <summary>
/// What floats apart from every object, bends no light, and is too small to be an object itself. It lies on the screen
/// or in the picture: noise, dust, a codec's blocks, the mouse pointer. A bead of the same size bends the light, and is kept.
/// </summary>
/// <param name="Specks">How many were dust.</param>
/// <param name="Solid">Those that hide the backdrop, and so might have been something; on the grid.</param>
internal sealed record Marks(int Specks, IReadOnlyList<Box> Solid)
{
    /// <summary>Backdrop pixels in a speck of noise, whatever it seems to do.</summary>
    private const int LargestNoise = 8;

    /// <summary>Shares of the backdrop's width: the largest dust, about 4 mm on a desk monitor; and a pointer or a codec's block.</summary>
    private const float DustShare = 0.01f,
        MarkShare = 0.035f;

    /// <summary>Backdrop pixels: the same two on a small display, and what the lens's blur adds for each of its own.</summary>
    private const float LeastWidestDust = 6,
        LeastWidestMark = 24,
        WidthPerBlur = 4;

    /// <summary>Backdrop pixels by which the source of a bead's usual pixel has moved at least.</summary>
    private const float LeastBend = 2;

    /// <summary>How many times the noise's floor its waves are otherwise out of step. A hot pixel can reach half of this.</summary>
    private const float LeastMisfit = 3;

    /// <summary>Of white. Where less comes through, a source is only noise; and what takes less is faint.</summary>
    private const float Little = 0.2f;

    /// <summary>An object is so many times as large as a mark beside it.</summary>
    private const int LeastRatio = 10;

    public static Marks None { get; } = new(0, []);

    /// <summary>In backdrop pixels, as the camera sees it.</summary>
    public static float WidestDust(Scene scene) =>
        Math.Max(LeastWidestDust, DustShare * scene.Grid.Backdrop.Width) + WidthPerBlur * scene.Blur;

    /// <summary>Takes them out of a mask.</summary>
    public static Marks Drop(Mat touched, Scene scene, Survey? survey)
    {
        Grid grid = scene.Grid;
        float perBackdropPixel = grid.Scale.X * grid.Scale.Y;
        float largestDust = MathF.PI / 4 * MathF.Pow(WidestDust(scene), 2) * perBackdropPixel;
        float widestMark =
            (Math.Max(LeastWidestMark, MarkShare * grid.Backdrop.Width) + WidthPerBlur * scene.Blur) * grid.Scale.X;
        using var islands = new Islands(touched);
        int[] all = [.. islands.All];
        int largest = all.Select(islands.Area).DefaultIfEmpty().Max();
        float Through(int pixel) => scene.Transmittance(pixel).Mean();
        bool Bends(int pixel) =>
            survey is not null
            && Through(pixel) > Little
            && (survey[pixel].Offset.Length() > LeastBend || survey[pixel].Misfit > LeastMisfit * survey.Floors.Misfit);
        bool IsFlat(int island) => 4 * islands.Pixels(island).Count(Bends) < islands.Area(island);
        bool IsNoise(int island) => islands.Area(island) < LargestNoise * Math.Max(1, perBackdropPixel);
        bool IsDust(int island) => !IsNoise(island) && islands.Area(island) < largestDust && IsFlat(island);
        bool IsSolid(int island) =>
            islands.Area(island) >= largestDust
            && LeastRatio * islands.Area(island) < largest
            && Math.Max(islands.Bounds(island).Width, islands.Bounds(island).Height) < widestMark
            && IsFlat(island);
        // A video codec's blocks straddle the backdrop's edge, and leave faint patches along it.
        bool IsBlock(int island) =>
            islands.Pixels(island) is var pixels
            && pixels.TrueForAll(pixel =>
                grid.DepthOf(new(pixel % grid.Width, pixel / grid.Width)) < MarkShare * grid.Backdrop.Width
            )
            && 2
                * pixels.Count(pixel =>
                    Math.Abs(Through(pixel) - 1) < Little && !(survey?[pixel].Offset.Length() > LeastBend)
                )
                > pixels.Count;

        int[] blocks = Array.FindAll(all, IsBlock);
        int[] dust = [.. all.Except(blocks).Where(IsDust)];
        int[] solid = [.. all.Except(blocks).Where(IsSolid)];
        HashSet<int> dropped = [.. all.Where(IsNoise), .. blocks, .. dust, .. solid];
        islands.Paint(touched, 0, dropped.Contains);
        return new(dust.Length, Array.ConvertAll(solid, islands.Bounds));
    }
}
