using System.Numerics.Tensors;
using CaptureRig.Imaging;

namespace CaptureRig.Developing.Flaws;

/// <summary>Veiling glare: the shares of the light that a lens scatters, near and far.</summary>
/// <param name="Shares">One for each of <see cref="Reaches"/>.</param>
internal sealed record Glare(float[] Shares)
{
    /// <summary>
    /// Standard deviations, in cells of an <see cref="Overview"/>. A blend of them follows any lens's fall-off; nearer
    /// glare is only blur.
    /// </summary>
    public static readonly float[] Reaches = [3, 7.5f, 18, 45];

    /// <summary>Whether no other flaw explains the photographs as well. If one does, it is undone but not named.</summary>
    public bool IsSure { get; init; } = true;

    public float Total => Shares.Sum();

    /// <summary>The light that was scattered into each cell.</summary>
    public Image Veil(Image light)
    {
        Image veil = light.Like();
        foreach (var (reach, share) in Reaches.Zip(Shares).Where(part => part.Second != 0))
            TensorPrimitives.MultiplyAdd(Overview.Blur(light, reach).Samples, share, veil.Samples, veil.Samples);
        return veil;
    }
}
