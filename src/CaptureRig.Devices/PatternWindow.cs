using System.Collections.Concurrent;
using CaptureRig.Capture;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using SDL;
using static SDL.SDL3;

namespace CaptureRig.Devices;

/// <summary>
/// A fullscreen OpenGL window that shows frames pixel for pixel. It lives on a thread of its own, which pumps
/// events however long an exposure takes. Only this, <see cref="Pane"/> and <see cref="Monitors"/> know SDL.
/// </summary>
internal sealed unsafe class PatternWindow : IProjector
{
    private readonly BlockingCollection<(int Pane, Frame Frame, TaskCompletionSource Shown)> requests = [];
    private readonly BlockingCollection<int> steps = [];
    private readonly CancellationTokenSource closed = new();
    private readonly TaskCompletionSource ended = new();
    private readonly IReadOnlyList<SideScreen> sides;

    private PatternWindow(IReadOnlyList<SideScreen> sides) => this.sides = sides;

    /// <summary>They close with this.</summary>
    public IReadOnlyList<(SideScreen Screen, IProjector Projector)> Sides =>
        [.. sides.Select((side, n) => (side, (IProjector)new SidePane(this, n + 1)))];

    public CancellationToken Closed => closed.Token;

    /// <summary>With one more window for each side screen that is a monitor.</summary>
    public static PatternWindow Open(Rig rig)
    {
        var sides = rig
            .Sides.Zip(rig.SideMonitors, (screen, monitor) => (Screen: screen, Monitor: monitor))
            .Where(side => side.Monitor is not null)
            .ToList();
        PaneRequest[] panes =
        [
            new(rig.File, "display", rig.Monitor, rig.Stage.Width, rig.Stage.Height),
            .. sides.Select(side => new PaneRequest(
                rig.File,
                "sides",
                side.Monitor!.Value,
                side.Screen.Width,
                side.Screen.Height
            )),
        ];
        var window = new PatternWindow(sides.ConvertAll(side => side.Screen));
        var opened = new TaskCompletionSource();
        new Thread(() => window.Run(panes, opened)) { IsBackground = true, Name = "pattern window" }.Start();
        opened.Task.GetAwaiter().GetResult();
        return window;
    }

    public void Show(Frame frame) => Show(pane: 0, frame);

    /// <summary>Waits for a key: 1 for onwards and −1 for back, or 1 when the time is up.</summary>
    public int WaitForStep(TimeSpan timeout, CancellationToken cancel) =>
        steps.TryTake(out int step, (int)timeout.TotalMilliseconds, cancel) ? step : 1;

    public void Dispose()
    {
        closed.Cancel();
        ended.Task.Wait();
    }

    private void Show(int pane, Frame frame)
    {
        var shown = new TaskCompletionSource();
        requests.Add((pane, frame, shown));
        shown.Task.Wait(Closed);
    }

    private void Run(IReadOnlyList<PaneRequest> wanted, TaskCompletionSource opened)
    {
        bool started = false;
        try
        {
            Monitors.Start();
            started = true;
            // The monitor's is opened last, so that it has the keyboard.
            List<Pane> panes = [.. wanted.Reverse().Select(pane => Pane.Open(pane, Monitors.Displays())).Reverse()];
            opened.SetResult();
            Serve(panes);
        }
        catch (Exception error) when (!opened.Task.IsCompleted)
        {
            opened.SetException(error);
        }
        finally
        {
            if (started)
                SDL_Quit();
            ended.SetResult();
        }
    }

    private void Serve(List<Pane> panes)
    {
        while (!Closed.IsCancellationRequested)
        {
            if (Pump())
                panes.ForEach(pane => pane.Draw());
            if (!requests.TryTake(out var request, 10))
                continue;
            panes[request.Pane].Show(request.Frame);
            request.Shown.SetResult();
        }
    }

    /// <summary>Handles the waiting events, and tells whether the window needs drawing again.</summary>
    private bool Pump()
    {
        bool stale = false;
        for (SDL_Event e; SDL_PollEvent(&e); )
        {
            stale |=
                e.Type is SDL_EventType.SDL_EVENT_WINDOW_EXPOSED or SDL_EventType.SDL_EVENT_WINDOW_PIXEL_SIZE_CHANGED;
            if (e.Type is SDL_EventType.SDL_EVENT_QUIT or SDL_EventType.SDL_EVENT_WINDOW_CLOSE_REQUESTED)
                closed.Cancel();
            else if (e.Type == SDL_EventType.SDL_EVENT_KEY_DOWN && !e.key.repeat)
                Press(e.key.key);
        }
        return stale;
    }

    private void Press(SDL_Keycode key)
    {
        if (key is SDL_Keycode.SDLK_ESCAPE)
            closed.Cancel();
        else if (
            key
            is SDL_Keycode.SDLK_SPACE
                or SDL_Keycode.SDLK_RETURN
                or SDL_Keycode.SDLK_RIGHT
                or SDL_Keycode.SDLK_PAGEDOWN
        )
            steps.Add(1);
        else if (key is SDL_Keycode.SDLK_LEFT or SDL_Keycode.SDLK_PAGEUP or SDL_Keycode.SDLK_BACKSPACE)
            steps.Add(-1);
    }

    private sealed class SidePane(PatternWindow owner, int pane) : IProjector
    {
        public void Show(Frame frame) => owner.Show(pane, frame);

        public void Dispose() { }
    }
}
