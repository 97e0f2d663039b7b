using System.Numerics.Tensors;
using CaptureRig.Developing.Metering;
using CaptureRig.Imaging;

namespace CaptureRig.Developing.Flaws;

/// <summary>
/// Veiling glare: the shares of the light that a lens scatters, near and far. A few per cent of a bright surface can
/// outweigh all of a dark one's own light beside it, which then seems to see what its neighbour sees.
/// </summary>
/// <param name="Reaches">Standard deviations, in pixels of the pictures that it is applied to.</param>
/// <param name="Shares">One for each.</param>
internal sealed record Glare(float[] Reaches, float[] Shares)
{
    /// <summary>
    /// In cells of an <see cref="Overview"/>. A blend of them follows any lens's fall-off; nearer glare is only blur.
    /// </summary>
    public static readonly float[] ReachesInCells = [1.2f, 3, 7.5f, 18, 45];

    /// <summary>Whether no other flaw explains the photographs as well. If one does, it is undone but not named.</summary>
    public bool IsSure { get; init; } = true;

    public float Total => Shares.Sum();

    /// <summary>The light that was scattered into each pixel.</summary>
    public Image Veil(Image light)
    {
        Image veil = light.Like();
        foreach (var (reach, share) in Reaches.Zip(Shares).Where(part => part.Second != 0))
            TensorPrimitives.MultiplyAdd(Overview.Blur(light, reach).Samples, share, veil.Samples, veil.Samples);
        return veil;
    }
}
