namespace CaptureRig.Mattes;

/// <summary>
/// Compositors' ST coordinates: 0..1 from the bottom left corner, so pixel centres are at halves and y points up.
/// </summary>
internal static class StMap
{
    public static Vector2 FromPixel(Vector2 at, int width, int height) =>
        new((at.X + 0.5f) / width, 1 - (at.Y + 0.5f) / height);

    public static Vector2 ToPixel(Vector2 st, int width, int height) =>
        new(st.X * width - 0.5f, (1 - st.Y) * height - 0.5f);
}
