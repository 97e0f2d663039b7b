using System.Text.Json.Nodes;
using CaptureRig.Capture;
using CaptureRig.Patterns;
using CaptureRig.Rigs;

namespace CaptureRig.Web;

/// <summary>What a backdrop's page says of itself.</summary>
/// <param name="Page">Tells one page from another.</param>
/// <param name="Width">Its screen's own pixels.</param>
/// <param name="Height">Likewise.</param>
/// <param name="Drawn">The number of the frame that is on it.</param>
/// <param name="IsAwake">Whether it is in view.</param>
/// <param name="Gamut">The primaries that its frames are drawn in.</param>
internal sealed record ScreenReport(string Page, int Width, int Height, int Drawn, bool IsAwake, Gamut? Gamut);

/// <summary>
/// A browser that serves as the backdrop: a tablet's or a television's. Its page keeps a request open, which is
/// answered when there is a new frame; the next request confirms that the frame has been drawn.
/// </summary>
internal sealed class RemoteScreen : IDisposable
{
    /// <summary>How long a request is held, and how long a page may take to confirm a frame.</summary>
    private static readonly TimeSpan Holding = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private readonly object gate = new();
    private TaskCompletionSource changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private ScreenReport? page;
    private byte[] picture = [];
    private int number;

    /// <summary>Null unless a page has joined.</summary>
    public Stage? Stage => page is { } joined ? Stage.ForDisplay(joined.Width, joined.Height) : null;

    public Gamut? Gamut => page?.Gamut;

    public bool HasPicture => picture.Length > 0;

    /// <summary>The frame that is to be shown, as a PNG.</summary>
    public byte[] Picture => HasPicture ? picture : throw new Refusal(404, "No frame is being shown.");

    /// <summary>Null unless a page has joined.</summary>
    public IProjector? Projector(CancellationToken cancel) => page is null ? null : new BrowserProjector(this, cancel);

    /// <summary>Takes a page's report, and waits a while for a frame that it has not drawn.</summary>
    /// <returns>The number of the frame to draw.</returns>
    public async Task<int> Exchange(ScreenReport report, bool joins, CancellationToken cancel)
    {
        Task next;
        lock (gate)
        {
            if (!joins && page?.Page != report.Page)
                throw new Refusal(409, "This screen is no longer the backdrop. Tap it to use it again.");
            page = report;
            Monitor.PulseAll(gate);
            next = joins || !report.IsAwake || report.Drawn != number ? Task.CompletedTask : changed.Task;
        }
        await Task.WhenAny(next, Task.Delay(Holding, cancel));
        return number;
    }

    /// <summary>Goes back to the rig file's monitor.</summary>
    public void Leave()
    {
        lock (gate)
        {
            page = null;
            Announce([]);
        }
    }

    public JsonObject? Describe() =>
        page is { } joined
            ? new()
            {
                ["width"] = joined.Width,
                ["height"] = joined.Height,
                ["awake"] = joined.IsAwake,
            }
            : null;

    public void Dispose() => Leave();

    private void Announce(byte[] png)
    {
        picture = png;
        number++;
        changed.SetResult();
        changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
        Monitor.PulseAll(gate);
    }

    private void Show(Frame frame, CancellationToken cancel)
    {
        using var pixels = frame.ToMat();
        byte[] png = pixels.ImEncode(".png");
        var waited = System.Diagnostics.Stopwatch.StartNew();
        lock (gate)
        {
            Announce(png);
            while (true)
            {
                if (FaultWith(frame, waited.Elapsed) is { } fault)
                    throw new CaptureRigException(fault);
                if (page!.Drawn == number)
                    return;
                cancel.ThrowIfCancellationRequested();
                Monitor.Wait(gate, TimeSpan.FromSeconds(0.1));
            }
        }
    }

    private string? FaultWith(Frame frame, TimeSpan waited) =>
        page is null ? "The backdrop's screen was let go."
        : !page.IsAwake
            ? "The backdrop has gone to sleep, or shows something else. Wake it, and switch its auto-lock off."
        : (page.Width, page.Height) != (frame.Width, frame.Height)
            ? $"The backdrop has turned, or left full screen: it is {page.Width}x{page.Height} and was {frame.Width}x{frame.Height}. "
                + "Put it back as it was, and lock its rotation."
        : waited > Patience
            ? "The backdrop does not answer: it is asleep, or off the network. Wake it, and tap its page."
        : null;

    /// <summary>Returns from <see cref="Show"/> only once the page has confirmed the frame.</summary>
    private sealed class BrowserProjector(RemoteScreen screen, CancellationToken cancel) : IProjector
    {
        public void Show(Frame frame) => screen.Show(frame, cancel);

        public void Dispose() { }
    }
}
