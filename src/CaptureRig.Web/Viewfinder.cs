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

    private readonly Lock gate = new();
    private readonly Timer idle;
    private Hardware? hardware;
    private Rig rig = Rig.Default;
    private FrameReader reader = null!;
    private Tag tag;

    public Viewfinder() => idle = new(_ => Close());

    /// <summary>One picture and its verdict; or null if the rig is not free.</summary>
    /// <param name="current">The rig, whose screen may have changed since the last look.</param>
    /// <param name="screen">What stands in for its monitor, if anything does.</param>
    /// <param name="loupe">Where to magnify, from 0 to 1 across the picture.</param>
    /// <param name="exposes">Whether to take a photograph although the camera has a live view.</param>
    /// <param name="isFree">Asked while the hardware cannot change hands.</param>
    /// <param name="cancel">Set when the page stops waiting.</param>
    public JsonObject? Look(
        Rig current,
        IProjector? screen,
        Vector2 loupe,
        bool exposes,
        Func<bool> isFree,
        CancellationToken cancel
    )
    {
        lock (gate)
        {
            if (!isFree())
                return null;
            try
            {
                if (hardware is null || current.Stage != rig.Stage)
                    Open(current, screen, cancel);
                if (hardware.Projector.Closed.IsCancellationRequested)
                    throw new CaptureRigException(
                        "The pattern window was closed. Start the live view again to bring it back."
                    );
                Photograph? peeked = exposes ? null : (hardware.Camera as IViewfinder)?.Peek(cancel);
                using Photograph photo = peeked ?? hardware.Camera.Glimpse(tag, reader, cancel);
                Aim aim = Aim.Assess(photo, reader);
                JsonObject described = Describe(photo, peeked is null ? aim : aim.OfLiveView(), loupe);
                described["peeked"] = peeked is not null;
                described["exposed"] = peeked is null && hardware.Camera is not ILiveView;
                return described;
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

    [System.Diagnostics.CodeAnalysis.MemberNotNull(nameof(hardware))]
    private void Open(Rig current, IProjector? screen, CancellationToken cancel)
    {
        Close();
        rig = current;
        reader = new(new(rig.Stage));
        hardware = Hardware.Open(rig, _ => { }, screen: screen);
        (Frame frame, tag) = Aim.Target(rig.Stage);
        hardware.Projector.Show(frame);
        cancel.WaitHandle.WaitOne(rig.Camera.Settle);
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
            aim.Sight is { } sight ? OutlineOf(box, perSide, sight.View.Warp) : [];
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
