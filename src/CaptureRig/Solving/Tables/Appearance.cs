using CaptureRig.Imaging;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving.Tables;

/// <summary>What a pixel shows of the backdrop, and its own light.</summary>
internal readonly record struct Appearance(Vector3 Through, Vector3 Own)
{
    public static Appearance operator +(Appearance one, Appearance other) =>
        new(one.Through + other.Through, one.Own + other.Own);

    public static Appearance operator -(Appearance one, Appearance other) =>
        new(one.Through - other.Through, one.Own - other.Own);

    public static Appearance operator *(Appearance one, float gain) => new(one.Through * gain, one.Own * gain);

    /// <summary>In units of white.</summary>
    public float Length() => MathF.Sqrt((Through.LengthSquared() + Own.LengthSquared()) / 3);
}

/// <summary>An <see cref="Appearance"/> at each pixel of a grid.</summary>
internal sealed record Appearances(Image Through, Image Own)
{
    public Appearance this[int pixel] => new(Through.Rgb[pixel], Own.Rgb[pixel]);

    public static Appearances Of(int width, int height, Func<int, Appearance> at) =>
        new(
            Image.FromColours(width, height, (x, y) => at(y * width + x).Through),
            Image.FromColours(width, height, (x, y) => at(y * width + x).Own)
        );

    /// <summary>A shot's, with the margin's light left in the own light, as a calibration has it.</summary>
    public static Appearances Of(Scene scene)
    {
        Vector3 FromMargin(int pixel) =>
            (scene.Solids.Black.Rgb[pixel] - scene.Solids.Own.Rgb[pixel]) / scene.Plate.Range.Rgb[pixel];
        return Of(scene.Grid.Width, scene.Grid.Height, pixel =>
            new(scene.Transmittance(pixel), scene.Foreground(pixel) + FromMargin(pixel))
        );
    }

    public Appearances Each(Func<Image, Image> change) => new(change(Through), change(Own));

    public Appearance At(Vector2 place) => new(Through.Bilinear(place).AsVector3(), Own.Bilinear(place).AsVector3());

    /// <summary>Carried on from the pixels that have weight.</summary>
    public Appearances From(Image weights, float sigma) =>
        new(Through.MeanNearby(weights, sigma), Own.MeanNearby(weights, sigma));
}
