using System.Text.Json.Nodes;
using CaptureRig.Capture;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Rigs;
using OpenCvSharp;

namespace CaptureRig.Web;

/// <summary>One picture of the live view, as the page draws it.</summary>
internal static class AimPicture
{
    private const int PreviewSide = 1280,
        LoupeSide = 128,
        Bins = 64;

    /// <summary>The 8-bit code from which a pixel is marked as clipped.</summary>
    private const int Clipped = 253;

    /// <param name="photo">The picture.</param>
    /// <param name="aim">Its verdict.</param>
    /// <param name="loupe">Where to magnify, from 0 to 1 across the picture.</param>
    /// <param name="stage">What should be in it.</param>
    /// <param name="margin">Likewise.</param>
    public static JsonObject Describe(Photograph photo, Aim aim, Vector2 loupe, Stage stage, Margin margin)
    {
        using Mat preview = photo.Preview(PreviewSide);
        double[] histogram = CountAndMarkClipped(preview);
        using Mat magnified = Magnified(photo, loupe);
        JsonArray Outline(Box box, int perSide) =>
            aim.Sight is { } sight ? OutlineOf(box, perSide, sight.View.Warp) : [];
        return new()
        {
            ["width"] = photo.Width,
            ["height"] = photo.Height,
            ["picture"] = DataUrl(preview, "jpeg"),
            ["loupe"] = DataUrl(magnified, "png"),
            ["histogram"] = JsonField.Array(histogram),
            ["backdrop"] = Outline(stage.Backdrop, 8),
            ["markers"] = new JsonArray([
                .. margin.Markers.Select(m => new JsonObject
                {
                    ["seen"] = aim.Sight?.View.Sees(m.Id) == true,
                    ["outline"] = Outline(m.Box, 1),
                }),
            ]),
            ["blur"] = aim.Sight is null || !float.IsFinite(aim.Blur) ? null : Math.Round(aim.Blur, 2),
            ["blurLimit"] = Advice.MostBlur(stage.Backdrop.Width),
            ["white"] = Math.Round(aim.WhiteCode, 3),
            ["advice"] = aim.Advice,
        };
    }

    private static double[] CountAndMarkClipped(Mat preview)
    {
        var red = new Vec3b(60, 40, 255);
        double[] histogram = new double[Bins];
        Span<Vec3b> pixels = preview.AsSpan<Vec3b>(preview.Width * preview.Height);
        foreach (ref Vec3b pixel in pixels)
        {
            int top = Math.Max(pixel.Item0, Math.Max(pixel.Item1, pixel.Item2));
            histogram[top * Bins / 256] += 1.0 / pixels.Length;
            pixel = top >= Clipped ? red : pixel;
        }
        return histogram;
    }

    private static Mat Magnified(Photograph photo, Vector2 loupe)
    {
        int side = Math.Min(LoupeSide, Math.Min(photo.Width, photo.Height));
        int Start(float share, int length) => Math.Clamp((int)(share * length) - side / 2, 0, length - side);
        using Mat detail = photo.Codes[new Rect(Start(loupe.X, photo.Width), Start(loupe.Y, photo.Height), side, side)];
        using var crop = new Photograph(detail.Clone(), photo.Name, photo.IsLinear);
        return crop.Preview(side);
    }

    private static string DataUrl(Mat picture, string type)
    {
        const int Quality = 82;
        byte[] file = picture.ImEncode($".{type}", type == "png" ? null : [(int)ImwriteFlags.JpegQuality, Quality]);
        return $"data:image/{type};base64,{Convert.ToBase64String(file)}";
    }

    private static JsonArray OutlineOf(Box box, int perSide, Warp warp)
    {
        Vector2[] corners = [Vector2.Zero, Vector2.UnitX, Vector2.One, Vector2.UnitY, Vector2.Zero];
        JsonArray Point(int n)
        {
            Vector2 along = Vector2.Lerp(corners[n / perSide], corners[n / perSide + 1], n % perSide / (float)perSide);
            Vector2 at = warp.ToPhoto(
                new Vector2(box.X - 0.5f, box.Y - 0.5f) + along * new Vector2(box.Width, box.Height)
            );
            return JsonField.Array([Math.Round(at.X + 0.5, 1), Math.Round(at.Y + 0.5, 1)]);
        }

        return [.. Enumerable.Range(0, 4 * perSide).Select(Point)];
    }
}
