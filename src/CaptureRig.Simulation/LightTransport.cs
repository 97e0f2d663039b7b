using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Rigs;
using CaptureRig.Simulation.Lighting;
using OpenCvSharp;

namespace CaptureRig.Simulation;

/// <summary>
/// How the display's light reaches each sensor pixel. The scene is traced once; each photograph is then a weighted sum.
/// </summary>
internal sealed class LightTransport
{
    /// <summary>Display pixels. Paths that land closer together are kept as one.</summary>
    private const float SamePlace = 0.6f;

    private readonly Image straight;
    private readonly TracedRow[] rows;

    private Image? unlit;
    private Image? white;

    public LightTransport(Body[] bodies, Stage stage, Viewpoint view, IReadOnlyList<SideScreen> sides)
    {
        straight = new(view.Width, view.Height, 2);
        Coverage = straight.Like(1);
        rows = new TracedRow[view.Height];
        Cores.For(view.Height, y =>
        {
            var tracer = new Tracer(bodies, view, stage, y) { Sides = [.. sides.Select(SidePanel.Of)] };
            Material?[] met = new Material?[view.Width + 2];
            for (int x = 0; x < view.Width; x++)
            {
                straight.Xy[y * view.Width + x] = view.OnDisplay(view.Eye, view.Ray(new(x, y)))!.Value;
                met[x + 1] = tracer.Nearest(view.Eye, view.Ray(new(x, y - 0.4f)))?.Into
                    ?? tracer.Nearest(view.Eye, view.Ray(new(x, y + 0.4f)))?.Into;
            }
            var traced = Enumerable
                .Range(0, view.Width)
                .Where(x => (met[x] ?? met[x + 1] ?? met[x + 2]) is not null)
                .Select(x => TracePixel(tracer, view, x, y, met[x + 1]?.Frost > 0 ? 8 : 2))
                .ToList();
            rows[y] = new([.. traced.Select(one => one.Pixel)], [.. traced.SelectMany(one => one.Paths)]);
        });
    }

    /// <summary>How much of each sensor pixel the objects cover.</summary>
    public Image Coverage { get; }

    /// <summary>What reaches the sensor from the room alone, and with a display that is white all over.</summary>
    public (Image Unlit, Image White) Ends(int width, int height) =>
        (
            unlit ??= Radiance(new(width, height, 3)),
            white ??= Radiance(Image.FromColours(width, height, (_, _) => Vector3.One))
        );

    /// <summary>What reaches the sensor, before the lens's blur, from a display that gives this light.</summary>
    /// <param name="display">The monitor's.</param>
    /// <param name="onSide">Gives a side screen's; null if that is dark.</param>
    public Image Radiance(Image display, Func<SideScreen, Image?>? onSide = null)
    {
        var sensor = new Image(straight.Width, straight.Height, 3, zeroed: false);
        straight.Through(sensor, (map, to) =>
            display.Through(display, (from, _) =>
                Cv2.Remap(
                    from,
                    to,
                    map,
                    new Mat(),
                    InterpolationFlags.Linear,
                    BorderTypes.Constant,
                    Scalar.All(Tracer.Room(Vector3.UnitZ).X)
                )
            )
        );
        Image panes = display.Resize(StageLight.PanesAcross, StageLight.PanesDown);
        Cores.Rows(sensor.Height, y =>
        {
            Span<Vector3> line = sensor.Rgb.Slice(y * sensor.Width, sensor.Width);
            ReadOnlySpan<LightPath> paths = rows[y].Paths;
            foreach (var (x, own, count, scattered) in rows[y].Pixels)
            {
                var light = new Vector4(own, 0);
                for (int pane = 0; pane < scattered.Length; pane++)
                    light += (scattered[pane] * panes.Rgb[pane]).AsVector4();
                foreach (ref readonly LightPath path in paths[..count])
                {
                    if ((path.Side is null ? display : onSide?.Invoke(path.Side)) is { } screen)
                        light += path.Weight.AsVector4Unsafe() * screen.Bilinear(path.Display);
                }
                line[x] = light.AsVector3();
                paths = paths[count..];
            }
        });
        return sensor;
    }

    private (TracedPixel Pixel, List<LightPath> Paths) TracePixel(Tracer tracer, Viewpoint view, int x, int y, int side)
    {
        tracer.Clear();
        float share = 1f / (side * side);
        for (int n = 0; n < side * side; n++)
        {
            Vector3 ray = view.Ray(
                new Vector2(x - 0.5f, y - 0.5f) + new Vector2(n % side + 0.5f, n / side + 0.5f) / side
            );
            Coverage.Samples[y * view.Width + x] += tracer.Nearest(view.Eye, ray) is null ? 0 : share;
            tracer.Trace(view.Eye, ray, Vector3.One);
        }
        List<LightPath> merged = [];
        foreach (LightPath path in tracer.Paths)
        {
            int near = merged.Count - 1;
            while (
                near >= 0
                && (merged[near].Side != path.Side || Vector2.Distance(merged[near].Display, path.Display) > SamePlace)
            )
                near--;
            Vector3 weight = path.Weight * share;
            Vector3 sum = weight + (near < 0 ? default : merged[near].Weight);
            if (near < 0)
                merged.Add(path with { Weight = weight });
            else
                merged[near] = new(
                    Vector2.Lerp(merged[near].Display, path.Display, weight.Mean() / sum.Mean()),
                    sum,
                    path.Side
                );
        }
        bool isScattered = tracer.Panes.Any(weight => weight != default);
        Vector3[] scattered = isScattered ? Array.ConvertAll(tracer.Panes, weight => weight * share) : [];
        return (new(x, tracer.Own * share, merged.Count, scattered), merged);
    }

    private readonly record struct TracedPixel(int X, Vector3 Own, int PathCount, Vector3[] Panes);

    /// <summary>The pixels that meet an object, and all their paths in the same order.</summary>
    private sealed record TracedRow(TracedPixel[] Pixels, LightPath[] Paths);
}
