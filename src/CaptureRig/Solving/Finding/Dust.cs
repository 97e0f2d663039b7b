using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Solving.Finding;

/// <summary>
/// Finds dust on the screen where it is seen through plain glass, and puts it into the plate, which it is then divided
/// out with. Such a speck is small, stands alone, and dims the backdrop without bending it, colouring it or shining.
/// A bubble bends it, and print is opaque.
/// </summary>
internal sealed class Dust(Scene scene, Survey survey)
{
    /// <summary>Shares of the light around it that a speck takes: at its edge, and at its darkest.</summary>
    private const float Faintest = 0.04f,
        LeastDepth = 0.1f,
        MostDepth = 0.75f;

    /// <summary>Of white. Through darker glass a speck cannot be told from noise.</summary>
    private const float LeastLight = 0.15f;

    /// <summary>How many times larger glass may show a speck.</summary>
    private const int Magnified = 2;

    /// <summary>How much longer than wide a speck may be.</summary>
    private const int MostStretch = 2;

    /// <summary>Of white: more own light than this, beyond the glass's around it, is a glint.</summary>
    private const float Shining = 0.015f;

    /// <summary>More specks are a pattern in the glass.</summary>
    private const int Most = 40;

    private readonly int width = scene.Grid.Width;

    /// <summary>The plate with the specks in it, and how many they are.</summary>
    public (CleanPlate Plate, int Specks) Find()
    {
        Image through = Image.FromValues(width, scene.Grid.Height, (x, y) =>
            Noise.BrightnessOf(scene.Transmittance(y * width + x))
        );
        int side = (int)(Magnified * Marks.WidestDust(scene) * scene.Grid.Scale.X) | 1;
        using Mat square = Cv2.GetStructuringElement(MorphShapes.Rect, new(side, side));
        Image around = through
            .Blur(1)
            .Through(through.Like(), (from, to) => Cv2.MorphologyEx(from, to, MorphTypes.Close, square));
        float DepthAt(int pixel) => 1 - through.Samples[pixel] / Math.Max(LeastLight, around.Samples[pixel]);

        using var dimmed = new Mat(scene.Grid.Height, width, MatType.CV_8UC1, Scalar.All(0));
        Span<byte> marks = dimmed.AsSpan<byte>(through.Area);
        foreach (int pixel in scene.Mask.Pixels)
            marks[pixel] = DepthAt(pixel) > Faintest ? (byte)1 : (byte)0;
        using var islands = new Islands(dimmed);
        List<List<int>> specks =
        [
            .. from island in islands.All
            where islands.Area(island) > 2 && IsCompact(islands.Bounds(island), side)
            let pixels = islands.Pixels(island)
            where pixels.Max(DepthAt) is > LeastDepth and < MostDepth
            where IsPlain(pixels.MaxBy(DepthAt), islands.Bounds(island).Grow(2), through)
            select PixelsOf(islands.Bounds(island).Grow(1)).ToList(),
        ];
        if (specks.Count is 0 or > Most)
            return (scene.Plate, 0);
        Image range = scene.Plate.Range.Clone();
        foreach (int pixel in specks.SelectMany(pixels => pixels).Distinct())
            range.Rgb[pixel] *= 1 - DepthAt(pixel);
        return (scene.Plate with { Range = range }, specks.Count);
    }

    private static bool IsCompact(Box bounds, int widest) =>
        Math.Max(bounds.Width, bounds.Height) <= Math.Min(widest, MostStretch * Math.Min(bounds.Width, bounds.Height));

    private IEnumerable<int> PixelsOf(Box box) => box.Pixels().Select(at => (int)at.Y * width + (int)at.X);

    /// <summary>Whether the glass is even all around a speck, and only dimmer in its middle.</summary>
    private bool IsPlain(int darkest, Box bounds, Image through)
    {
        if (bounds.Within(width, scene.Grid.Height) != bounds)
            return false;
        int[] ring = [.. PixelsOf(bounds).Except(PixelsOf(bounds.Grow(-1)))];
        float level = ring.Select(pixel => through.Samples[pixel]).Median();
        float sharpness = ring.Select(pixel => survey[pixel].Sharpness).Median();
        Vector3 hue = ring.Select(pixel => scene.Transmittance(pixel) / level).Median();
        return level > LeastLight
            && ring.Select(pixel => through.Samples[pixel] / level - 1).Rms() < Faintest
            && Vector3.Distance(scene.Transmittance(darkest) / through.Samples[darkest], hue) < 0.25f * hue.Length()
            && Math.Abs(survey[darkest].Sharpness - sharpness) < 2 * survey.Floors.Sharpness
            && scene.Foreground(darkest).Mean()
                < Shining + ring.Select(pixel => scene.Foreground(pixel).Mean()).Median();
    }
}
