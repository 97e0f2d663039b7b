using System.Runtime.CompilerServices;
using CaptureRig.Imaging;

namespace CaptureRig.Solving.Finding;

/// <summary>Whether a pixel sees the backdrop straight, by its coded frames.</summary>
/// <param name="Offset">Its source less the point straight behind it, in backdrop pixels.</param>
/// <param name="Sharpness">In a measure of the code's own.</param>
/// <param name="Misfit">How badly one source fits.</param>
internal readonly record struct Cue(Vector2 Offset, float Sharpness, float Misfit)
{
    /// <summary>The four numbers, for work that treats them all alike.</summary>
    public Vector4 Packed => Unsafe.BitCast<Cue, Vector4>(this);
}

/// <summary>A first look at the coded frames: enough to tell where the object is.</summary>
/// <param name="Cues">Each pixel's <see cref="Cue"/>, packed.</param>
/// <param name="Floors">For each cue, the least change that means an object, however low the noise.</param>
/// <param name="BlurOf">The blur in backdrop pixels for a sharpness.</param>
internal sealed record Survey(Image Cues, Cue Floors, Func<float, float> BlurOf)
{
    /// <summary>
    /// The frequency at which sharpness was measured, in radians per backdrop pixel; 0 if at no single one.
    /// </summary>
    public float Frequency { get; init; }

    /// <summary>Whether it was measured in colour, which cameras blur more than their lenses do.</summary>
    public bool IsInColour { get; init; }

    public Cue this[int pixel] => Unsafe.BitCast<Vector4, Cue>(Cues.Rgba[pixel]);
}
