using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Shots;

namespace CaptureRig.Capture;

/// <summary>Whatever shows the frames.</summary>
internal interface IProjector : IDisposable
{
    /// <summary>Set when the operator closes it.</summary>
    CancellationToken Closed => default;

    /// <summary>Returns once the frame has been sent to the screen.</summary>
    void Show(Frame frame);
}

/// <summary>What a camera is asked for.</summary>
/// <param name="Folder">A new, empty folder for the photograph: one file, a RAW + JPEG pair or a bracket.</param>
/// <param name="Tag">The frame that is being shown. A camera that streams waits for it.</param>
/// <param name="Reader">Reads tags.</param>
internal sealed record ExposureRequest(string Folder, Tag Tag, FrameReader Reader);

/// <summary>Whatever photographs the frames.</summary>
internal interface ICamera : IDisposable
{
    /// <summary>Whether pictures cost nothing, so that a live view may run.</summary>
    bool Streams => false;

    /// <summary>Throws <see cref="CameraFault"/> if another try may work, and <see cref="CaptureRigException"/> if not.</summary>
    void Expose(ExposureRequest request, CancellationToken cancel);

    /// <summary>A picture to aim by, which is not kept.</summary>
    Photograph Glimpse(Tag tag, FrameReader reader, CancellationToken cancel)
    {
        using var scratch = new ScratchFolder();
        Expose(new(scratch.Path, tag, reader), cancel);
        return Photograph.Load(
            Exposure
                .Pair(InputFile.List(scratch.Path, recursive: true).Where(Exposure.IsPicture), preferRaw: false)
                .FirstOrDefault()
                ?.Path
                ?? throw new CameraFault(CameraFault.NoFile)
        );
    }
}

/// <summary>An exposure failed in a way that may pass. The message is a clause, without its full stop.</summary>
internal sealed class CameraFault(string message) : Exception(message)
{
    public const string NoFile = "the camera reported success, but no picture appeared";
}
