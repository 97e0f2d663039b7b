using CaptureRig.Patterns;
using CaptureRig.Registration;

namespace CaptureRig.Capture;

/// <summary>
/// Whatever photographs the frames. Checking each photograph, taking it again and storing it are the shoot's job.
/// </summary>
public interface ICamera : IDisposable
{
    /// <summary>Takes one exposure, and returns when its files are whole.</summary>
    /// <exception cref="CameraFaultException">It failed, and another try may work.</exception>
    void Expose(ExposureRequest request, CancellationToken cancel);
}

/// <summary>What a camera is asked for.</summary>
public sealed class ExposureRequest
{
    internal ExposureRequest(string folder, Tag tag, FrameReader reader)
    {
        Folder = folder;
        Tag = tag;
        Reader = reader;
    }

    /// <summary>
    /// A new, empty folder for the photograph: one file, a RAW + JPEG pair or a bracket, under any names.
    /// </summary>
    public string Folder { get; }

    /// <summary>Which frame of the sequence is being shown, counted from 1.</summary>
    public int FrameNumber => Tag.Index + 1;

    /// <summary>That frame's tag. A camera that streams waits for it.</summary>
    internal Tag Tag { get; }

    internal FrameReader Reader { get; }
}

/// <summary>An exposure failed in a way that may pass, so the frame is taken again.</summary>
/// <param name="message">The cause as a clause, without its full stop: "the cable is unplugged".</param>
public sealed class CameraFaultException(string message) : Exception(message)
{
    internal const string NoFile = "the camera reported success, but no picture appeared";
}
