using CaptureRig.Imaging.Formats.Exr;

namespace CaptureRig.Mattes;

/// <summary>How finely a matte's file keeps each quantity: well within its noise, and no finer.</summary>
internal static class StoredPrecision
{
    /// <summary>Of the matte's width or height: a tenth of a pixel at 24 megapixels, and a hundredth on a small backdrop.</summary>
    private const float SourceStep = 1f / (1 << 16);

    /// <summary>Under a level of sRGB, at any brightness.</summary>
    public static ExrPrecision Light { get; } = new(Step: 1f / 4096, Bits: 7);

    /// <summary>The same of what is let through.</summary>
    public static ExrPrecision Opacity { get; } = Light with { Origin = 1 };

    /// <summary>In pixels and in radians.</summary>
    public static ExrPrecision Footprint { get; } = new(Step: 1f / 16, Bits: 3);

    /// <summary>In pixels.</summary>
    public static ExrPrecision Offset { get; } = new(Step: 1f / 16, Bits: 10);

    public static ExrPrecision Confidence { get; } = new(Step: 1f / 64, Bits: 6);

    /// <summary>Half a level.</summary>
    public static ExrPrecision Error { get; } = new(Step: 1f / 512, Bits: 3);

    /// <summary>A bent ray's place in the ST-map. A clear pixel's stays exact.</summary>
    public static Vector2 OfSource(Vector2 st) => Vector2.Round(st / SourceStep) * SourceStep;
}
