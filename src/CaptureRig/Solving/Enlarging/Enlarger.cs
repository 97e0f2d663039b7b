using System.Collections.Concurrent;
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

    public Matte Run(IProgress<Progression>? progress, CancellationToken cancel)
    {
        LargeArray.Reclaim(fine.Area);
        var rows = new MatteRow[fine.Height];
        Array.Fill(rows, new());
        Image? error = coarse.Error is null ? null : new(fine.Width, fine.Height, 1);
        var maker = new PatchMaker(photographs, scene, coarse);
        Noise noise = MeasureNoise();
        ConcurrentBag<StripEnlarger> idle = [];
        void Enlarge(int strip)
        {
            if (!idle.TryTake(out StripEnlarger? worker))
                worker = new(photographs, scene, coarse, maker, noise);
            worker.Enlarge(strip, rows, error);
            idle.Add(worker);
        }

        Cores.Tracked("Adding detail", photographs.Strips, progress, Enlarge, cancel: cancel);
        return new(fine.Width, rows) { Error = error };
    }

    /// <summary>From what differs between near neighbours, in the strip that has most of the object.</summary>
    private Noise MeasureNoise()
    {
        // Demosaicing and JPEG tie a pixel to its nearest neighbours.
        const int Apart = 3;
        int busiest = Enumerable.Range(0, photographs.Strips).MaxBy(strip => photographs.TilesOf(strip).Count(true));
        var strip = new SolidStrip(fine.Width);
        photographs.Develop(busiest, scene.Solids.DarkFrame, strip);
        int[] pixels =
        [
            .. SolidStrip
                .Runs(photographs.TilesOf(busiest), fine.Width)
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
