using CaptureRig.Patterns;

namespace CaptureRig.Capture;

/// <summary>Whatever shows the frames behind the object.</summary>
public interface IProjector : IDisposable
{
    /// <summary>Set when the operator closes it, which stops the shoot.</summary>
    CancellationToken Closed => default;

    /// <summary>Shows a frame until the next. Returns once it has been sent to the screen.</summary>
    void Show(Frame frame);
}
