using System.Runtime.CompilerServices;
using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Registration;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving.Enlarging;

/// <summary>Makes the fine rows of one strip after another. One per thread.</summary>
internal sealed class StripEnlarger(
    FinePhotographs photographs,
    Scene scene,
    Matte coarse,
    PatchMaker maker,
    Noise noise
)
{
    /// <summary>Standard deviations within which a pixel is clear.</summary>
    private const float Sigmas = 3.5f;

    /// <summary>Of white: the least change that means an object, as for the coarse mask.</summary>
    private const float LeastChange = 0.02f;

    /// <summary>What continuing a lobe in a straight line leaves in a witness, as a share of the light.</summary>
    private const float ModelError = 0.02f;

    private readonly Grid fine = photographs.Framing.Fine;
    private readonly int step = photographs.Framing.Step;
    private readonly SolidStrip strip = new(photographs.Framing.Fine.Width);
    private readonly LobeChooser chooser = new(maker);
    private readonly WaveTerms monitor = photographs.Monitor.For(Noise.Brightness);
    private readonly Vector4 used = Witness.Lanes(photographs.Witnesses, _ => 1);
    private readonly MatteRow scratch = new();
    private readonly Patch?[] around = new Patch?[9];
    private readonly Lobe[] lobes = new Lobe[Lobe.MostInPixel + 1];
    private readonly Dictionary<int, Patch?[]> patches = [];

    public void Enlarge(int index, Func<int, bool> isWanted, RowVisit visit)
    {
        photographs.Develop(index, scene.Solids.DarkFrame, strip);
        patches.Clear();
        for (int y = index * Grid.Tile; y < Math.Min(fine.Height, (index + 1) * Grid.Tile); y++)
        {
            if (isWanted(y))
                visit(y, Row(y));
        }
    }

    private Patch?[] PatchesOf(int row) =>
        patches.TryGetValue(row, out Patch?[]? made) ? made : patches[row] = maker.Row(row);

    private MatteRow Row(int y)
    {
        int row = y / step;
        Patch?[][] near = [PatchesOf(row - 1), PatchesOf(row), PatchesOf(row + 1)];
        scratch.Clear();
        foreach (ObjectPixel cell in coarse.Rows[row].Pixels)
        {
            for (int n = 0; n < around.Length; n++)
                around[n] = (uint)(cell.X + n % 3 - 1) < coarse.Width ? near[n / 3][cell.X + n % 3 - 1] : null;
            AddCell(cell, y);
        }
        return scratch;
    }

    [MethodImpl(Kernel.Hot)]
    private void AddCell(in ObjectPixel cell, int y)
    {
        int coarsePixel = scene.Grid.IndexOf(cell.X, y / step);
        Vector3 perRange = Vector3.One / scene.Plate.Range.Rgb[coarsePixel];
        Vector3 black = scene.Plate.Black.Rgb[coarsePixel];
        Vector3 retoning = Retoning(cell, coarsePixel);
        for (int x = cell.X * step; x < (cell.X + 1) * step; x++)
        {
            int at = fine.IndexOf(x, y % Grid.Tile);
            Vector3 through = strip.Solids.Slope.Rgb[at] * perRange;
            Vector3 own = (strip.Solids.Own.Rgb[at] - through * black) * perRange;
            AddObject(Measure(x, y, through.Positive(), perRange), own * retoning, cell);
        }
    }

    /// <summary>Under local tone mapping, the coarse matte knows an opaque colour better than the dark frame does.</summary>
    private Vector3 Retoning(in ObjectPixel cell, int coarsePixel)
    {
        var shadow = new Vector3(0.02f);
        return scene.ToneDoubt > 0 && cell.LobeCount == 0
            ? (cell.Foreground + shadow) / (scene.Foreground(coarsePixel).Positive() + shadow)
            : Vector3.One;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private FinePixel Measure(int x, int y, Vector3 through, Vector3 perRange)
    {
        float brightness = Noise.BrightnessOf(through);
        float perWhite = Noise.BrightnessOf(perRange);
        var black = new Vector4(Noise.BrightnessOf(strip.Solids.Black.Rgb[fine.IndexOf(x, y % Grid.Tile)]));
        var (cosines, sines) = photographs.Read(x, y);
        var (re, im) = monitor.Phasor(
            Phasors.Widen((cosines / FineTiles.Unit - black) * perWhite),
            Phasors.Widen((sines / FineTiles.Unit - black) * perWhite),
            new(brightness)
        );
        float sigma = noise.At(black.X + brightness / 2);
        float variance =
            Waves.PixelSpectra.NoiseGain * sigma * sigma + ModelError * ModelError * brightness * brightness;
        return new(new(x, y), through, brightness, new(Phasors.Narrow(re) * used, Phasors.Narrow(im) * used), variance);
    }

    [MethodImpl(Kernel.Hot)]
    private void AddObject(in FinePixel pixel, Vector3 own, in ObjectPixel cell)
    {
        Patch patch = around[around.Length / 2]!;
        if (patch.MayBeClear && IsClear(pixel, own, patch))
            return;
        float ownBrightness = Noise.BrightnessOf(own);
        // A witness's two frames swing by half of its phasor.
        float swing = Waves.PixelSpectra.MeanLevel * Waves.PixelSpectra.MeanLevel * pixel.Waves.Power;
        var test = new PixelTest(
            pixel.Brightness,
            ownBrightness,
            noise.At(ownBrightness),
            swing,
            2 * photographs.Witnesses.Count
        );
        bool isOpaque = test.IsOpaque(scene.ToneDoubt);
        int count = isOpaque ? 0 : chooser.Choose(pixel, around, lobes);
        scratch.Add(cell with { X = (int)pixel.At.X, Foreground = own.Positive() }, lobes.AsSpan(0, count));
    }

    private bool IsClear(in FinePixel pixel, Vector3 own, Patch patch) =>
        Math.Abs(pixel.Brightness - 1) < LeastChange + Sigmas * noise.White
        && Noise.BrightnessOf(own) < LeastChange / 2 + Sigmas * noise.Black
        && LobeChooser.LooksStraight(pixel, patch);
}
