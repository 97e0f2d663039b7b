using System.Collections.Concurrent;
using CaptureRig.Capture;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using SDL;
using Silk.NET.OpenGL;
using static SDL.SDL3;

namespace CaptureRig.Devices;

/// <summary>A connected monitor, and its size in real pixels.</summary>
internal sealed record Screen(int Index, string Name, int Width, int Height);

/// <summary>
/// A fullscreen OpenGL window that shows frames pixel for pixel. It lives on a thread of its own, which pumps
/// events however long an exposure takes. This is the only file that knows SDL.
/// </summary>
internal sealed unsafe class PatternWindow : IProjector
{
    private readonly BlockingCollection<(Frame Frame, TaskCompletionSource Shown)> requests = [];
    private readonly BlockingCollection<int> steps = [];
    private readonly CancellationTokenSource closed = new();
    private readonly Thread thread;

    public PatternWindow(Rig rig)
    {
        var opened = new TaskCompletionSource();
        (thread = new(() => Run(rig, opened)) { IsBackground = true, Name = "pattern window" }).Start();
        opened.Task.GetAwaiter().GetResult();
    }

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

    public void Show(Frame frame)
    {
        var shown = new TaskCompletionSource();
        requests.Add((frame, shown));
        shown.Task.Wait(Closed);
    }

    /// <summary>Waits for a key: 1 for onwards and −1 for back, or 1 when the time is up.</summary>
    public int WaitForStep(TimeSpan timeout, CancellationToken cancel) =>
        steps.TryTake(out int step, (int)timeout.TotalMilliseconds, cancel) ? step : 1;

    public void Dispose()
    {
        closed.Cancel();
        thread.Join();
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

    private static SDL_Window* Open(Rig rig)
    {
        SDL_DisplayID[] displays = Displays();
        if (rig.Monitor >= displays.Length)
            throw new CaptureRigException(
                $"{rig.File}: \"display.monitor\" is {rig.Monitor}, but the monitors are numbered 0 to "
                    + $"{displays.Length - 1}. \"doctor\" lists them."
            );
        foreach (
            var colour in new[]
            {
                SDL_GLAttr.SDL_GL_RED_SIZE,
                SDL_GLAttr.SDL_GL_GREEN_SIZE,
                SDL_GLAttr.SDL_GL_BLUE_SIZE,
            }
        )
            SDL_GL_SetAttribute(colour, 8);
        SDL_GL_SetAttribute(SDL_GLAttr.SDL_GL_FRAMEBUFFER_SRGB_CAPABLE, 0);
        SDL_GL_SetAttribute(SDL_GLAttr.SDL_GL_CONTEXT_MAJOR_VERSION, 3);
        SDL_GL_SetAttribute(SDL_GLAttr.SDL_GL_CONTEXT_MINOR_VERSION, 0);
        SDL_Rect bounds;
        SDL_GetDisplayBounds(displays[rig.Monitor], &bounds);
        SDL_Window* window = SDL_CreateWindow(
            "CaptureRig"u8,
            bounds.w,
            bounds.h,
            SDL_WindowFlags.SDL_WINDOW_OPENGL
                | SDL_WindowFlags.SDL_WINDOW_BORDERLESS
                | SDL_WindowFlags.SDL_WINDOW_HIGH_PIXEL_DENSITY
                | SDL_WindowFlags.SDL_WINDOW_HIDDEN
        );
        if (window is null || SDL_GL_CreateContext(window) is null)
            throw new CaptureRigException(
                $"OpenGL 3 is not available ({SDL_GetError()}). Install the graphics driver; "
                    + "on Debian, the packages libgl1 and libgl1-mesa-dri."
            );
        SDL_SetWindowPosition(window, bounds.x, bounds.y);
        SDL_SetWindowFullscreen(window, true);
        SDL_ShowWindow(window);
        SDL_SyncWindow(window);
        SDL_HideCursor();
        SDL_DisableScreenSaver();
        SDL_GL_SetSwapInterval(1);

        int width,
            height;
        SDL_GetWindowSizeInPixels(window, &width, &height);
        if (SDL_GetDisplayForWindow(window) != displays[rig.Monitor])
            throw new CaptureRigException(
                $"The desktop put the pattern window on another monitor than {rig.Monitor}, as Wayland may. "
                    + "Start the command from that monitor, or use an X11 session."
            );
        return width >= rig.Stage.Width && height >= rig.Stage.Height
            ? window
            : throw new CaptureRigException(
                $"{rig.File} has a {rig.Stage.Width}x{rig.Stage.Height} display, but monitor {rig.Monitor} is "
                    + $"{width}x{height}, and patterns are never scaled. Correct \"display\", or run \"init\"."
            );
    }

    /// <summary>
    /// Copies the frame to the middle of the screen. A blit has no shader and no filter that could change a value.
    /// </summary>
    private static void Draw(GL gl, SDL_Window* window, Stage stage)
    {
        int width,
            height;
        SDL_GetWindowSizeInPixels(window, &width, &height);
        int left = (width - stage.Width) / 2;
        int top = height - (height - stage.Height) / 2;
        gl.Clear(ClearBufferMask.ColorBufferBit);
        gl.BlitFramebuffer(
            0,
            0,
            stage.Width,
            stage.Height,
            left,
            top,
            left + stage.Width,
            top - stage.Height,
            ClearBufferMask.ColorBufferBit,
            BlitFramebufferFilter.Nearest
        );
        SDL_GL_SwapWindow(window);
        gl.Finish();
    }

    private void Run(Rig rig, TaskCompletionSource opened)
    {
        bool started = false;
        try
        {
            Start();
            started = true;
            SDL_Window* window = Open(rig);
            using GL gl = GL.GetApi(name => SDL_GL_GetProcAddress(name));
            gl.Disable(EnableCap.Dither);
            gl.Disable(EnableCap.FramebufferSrgb);
            gl.PixelStore(PixelStoreParameter.UnpackAlignment, 1);
            uint texture = gl.GenTexture();
            gl.BindTexture(TextureTarget.Texture2D, texture);
            gl.TexImage2D(
                TextureTarget.Texture2D,
                0,
                InternalFormat.Rgb8,
                (uint)rig.Stage.Width,
                (uint)rig.Stage.Height,
                0,
                PixelFormat.Rgb,
                PixelType.UnsignedByte,
                (ReadOnlySpan<byte>)new byte[3 * rig.Stage.Width * rig.Stage.Height]
            );
            gl.BindFramebuffer(FramebufferTarget.ReadFramebuffer, gl.GenFramebuffer());
            gl.FramebufferTexture2D(
                FramebufferTarget.ReadFramebuffer,
                FramebufferAttachment.ColorAttachment0,
                TextureTarget.Texture2D,
                texture,
                0
            );
            opened.SetResult();
            while (!Closed.IsCancellationRequested)
            {
                if (Pump())
                    Draw(gl, window, rig.Stage);
                if (!requests.TryTake(out var request, 10))
                    continue;
                gl.TexSubImage2D(
                    TextureTarget.Texture2D,
                    0,
                    0,
                    0,
                    (uint)rig.Stage.Width,
                    (uint)rig.Stage.Height,
                    PixelFormat.Rgb,
                    PixelType.UnsignedByte,
                    (ReadOnlySpan<Imaging.Rgb8>)request.Frame.Pixels
                );
                // Twice: the second swap cannot finish until the first has reached the screen.
                Draw(gl, window, rig.Stage);
                Draw(gl, window, rig.Stage);
                request.Shown.SetResult();
            }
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
}
