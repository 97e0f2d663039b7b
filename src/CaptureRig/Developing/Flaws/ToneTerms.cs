using System.Numerics.Tensors;
using CaptureRig.Developing.Metering;
using CaptureRig.Imaging;

namespace CaptureRig.Developing.Flaws;

/// <summary>
/// How bright a photograph is around each cell of its <see cref="Overview"/>, in several measures and at several
/// reaches. Each is zero in middling surroundings.
/// </summary>
/// <param name="Planes">One for each term.</param>
internal sealed record ToneTerms(Image[] Planes)
{
    /// <summary>The first so many terms bear on the gain: two measures at each reach.</summary>
    public const int Gains = 8;

    /// <summary>The others bear on the shift: one at each reach, and one for the whole picture.</summary>
    public const int Count = Gains + 5;

    /// <summary>On the camera's scale: surroundings that are left alone, and a shadow under which none is darker.</summary>
    private const float Middling = 0.3f,
        DeepShadow = 0.02f;

    /// <summary>Standard deviations, in cells.</summary>
    private static readonly float[] Reaches = [3, 6, 12, 24];

    public static ToneTerms Of(Overview overview, ToneCurve curve)
    {
        Image light = overview.Light(curve).ToGrey();
        TensorPrimitives.Max(light.Samples, 0, light.Samples);
        Image root = light.Like();
        TensorPrimitives.Sqrt<float>(light.Samples, root.Samples);
        Image[] lights = [.. Reaches.Select(reach => Overview.Blur(light, reach))];
        Image whole = light.Like();
        whole.Data.Fill(TensorPrimitives.Average<float>(root.Samples));
        Image[] roots = [.. Reaches.Select(reach => Overview.Blur(root, reach)), whole];
        return new([.. lights.Select(Logarithms), .. lights.Select(Roots), .. roots.Select(FromMiddling)]);
    }

    /// <summary>The terms in the middle of a large, even field.</summary>
    public static float[] OfEven(float light) =>
        [
            .. Enumerable.Repeat(MathF.Log((light + DeepShadow) / Middling), Reaches.Length),
            .. Enumerable.Repeat(MathF.Sqrt(light) - MathF.Sqrt(Middling), 2 * Reaches.Length),
            0,
        ];

    public float[] At(Vector2 cell) => Array.ConvertAll(Planes, plane => plane.Bilinear(cell).X);

    private static Image Logarithms(Image light)
    {
        Image plane = light.Like();
        TensorPrimitives.Add(light.Samples, DeepShadow, plane.Samples);
        TensorPrimitives.Divide(plane.Samples, Middling, plane.Samples);
        TensorPrimitives.Log<float>(plane.Samples, plane.Samples);
        return plane;
    }

    private static Image Roots(Image light)
    {
        Image plane = light.Like();
        TensorPrimitives.Sqrt<float>(light.Samples, plane.Samples);
        return FromMiddling(plane);
    }

    private static Image FromMiddling(Image roots)
    {
        TensorPrimitives.Subtract(roots.Samples, MathF.Sqrt(Middling), roots.Samples);
        return roots;
    }
}
