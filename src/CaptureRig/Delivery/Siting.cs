using CaptureRig.Files;
using CaptureRig.Imaging;

namespace CaptureRig.Delivery;

/// <summary>How the object itself stands in a scene, in the picture's pixels.</summary>
/// <param name="Foot">Where the middle of its lowest edge goes.</param>
/// <param name="Height">How tall it is.</param>
/// <param name="Blur">The scene's, level with the object's top.</param>
internal sealed record Siting(Vector2? Foot, float? Height, float Blur)
{
    private const float Furthest = 1e6f,
        MostBlur = 500;

    public static Siting Of(Look look) =>
        new(
            FootOf(look.Foot),
            Typed.Number(look.Height, "object's height", 1, Limits.Side, example: 900),
            Typed.Number(look.BackgroundBlur, "background's blur", 0, MostBlur, example: 12) ?? 0
        );

    /// <summary>With a height alone, the object is in the picture's middle.</summary>
    /// <param name="layout">As the canvas has it.</param>
    /// <param name="body">Finds the object on its layer.</param>
    public Layout Move(Layout layout, Func<Box> body)
    {
        if (Foot is null && Height is null)
            return layout;
        Box box = body();
        float scale = Height / box.Height ?? layout.Scale;
        var sole = new Vector2(box.Centre.X, box.Bottom - 0.5f);
        var centre = new Vector2(layout.Width, layout.Height) / 2;
        return layout with { Scale = scale, Middle = Foot is { } foot ? sole + (centre - foot) / scale : box.Centre };
    }

    private static Vector2? FootOf(string text) =>
        text.Length == 0 ? null
        : Array.ConvertAll(text.Split(','), Typed.Parse)
            is [> -Furthest and < Furthest and var x, > -Furthest and < Furthest and var y]
            ? new(x, y)
        : throw Typed.Bad("foot", text, "X,Y in pixels from the picture's top left corner, such as 800,1400");
}
