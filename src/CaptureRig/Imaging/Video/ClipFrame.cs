using CaptureRig.Imaging.Origins;
using OpenCvSharp;

namespace CaptureRig.Imaging.Video;

/// <summary>One frame of a clip, not yet decoded.</summary>
/// <param name="Index">From 0.</param>
/// <param name="Name">What its result is called, without an extension.</param>
/// <param name="Source">Its file; or, in a video, what to call it in a message.</param>
internal sealed record ClipFrame(int Index, string Name, string Source)
{
    private static readonly float[] LightOfLevel = Srgb.Table(ushort.MaxValue + 1, Srgb.Decode);

    /// <summary>Only of a video's frame.</summary>
    public VideoPicture? Planes { get; init; }

    /// <summary>Only of an animated picture's frame, as a file's bytes.</summary>
    public byte[]? Encoded { get; init; }

    public bool IsFile => Planes is null && Encoded is null;

    /// <summary>Seconds from the clip's first frame at which it appears, and at which the next does.</summary>
    public (double From, double Until) Shown { get; init; }

    /// <summary>Seconds into its file at which the clip's first frame appears.</summary>
    public double ClipStart { get; init; }

    public Image Load(Action<string>? warn)
    {
        if (Planes is null)
            return Encoded is null ? ImageFile.Load(Source, warn) : ImageFile.Decode(Encoded, Source, warn);
        using Photograph codes = ToPhotograph(peak: null);
        using Mat? alpha = Planes.Alpha();
        var (width, area) = (codes.Width, codes.Width * codes.Height);
        Vector3 Light(int x, int y) => Decoded(codes.CodeAt(x, y));
        if (alpha is null)
            return Image.FromColours(width, codes.Height, Light);
        alpha.ConvertTo(alpha, MatType.CV_32F, alpha.Depth() == MatType.CV_16U ? 1.0 / ushort.MaxValue : 1);
        return Image.FromRgba(width, codes.Height, (x, y) =>
            new Vector4(Light(x, y), 1) * alpha.AsSpan<float>(area)[y * width + x]
        );
    }

    private static Vector3 Decoded(Vector3 code)
    {
        Vector3 levels = code * ushort.MaxValue + new Vector3(0.5f);
        return new(LightOfLevel[(int)levels.X], LightOfLevel[(int)levels.Y], LightOfLevel[(int)levels.Z]);
    }

    /// <param name="peak">The light of HDR, in reference whites, that becomes the top of the scale; or null, to roll it off.</param>
    public Photograph ToPhotograph(float? peak = StandardRange.UsualPeak)
    {
        if (Planes is null)
            return Encoded is null ? Photograph.Load(Source) : Photograph.Decode(Encoded, Source);
        Mat codes = VideoPicture.Codes([Planes]);
        if (Planes.Space != ColourSpace.Standard)
            StandardRange.Recode(codes, Planes.Space, Planes.Space.IsHdr ? peak : 1);
        return new(codes, Source);
    }
}
