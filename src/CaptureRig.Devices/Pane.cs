using CaptureRig.Patterns;
using SDL;
using Silk.NET.OpenGL;
using static SDL.SDL3;

namespace CaptureRig.Devices;

/// <summary>A screen as a rig file asks for it.</summary>
/// <param name="File">The rig file.</param>
/// <param name="Key">Its section there.</param>
/// <param name="Monitor">Which one.</param>
/// <param name="Width">Of its frames.</param>
/// <param name="Height">Likewise.</param>
internal sealed record PaneRequest(string File, string Key, int Monitor, int Width, int Height);

/// <summary>One monitor's fullscreen window. It is used only on the thread that started SDL, and closes with that.</summary>
internal sealed unsafe class Pane(SDL_Window* window, SDL_GLContextState* context, GL gl, PaneRequest size)
{
    public static Pane Open(PaneRequest wanted, SDL_DisplayID[] displays)
    {
        if (wanted.Monitor >= displays.Length)
            throw new CaptureRigException(
                $"{wanted.File}: \"{wanted.Key}.monitor\" is {wanted.Monitor}, but the monitors are numbered 0 to "
                    + $"{displays.Length - 1}. \"doctor\" lists them."
            );
        SDL_Rect bounds;
        SDL_GetDisplayBounds(displays[wanted.Monitor], &bounds);
        SDL_Window* window = Create(bounds);
        SDL_GLContextState* context = window is null ? null : SDL_GL_CreateContext(window);
        if (context is null)
            throw new CaptureRigException(
                $"OpenGL 3 is not available ({SDL_GetError()}). {Files.Platform.Current.HowToGetOpenGl}"
            );
        FillScreen(window, bounds);
        RequireRightScreen(window, wanted, displays[wanted.Monitor]);
        return new(window, context, Prepared(wanted), wanted);
    }

    public void Show(Frame frame)
    {
        SDL_GL_MakeCurrent(window, context);
        gl.TexSubImage2D(
            TextureTarget.Texture2D,
            0,
            0,
            0,
            (uint)size.Width,
            (uint)size.Height,
            PixelFormat.Rgb,
            PixelType.UnsignedByte,
            frame.Rgb
        );
        // Twice: the second swap cannot finish until the first has reached the screen.
        Draw();
        Draw();
    }

    /// <summary>Copies the frame to the middle of the screen. A blit has no shader and no filter that could change a value.</summary>
    public void Draw()
    {
        int width,
            height;
        SDL_GL_MakeCurrent(window, context);
        SDL_GetWindowSizeInPixels(window, &width, &height);
        int left = (width - size.Width) / 2;
        int top = height - (height - size.Height) / 2;
        gl.Clear(ClearBufferMask.ColorBufferBit);
        gl.BlitFramebuffer(
            0,
            0,
            size.Width,
            size.Height,
            left,
            top,
            left + size.Width,
            top - size.Height,
            ClearBufferMask.ColorBufferBit,
            BlitFramebufferFilter.Nearest
        );
        SDL_GL_SwapWindow(window);
        gl.Finish();
    }

    private static SDL_Window* Create(SDL_Rect bounds)
    {
        SDL_GL_SetAttribute(SDL_GLAttr.SDL_GL_RED_SIZE, 8);
        SDL_GL_SetAttribute(SDL_GLAttr.SDL_GL_GREEN_SIZE, 8);
        SDL_GL_SetAttribute(SDL_GLAttr.SDL_GL_BLUE_SIZE, 8);
        SDL_GL_SetAttribute(SDL_GLAttr.SDL_GL_FRAMEBUFFER_SRGB_CAPABLE, 0);
        SDL_GL_SetAttribute(SDL_GLAttr.SDL_GL_CONTEXT_MAJOR_VERSION, 3);
        SDL_GL_SetAttribute(SDL_GLAttr.SDL_GL_CONTEXT_MINOR_VERSION, 0);
        const SDL_WindowFlags Flags =
            SDL_WindowFlags.SDL_WINDOW_OPENGL
            | SDL_WindowFlags.SDL_WINDOW_BORDERLESS
            | SDL_WindowFlags.SDL_WINDOW_HIGH_PIXEL_DENSITY
            | SDL_WindowFlags.SDL_WINDOW_HIDDEN;
        return SDL_CreateWindow("CaptureRig"u8, bounds.w, bounds.h, Flags);
    }

    private static void FillScreen(SDL_Window* window, SDL_Rect bounds)
    {
        SDL_SetWindowPosition(window, bounds.x, bounds.y);
        SDL_SetWindowFullscreen(window, true);
        SDL_ShowWindow(window);
        SDL_SyncWindow(window);
        SDL_HideCursor();
        SDL_DisableScreenSaver();
        SDL_GL_SetSwapInterval(1);
    }

    private static void RequireRightScreen(SDL_Window* window, PaneRequest wanted, SDL_DisplayID display)
    {
        int width,
            height;
        SDL_GetWindowSizeInPixels(window, &width, &height);
        if (SDL_GetDisplayForWindow(window) != display)
            throw new CaptureRigException(
                $"The desktop put the pattern window on another monitor than {wanted.Monitor}, as Wayland may. "
                    + "Start the command from that monitor, or use an X11 session."
            );
        if (width < wanted.Width || height < wanted.Height)
            throw new CaptureRigException(
                $"{wanted.File} has a {wanted.Width}x{wanted.Height} display, but monitor {wanted.Monitor} is "
                    + $"{width}x{height}, and patterns are never scaled. Correct \"{wanted.Key}\", or run \"init\"."
            );
    }

    /// <summary>With a black texture of the frames' size, ready to be copied from.</summary>
    private static GL Prepared(PaneRequest size)
    {
        GL gl = GL.GetApi(name => SDL_GL_GetProcAddress(name));
        gl.Disable(EnableCap.Dither);
        gl.Disable(EnableCap.FramebufferSrgb);
        gl.PixelStore(PixelStoreParameter.UnpackAlignment, 1);
        uint texture = gl.GenTexture();
        gl.BindTexture(TextureTarget.Texture2D, texture);
        ReadOnlySpan<byte> black = new byte[3 * size.Width * size.Height];
        gl.TexImage2D(
            TextureTarget.Texture2D,
            0,
            InternalFormat.Rgb8,
            (uint)size.Width,
            (uint)size.Height,
            0,
            PixelFormat.Rgb,
            PixelType.UnsignedByte,
            black
        );
        gl.BindFramebuffer(FramebufferTarget.ReadFramebuffer, gl.GenFramebuffer());
        gl.FramebufferTexture2D(
            FramebufferTarget.ReadFramebuffer,
            FramebufferAttachment.ColorAttachment0,
            TextureTarget.Texture2D,
            texture,
            0
        );
        return gl;
    }
}
