using System.Text.Json.Nodes;
using CaptureRig.Capture;
using CaptureRig.Devices;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Rigs;
using OpenCvSharp;

namespace CaptureRig.Web;

/// <summary>
/// The live view. It holds the camera and the pattern window while a page is looking, and lets them go soon after.
/// </summary>
internal sealed class Viewfinder : IDisposable
{
    private const int PreviewSide = 1280,
        LoupeSide = 128,
        Bins = 64;
    private static readonly TimeSpan Linger = TimeSpan.FromSeconds(6);

    private readonly Rig rig;
    private readonly FrameReader reader;
    private readonly Lock gate = new();
    private readonly Timer idle;
    private Hardware? hardware;
    private Tag tag;

    public Viewfinder(Rig rig)
    {
        this.rig = rig;
        reader = new(new(rig.Stage));
        idle = new(_ => Close());
    }

    /// <summary>One picture and its verdict; or null if the rig is not free.</summary>
    /// <param name="loupe">Where to magnify, from 0 to 1 across the picture.</param>
    /// <param name="isFree">Asked while the hardware cannot change hands.</param>
    /// <param name="cancel">Set when the page stops waiting.</param>
    public JsonObject? Look(Vector2 loupe, Func<bool> isFree, CancellationToken cancel)
    {
        lock (gate)
        {
            if (!isFree())
                return null;
            try
            {
                if (hardware is null)
                {
                    hardware = Hardware.Open(rig, _ => { });
                    (Frame frame, tag) = Aim.Target(rig.Stage);
                    hardware.Projector.Show(frame);
                    cancel.WaitHandle.WaitOne(rig.Camera.Settle);
                }
                if (hardware.Projector.Closed.IsCancellationRequested)
                    throw new CaptureRigException(
                        "The pattern window was closed. Start the live view again to bring it back."
                    );
                using Photograph photo = hardware.Camera.Glimpse(tag, reader, cancel);
                return Describe(photo, Aim.Assess(photo, reader), loupe);
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                Close();
                throw;
            }
            finally
            {
                idle.Change(Linger, Timeout.InfiniteTimeSpan);
            }
        }
    }

    public void Close()
    {
        lock (gate)
        {
            hardware?.Dispose();
            hardware = null;
        }
    }

    public void Dispose()
    {
        idle.Dispose();
        Close();
    }

    private static string DataUrl(Mat picture, string type)
    {
        const int Quality = 82;
        byte[] file = picture.ImEncode($".{type}", type == "png" ? null : [(int)ImwriteFlags.JpegQuality, Quality]);
        return $"data:image/{type};base64,{Convert.ToBase64String(file)}";
    }

    private JsonObject Describe(Photograph photo, Aim aim, Vector2 loupe)
    {
        using Mat preview = photo.Preview(PreviewSide);
        double[] histogram = new double[Bins];
        Span<Vec3b> pixels = preview.AsSpan<Vec3b>(preview.Width * preview.Height);
        foreach (ref Vec3b pixel in pixels)
        {
            int top = Math.Max(pixel.Item0, Math.Max(pixel.Item1, pixel.Item2));
            histogram[top * Bins / 256] += 1.0 / pixels.Length;
            pixel = top >= 253 ? new(60, 40, 255) : pixel;
        }
        int side = Math.Min(LoupeSide, Math.Min(photo.Width, photo.Height));
        using Mat detail = photo.Codes[
            new Rect(
                Math.Clamp((int)(loupe.X * photo.Width) - side / 2, 0, photo.Width - side),
                Math.Clamp((int)(loupe.Y * photo.Height) - side / 2, 0, photo.Height - side),
                side,
                side
            )
        ];
        using var crop = new Photograph(detail.Clone(), photo.Name, photo.IsLinear);
        using Mat magnified = crop.Preview(side);

        JsonArray Outline(Box box, int perSide) =>
            [
                .. Enumerable
                    .Range(0, aim.Sight is null ? 0 : 4 * perSide)
                    .Select(i =>
                    {
                        float t = i % perSide / (float)perSide;
                        Vector2 along = (i / perSide) switch
                        {
                            0 => new(t, 0),
                            1 => new(1, t),
                            2 => new(1 - t, 1),
                            _ => new(0, 1 - t),
                        };
                        Vector2 at = aim.Sight!.View.Warp.ToPhoto(
                            new Vector2(box.X - 0.5f, box.Y - 0.5f) + along * new Vector2(box.Width, box.Height)
                        );
                        return JsonField.Array([Math.Round(at.X + 0.5, 1), Math.Round(at.Y + 0.5, 1)]);
                    }),
            ];
        return new()
        {
            ["width"] = photo.Width,
            ["height"] = photo.Height,
            ["picture"] = DataUrl(preview, "jpeg"),
            ["loupe"] = DataUrl(magnified, "png"),
            ["histogram"] = JsonField.Array(histogram),
            ["backdrop"] = Outline(rig.Stage.Backdrop, 8),
            ["markers"] = new JsonArray([
                .. reader.Margin.Markers.Select(m => new JsonObject
                {
                    ["seen"] = aim.Sight?.View.Sees(m.Id) == true,
                    ["outline"] = Outline(m.Box, 1),
                }),
            ]),
            ["blur"] = aim.Sight is null || !float.IsFinite(aim.Blur) ? null : Math.Round(aim.Blur, 2),
            ["blurLimit"] = Advice.MostBlur(rig.Stage.Backdrop.Width),
            ["white"] = Math.Round(aim.WhiteCode, 3),
            ["advice"] = aim.Advice,
        };
    }
}
