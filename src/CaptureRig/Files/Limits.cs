namespace CaptureRig.Files;

/// <summary>The largest inputs taken. Each is checked from a header, before anything is allocated.</summary>
internal static class Limits
{
    public const long Pixels = 150_000_000;
    public const int Side = 65_500;
    public const int DisplaySide = 16_384;
    public const int Frames = 2_000;
    public const int SweepFrames = 10_000;
    public const int LoopSeconds = 600;
    public const int JsonBytes = 4 << 20;
    public const int JsonDepth = 16;
    public const long FileBytes = 2_000_000_000;

    public static void CheckSize(string name, long width, long height)
    {
        if (width < 1 || height < 1)
            throw new CaptureRigException(
                $"{name}: its header gives no picture size, so the file is damaged. Copy or export it again."
            );
        if (width > Side || height > Side || width * height > Pixels)
            throw new CaptureRigException(
                $"{name}: {width}x{height} is past the limit of {Pixels / 1_000_000} megapixels and {Side} "
                    + "pixels a side. Use a smaller size."
            );
    }
}
