using CaptureRig.Files;
using SDL;
using static SDL.SDL3;

namespace CaptureRig.Devices;

/// <summary>A connected monitor, and its size in real pixels.</summary>
internal sealed record Screen(int Index, string Name, int Width, int Height);

/// <summary>Starts SDL, and lists the monitors that it finds.</summary>
internal static unsafe class Monitors
{
    public static List<Screen> List()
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

    public static void Start()
    {
        if (!Platform.Current.HasWindow)
            throw Platform.Current.NotPorted("The pattern window");
        SDL_SetHint("SDL_NO_SIGNAL_HANDLERS"u8, "1"u8);
        SDL_SetHint("SDL_VIDEO_MINIMIZE_ON_FOCUS_LOSS"u8, "0"u8);
        // Probing for a Wayland session that is not there prints errors. In one, SDL might choose XWayland, which resamples.
        bool isWayland = Environment.GetEnvironmentVariable("WAYLAND_DISPLAY") is not null;
        if (Platform.Current == Platform.Linux)
            SDL_SetHint("SDL_VIDEO_DRIVER"u8, isWayland ? "wayland,x11"u8 : "x11,kmsdrm"u8);
        // With no desktop, SDL would quietly draw into memory.
        if (SDL_Init(SDL_InitFlags.SDL_INIT_VIDEO) && SDL_GetCurrentVideoDriver() is not ("offscreen" or "dummy"))
            return;
        SDL_Quit();
        throw new CaptureRigException(
            "There is no display to show patterns on. "
                + "Run this on the desktop (check DISPLAY), use a browser as the backdrop with \"console --listen\", "
                + "or export the frames with \"patterns\" and show them elsewhere."
        );
    }

    public static SDL_DisplayID[] Displays()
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
}
