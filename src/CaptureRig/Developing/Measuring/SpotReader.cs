using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CaptureRig.Developing.Flaws;
using CaptureRig.Developing.Measuring.Colours;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;

namespace CaptureRig.Developing.Measuring;

/// <summary>What a photograph recorded at a spot.</summary>
/// <param name="Light">The window's mean.</param>
/// <param name="Clipped">The share of it that is at the top of the scale.</param>
/// <param name="Photo">Where it is.</param>
/// <param name="Sigma">The window's standard deviation, in photograph pixels.</param>
internal readonly record struct SpotLight(Vector3 Light, float Clipped, Vector2 Photo, float Sigma)
{
    /// <summary>So few clipped pixels are only noise's tallest peaks, and move no mean.</summary>
    private const float HarmlessClipping = 0.03f;

    public bool IsWhole => Clipped < HarmlessClipping;
}

/// <summary>Reads spots of one photograph. One per thread.</summary>
internal sealed class SpotReader(
    Registered source,
    Geometry geometry,
    Box area,
    ToneCurve curve,
    Sharpening? sharpening = null
)
{
    /// <summary>Samples to a display pixel that keep a halftone from aliasing.</summary>
    private const float SamplesPerPixel = 1.15f;

    private const float ClippedFrom = 253 / 255f;

    private readonly Photograph photo = source.Photo.Half ?? source.Photo;
    private readonly Unsharpener? unsharpener = sharpening?.UndoerFor(source.Photo);
    private readonly List<(Vector3 Code, float Weight)> samples = [];

    /// <summary>Null if the spot is not wholly in the picture, or cannot be read in it.</summary>
    /// <param name="spot">Where to read.</param>
    /// <param name="backdrop">What the frame shows. Sharpening is undone only where that has detail.</param>
    public SpotLight? Read(Spot spot, Pattern? backdrop = null)
    {
        bool isHalf = source.Photo.Half is not null;
        bool isHalftone = backdrop is not null && spot.IsOnHalftone(backdrop, area);
        // Halving averages a halftone's codes, and not its light.
        if (isHalf && isHalftone)
            return null;
        bool hasDetail =
            isHalftone || (backdrop is not null && (spot.Patch ?? backdrop) is not (Solid or Dark or Chart));
        Vector2 centre = spot.Patch is null
            ? geometry.ToPhoto(source.View, area, spot.Display)
            : source.View.Warp.ToPhoto(spot.Display);
        Vector2 scale = source.View.Warp.PixelSizeAt(spot.Display);
        Vector2 decoded = isHalf ? scale / 2 : scale;
        int step = Math.Max(1, (int)(Math.Min(decoded.X, decoded.Y) / SamplesPerPixel));
        if (
            !Gather(
                isHalf ? Photograph.Halved(centre) : centre,
                decoded * spot.Reach,
                step,
                hasDetail ? unsharpener : null
            )
        )
            return null;
        Vector3 light = default;
        float clipped = 0;
        foreach (var (code, weight) in samples)
        {
            light +=
                weight
                * (
                    photo.IsLinear ? code
                    : photo.Bits == 8 ? curve.Nearest(code)
                    : curve.At(code)
                );
            if (photo.Bits < 32 && Vector3.GreaterThanOrEqualAny(code, new(ClippedFrom)))
                clipped += weight;
        }
        return new(light, clipped, centre, Spot.SigmaShare * spot.Reach * (scale.X + scale.Y) / 2);
    }

    /// <summary>For the spot that was read last: the standard deviation of its codes.</summary>
    public float Texture()
    {
        float mean = samples.Sum(sample => sample.Weight * sample.Code.Mean());
        return MathF.Sqrt(samples.Sum(sample => sample.Weight * MathF.Pow(sample.Code.Mean() - mean, 2)));
    }

    /// <summary>For the spot that was read last: the light of its mean code.</summary>
    public Vector3 LightIfEven()
    {
        Vector3 mean = default;
        foreach (var (code, weight) in samples)
            mean += weight * code;
        return photo.IsLinear ? mean : curve.At(mean);
    }

    /// <summary>For the spot that was read last: the mean of each of a family's terms, channel by channel.</summary>
    public float[][] Moments(CurveFamily family)
    {
        Span<(Vector3, float)> all = CollectionsMarshal.AsSpan(samples);
        return [family.Moments(all, 0), family.Moments(all, 1), family.Moments(all, 2)];
    }

    private static float[] Weights(int first, int step, float centre, float reach)
    {
        float[] weights = new float[(int)((centre + reach - first) / step) + 1];
        for (int i = 0; i < weights.Length; i++)
            weights[i] = Spot.Window((first + i * step - centre) / reach);
        TensorPrimitives.Divide(weights, TensorPrimitives.Sum<float>(weights), weights);
        return weights;
    }

    [MethodImpl(Kernel.Hot)]
    private bool Gather(Vector2 centre, Vector2 reach, int step, Unsharpener? halos)
    {
        reach = Vector2.Max(reach, Vector2.One);
        if (
            !Vector2.GreaterThanAll(centre, reach)
            || !Vector2.LessThanAll(centre + reach, new(photo.Width - 1, photo.Height - 1))
        )
            return false;
        int left = (int)MathF.Ceiling(centre.X - reach.X);
        int top = (int)MathF.Ceiling(centre.Y - reach.Y);
        float[] across = Weights(left, step, centre.X, reach.X);
        float[] down = Weights(top, step, centre.Y, reach.Y);
        int width = (across.Length - 1) * step + 1;
        ReadOnlySpan<float> changes = halos is null
            ? default
            : halos.Changes(left, top, width, (down.Length - 1) * step + 1);
        samples.Clear();
        for (int row = 0; row < down.Length; row++)
        {
            for (int column = 0; column < across.Length; column++)
            {
                Vector3 code = photo.CodeAt(left + column * step, top + row * step);
                if (halos is not null)
                    code = (code + new Vector3(changes[(row * width + column) * step])).Clip();
                samples.Add((code, across[column] * down[row]));
            }
        }
        return true;
    }
}
