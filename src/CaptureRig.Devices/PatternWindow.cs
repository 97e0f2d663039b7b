using System.Collections.Concurrent;
using CaptureRig.Capture;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using SDL;
using static SDL.SDL3;

namespace CaptureRig.Devices;

/// <summary>A connected monitor, and its size in real pixels.</summary>
internal sealed record Screen(int Index, string Name, int Width, int Height);

/// <summary>
/// A fullscreen OpenGL window that shows frames pixel for pixel. It lives on a thread of its own, which pumps
/// events however long an exposure takes. Only this and <see cref="Pane"/> know SDL.
/// </summary>
internal sealed unsafe class PatternWindow : IProjector
{
    private readonly BlockingCollection<(int Pane, Frame Frame, TaskCompletionSource Shown)> requests = [];
    private readonly BlockingCollection<int> steps = [];
    private readonly CancellationTokenSource closed = new();
    private readonly Thread thread;

    /// <summary>With one more window for each side screen that is a monitor.</summary>
    public PatternWindow(Rig rig)
    {
        PaneRequest main = new(rig.File, "display", rig.Monitor, rig.Stage.Width, rig.Stage.Height);
        var sides = rig.Sides.Zip(rig.SideMonitors).Where(side => side.Second is not null).ToList();
        PaneRequest[] panes =
        [
            main,
            .. sides.Select(side => new PaneRequest(
                rig.File,
                "sides",
                side.Second!.Value,
                side.First.Width,
                side.First.Height
            )),
        ];
        Sides = [.. sides.Select((side, n) => (side.First, (IProjector)new SidePane(this, n + 1)))];
        var opened = new TaskCompletionSource();
        (thread = new(() => Run(panes, opened)) { IsBackground = true, Name = "pattern window" }).Start();
        opened.Task.GetAwaiter().GetResult();
    }

    /// <summary>They close with this.</summary>
    public IReadOnlyList<(SideScreen Screen, IProjector Projector)> Sides { get; }

    public CancellationToken Closed => closed.Token;

    public static List<Screen> Screens()
    {
        Start();
        try
        {
            return [.. Displays().Select(Describe)];
        }
        finally
        {
            SDL_Quit();
        }
    }

    public void Show(Frame frame) => Show(pane: 0, frame);

    /// <summary>Waits for a key: 1 for onwards and −1 for back, or 1 when the time is up.</summary>
    public int WaitForStep(TimeSpan timeout, CancellationToken cancel) =>
        steps.TryTake(out int step, (int)timeout.TotalMilliseconds, cancel) ? step : 1;

    public void Dispose()
    {
        closed.Cancel();
        thread.Join();
    }

    private void Show(int pane, Frame frame)
    {
        var shown = new TaskCompletionSource();
        requests.Add((pane, frame, shown));
        shown.Task.Wait(Closed);
    }

    private static void Start()
    {
        SDL_SetHint("SDL_NO_SIGNAL_HANDLERS"u8, "1"u8);
        SDL_SetHint("SDL_VIDEO_MINIMIZE_ON_FOCUS_LOSS"u8, "0"u8);
        // Probing for a Wayland session that is not there prints errors.
        if (OperatingSystem.IsLinux() && Environment.GetEnvironmentVariable("WAYLAND_DISPLAY") is null)
            SDL_SetHint("SDL_VIDEO_DRIVER"u8, "x11,kmsdrm"u8);
        // With no desktop, SDL would quietly draw into memory.
        if (SDL_Init(SDL_InitFlags.SDL_INIT_VIDEO) && SDL_GetCurrentVideoDriver() is not ("offscreen" or "dummy"))
            return;
        SDL_Quit();
        throw new CaptureRigException(
            "There is no display to show patterns on. "
                + "Run this on the desktop (check DISPLAY), or export the frames with \"patterns\" and show them "
                + "elsewhere."
        );
    }

    private static SDL_DisplayID[] Displays()
    {
        int count;
        SDL_DisplayID* list = SDL_GetDisplays(&count);
        SDL_DisplayID[] displays = new ReadOnlySpan<SDL_DisplayID>(list, count).ToArray();
        SDL_free(list);
        return displays;
    }

    private static Screen Describe(SDL_DisplayID display, int index)
    {
        SDL_DisplayMode* mode = SDL_GetDesktopDisplayMode(display);
        return new(
            index,
            SDL_GetDisplayName(display) ?? "monitor",
            (int)MathF.Round(mode->w * mode->pixel_density),
            (int)MathF.Round(mode->h * mode->pixel_density)
        );
    }

    private void Run(IReadOnlyList<PaneRequest> wanted, TaskCompletionSource opened)
    {
        bool started = false;
        try
        {
            Start();
            started = true;
            // The monitor's is opened last, so that it has the keyboard.
            List<Pane> panes = [.. wanted.Reverse().Select(pane => Pane.Open(pane, Displays())).Reverse()];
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
            bool key = e.Type == SDL_EventType.SDL_EVENT_KEY_DOWN && !e.key.repeat;
            stale |=
                e.Type is SDL_EventType.SDL_EVENT_WINDOW_EXPOSED or SDL_EventType.SDL_EVENT_WINDOW_PIXEL_SIZE_CHANGED;
            if (
                e.Type is SDL_EventType.SDL_EVENT_QUIT or SDL_EventType.SDL_EVENT_WINDOW_CLOSE_REQUESTED
                || (key && e.key.key == SDL_Keycode.SDLK_ESCAPE)
            )
                closed.Cancel();
            else if (
                key
                && e.key.key
                    is SDL_Keycode.SDLK_SPACE
                        or SDL_Keycode.SDLK_RETURN
                        or SDL_Keycode.SDLK_RIGHT
                        or SDL_Keycode.SDLK_PAGEDOWN
            )
                steps.Add(1);
            else if (key && e.key.key is SDL_Keycode.SDLK_LEFT or SDL_Keycode.SDLK_PAGEUP or SDL_Keycode.SDLK_BACKSPACE)
                steps.Add(-1);
        }
        return stale;
    }

    private sealed class SidePane(PatternWindow owner, int pane) : IProjector
    {
        public void Show(Frame frame) => owner.Show(pane, frame);

        public void Dispose() { }
    }
}
