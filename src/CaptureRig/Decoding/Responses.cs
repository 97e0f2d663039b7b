using CaptureRig.Imaging;

namespace CaptureRig.Decoding;

/// <summary>
/// Another rig's responses, as far as its patterns tell them. Only blur and unevenly bright surfaces tell the two
/// apart.
/// </summary>
/// <param name="Display">The light for a pattern's code.</param>
/// <param name="Camera">The light for a photograph's.</param>
internal sealed record Responses(ToneCurve Display, ToneCurve Camera)
{
    /// <summary>A float photograph may pass its white, and is taken as straight from there.</summary>
    private readonly float[] light =
    [
        .. Enumerable
            .Range(0, short.MaxValue + 1)
            .Select(value => value / (float)GreyStack.White)
            .Select(code => Camera.At(code) + Math.Max(0, code - 1)),
    ];

    /// <summary>An ordinary camera undoes what an ordinary display does.</summary>
    public static Responses Neutral => new(ToneCurve.Linear, ToneCurve.Linear);

    /// <summary>The light for a value of a <see cref="GreyStack"/>.</summary>
    public float LightOf(short value) => light[Math.Max(0, (int)value)];
}
