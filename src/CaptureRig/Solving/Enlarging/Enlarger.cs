using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Registration;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving.Enlarging;

/// <summary>
/// Brings a coarse matte to the camera's full resolution, a strip of tiles at a time. Each fine pixel's own light and
/// transmittance are measured; its lobes come from the coarse pixels around it.
/// </summary>
internal sealed class Enlarger(FinePhotographs photographs, Scene scene, Matte coarse)
{
    private readonly Grid fine = photographs.Framing.Fine;

    /// <summary>The fine matte, whose rows are made as they are read.</summary>
    public MatteRows Rows(IProgress<Progression>? progress, CancellationToken cancel)
    {
        var maker = new PatchMaker(photographs, scene, coarse);
        Noise noise = MeasureNoise();
        void Read(Func<int, bool> isWanted, RowVisit visit)
        {
            using var workers = new ThreadLocal<StripEnlarger>(() => new(photographs, scene, coarse, maker, noise));
            Cores.Tracked(
                "Adding detail",
                photographs.Tiles.Strips,
                progress,
                strip => workers.Value!.Enlarge(strip, isWanted, visit),
                cancel: cancel
            );
        }

        return MatteRows.Made(fine.Width, fine.Height, new(0, 0, fine.Width, fine.Height), Read) with
        {
            HasError = coarse.HasError,
        };
    }

    /// <summary>From what differs between near neighbours, in the strip that has most of the object.</summary>
    private Noise MeasureNoise()
    {
        // Demosaicing and JPEG tie a pixel to its nearest neighbours.
        const int Apart = 3;
        int busiest = Enumerable
            .Range(0, photographs.Tiles.Strips)
            .MaxBy(strip => photographs.Tiles.Of(strip).Count(true));
        var strip = new SolidStrip(fine.Width);
        photographs.Develop(busiest, scene.Solids.DarkFrame, strip);
        int[] pixels =
        [
            .. SolidStrip
                .Runs(photographs.Tiles.Of(busiest), fine.Width)
                .Where(run => run.To - run.From > 2 * Apart)
                .Select(run => run.Y * fine.Width + (run.From + run.To) / 2),
        ];
        List<Vector3> Grain(Image image) =>
            [
                .. pixels.Select(at =>
                    (2 * image.Rgb[at] - image.Rgb[at - Apart] - image.Rgb[at + Apart]) / MathF.Sqrt(6)
                ),
            ];
        var measured = Noise.Measure(Grain(strip.Solids.Own), Grain(strip.Solids.Slope));
        // An opaque or dark object shows too little of it, and a fine pixel is never quieter than a coarse one.
        return measured with
        {
            Black = Math.Max(measured.Black, scene.Noise.Black),
            White = Math.Max(measured.White, scene.Noise.White),
        };
    }
}
