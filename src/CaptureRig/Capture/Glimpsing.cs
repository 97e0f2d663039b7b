using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;
using CaptureRig.Importing;
using CaptureRig.Patterns;
using CaptureRig.Registration;

namespace CaptureRig.Capture;

/// <summary>A camera that can give a picture without taking a photograph.</summary>
internal interface ILiveView
{
    Photograph Look(CancellationToken cancel);
}

/// <summary>A camera whose shutter wears, and which may have a small picture that needs none.</summary>
internal interface IViewfinder
{
    /// <summary>Null if this one has none.</summary>
    Photograph? Peek(CancellationToken cancel);
}

/// <summary>Pictures to aim by, which are not kept.</summary>
internal static class Glimpsing
{
    /// <param name="camera">Takes it.</param>
    /// <param name="tag">Of the frame that is being shown.</param>
    /// <param name="reader">Of its margin.</param>
    /// <param name="cancel">Stops it.</param>
    /// <param name="pair">Groups an exposure's files. By default a pair's JPEG is taken, which is quicker.</param>
    public static Photograph Glimpse(
        this ICamera camera,
        Tag tag,
        FrameReader reader,
        CancellationToken cancel,
        Func<List<string>, List<Exposure>>? pair = null
    )
    {
        if (camera is ILiveView live)
            return live.Look(cancel);
        using var scratch = new ScratchFolder();
        camera.Expose(new(scratch.Path, tag, reader), cancel);
        List<string> pictures = InputFile.List(scratch.Path, recursive: true).FindAll(ImageHeader.IsPicture);
        Exposure? exposure = (
            pair?.Invoke(pictures) ?? Exposure.PairInOrder(pictures, preferRaw: false)
        ).FirstOrDefault();
        return Photograph.Load(exposure?.Path ?? throw new CameraFaultException(CameraFaultException.NoFile));
    }
}
