using CaptureRig.Imaging;
using CaptureRig.Mattes;

namespace CaptureRig.Solving;

/// <summary>Solid colours tell how much comes through, but not from where: every pixel looks straight back.</summary>
internal sealed class SolidDecoder : IDecoder
{
    public Survey? Look(Triangulation solids) => null;

    public Matte Decode(Scene scene, IProgress<Progression>? progress, CancellationToken cancel) =>
        Assemble(scene, (x, y, pixel) => (new(scene.Transmittance(pixel).Clip(), new(x, y), default), 1), cancel);

    /// <summary>A matte with one lobe wherever the object is not opaque.</summary>
    public static Matte Assemble(
        Scene scene,
        Func<int, int, int, (Lobe Lobe, float Confidence)> decode,
        CancellationToken cancel
    ) =>
        Matte.Build(
            scene.Grid.Width,
            scene.Grid.Height,
            (y, row) =>
            {
                var (from, to) = scene.Mask.Row(y);
                foreach (int pixel in scene.Mask.Pixels.AsSpan(from..to))
                {
                    int x = pixel % scene.Grid.Width;
                    if (scene.IsOpaque(pixel))
                        row.Add(x, scene.Foreground(pixel).Positive(), 1);
                    else if (decode(x, y, pixel) is var (lobe, confidence))
                        row.Add(x, scene.Foreground(pixel).Positive(), confidence, lobe);
                }
            },
            cancel
        );
}
