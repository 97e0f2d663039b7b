using System.Text.Json.Nodes;
using CaptureRig.Imaging;

namespace CaptureRig.Delivery.Viewing;

/// <summary>How a small matte lies on its picture, as <c>page/viewer/viewer.js</c> reads it.</summary>
internal static class ViewerLayout
{
    /// <param name="small">The matte that is shown.</param>
    /// <param name="size">That of the matte which it is a copy of.</param>
    /// <param name="look">The cut, and the object's place.</param>
    /// <param name="scenery">The background.</param>
    public static JsonObject Of(Layer small, (int Width, int Height) size, Look look, Scenery scenery)
    {
        Layout layout = small.Enlarged(size.Width, size.Height).LayoutOn(look, scenery);
        float step = size.Width / (float)small.Whole.Width;
        Vector2 middle = (layout.Middle + new Vector2(0.5f)) / step - new Vector2(0.5f);
        Vector2 centre = small.Placement.Centre / new Vector2(layout.Width, layout.Height) ?? look.Centre;
        Box body = small.BodyOrWhole;
        return new()
        {
            ["width"] = layout.Width,
            ["height"] = layout.Height,
            ["x"] = middle.X,
            ["y"] = middle.Y,
            ["scale"] = layout.Scale * step,
            ["top"] = body.Y - 0.5f,
            ["foot"] = body.Bottom - 0.5f,
            ["middle"] = body.Centre.X,
            ["blur"] = look.Siting.Blur,
            ["centre"] = new JsonArray(centre.X, centre.Y),
            ["size"] = small.Placement.Size ?? look.Size,
        };
    }
}
