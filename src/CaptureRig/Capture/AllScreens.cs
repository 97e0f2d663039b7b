using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Rigs;

namespace CaptureRig.Capture;

/// <summary>The monitor and the side screens as one projector. A side is black unless a frame is its own.</summary>
internal sealed class AllScreens(IProjector monitor, IReadOnlyList<(SideScreen Screen, IProjector Projector)> sides)
    : IProjector
{
    private readonly Aside?[] showing = new Aside?[sides.Count];

    public CancellationToken Closed => monitor.Closed;

    /// <summary>The monitor comes last, so that a photograph with the right tag has the right sides too.</summary>
    public void Show(Frame frame)
    {
        foreach (var (n, (screen, projector)) in sides.Index())
        {
            Aside wanted =
                frame.Aside is { } own && own.Screen.Name == screen.Name ? own : new(screen, new Solid(Rgb8.Black));
            if (wanted != showing[n])
                projector.Show(wanted.Render());
            showing[n] = wanted;
        }
        monitor.Show(frame);
    }

    public void Dispose() => monitor.Dispose();
}
