using CaptureRig.Compositing;
using CaptureRig.Developing;
using CaptureRig.Developing.Measuring.Colours;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving.Colouring;

/// <summary>
/// Measures the colours that are <see cref="OffScale"/> before white. Green glass has no blue code left there, but it
/// has before a blue square of a chart; and once the lobes are known, so is the square that each pixel sees.
/// </summary>
internal sealed class ChartsThroughGlass(DevelopedShot shot, Scene scene, Matte matte)
{
    /// <summary>Of white. A pixel that lets less through, or a channel that is shown dimmer, tells nothing.</summary>
    private const float Faintest = 0.02f;

    /// <summary>Pixels around one within which it must see the same square, since JPEG smears colour so far.</summary>
    private const int Reach = 2;

    /// <summary>The share of a square's light by which they may differ.</summary>
    private const float Uneven = 0.3f;

    /// <summary>Pixels along the side of a block whose swatches are all put to the same use.</summary>
    private const int Block = 8;

    /// <summary>How many times less sure one pixel is than the middle of a square.</summary>
    private const float Doubt = 3;

    private const int MostPixels = 6000;

    /// <summary>
    /// What takes the colour that a pixel seemed to have before white to its true one; null if the charts do not call
    /// for any.
    /// </summary>
    /// <param name="spoilt">Frames that are not to be used.</param>
    public ColourTable? Measure(IReadOnlyList<int> spoilt)
    {
        int[] charts = [.. shot.Sequence.FramesOf<Chart>().Select(chart => chart.Frame).Except(spoilt)];
        using Registered white = shot.Photos.OpenBest(Sequence.BlackIndex + 1, PhotoSize.Whole);
        var isSure = Statistics
            .Spread(scene.Mask.Pixels.Length, MostPixels)
            .Select(slot => scene.Mask.Pixels[slot])
            .ToLookup(pixel => OffScale.IsWellInside(OffScale.CodeAt(white, scene.Grid, pixel)));
        int[] glass = [.. isSure[false].Where(pixel => scene.Transmittance(pixel).Mean() > Faintest)];
        Matte colourless = Colourless();
        List<Swatch> swatches =
        [
            .. isSure[true].Select(AsItIs),
            .. shot.Read(charts, scene.Mask.Tiles).SelectMany(frame => Swatches(frame, colourless, glass)),
        ];
        Photometry developed = shot.Photometry with { Crosstalk = Matrix4x4.Identity, Table = null };
        return ColourFit.WithTable(developed, swatches, Matrix4x4.Identity).Table;
    }

    private Vector3 OnWhite(int pixel) => scene.Foreground(pixel) + scene.Transmittance(pixel);

    /// <summary>Holds the table still at a colour that was measured well.</summary>
    private Swatch AsItIs(int pixel) =>
        new(OnWhite(pixel), Vector3.One, Offset: default, OnWhite(pixel).Positive()) { IsGrey = true };

    /// <summary>The matte with no light of its own, whose every pixel shows the mean of what it looks at.</summary>
    private Matte Colourless() =>
        matte.Change(
            _ => true,
            (pixel, _, lobes, row) =>
            {
                float total = Math.Max(Faintest, Noise.BrightnessOf(Matte.Total(lobes)));
                Lobe[] grey = Array.ConvertAll(lobes.ToArray(), lobe =>
                    lobe with
                    {
                        Transmittance = new(Noise.BrightnessOf(lobe.Transmittance) / total),
                    }
                );
                row.Add(pixel with { Foreground = default }, grey);
            }
        );

    private IEnumerable<Swatch> Swatches(DevelopedFrame frame, Matte colourless, int[] glass)
    {
        Image behind = colourless.Over(scene.AsSeen(shot.Sequence.Patterns[frame.Index], shot.Photometry));
        return from pixel in glass
            where IsEven(behind, pixel)
            where OffScale.IsWellInside(OffScale.CodeAt(frame.Photographs.First.Photograph, scene.Grid, pixel))
            let square = Vector3.Max(behind.Rgb[pixel], new(Faintest))
            let own = scene.Foreground(pixel)
            let through = (frame.Light.Rgb[pixel] - scene.Solids.Black.Rgb[pixel]) / scene.Plate.Range.Rgb[pixel]
            select new Swatch(OnWhite(pixel), square, Offset: own * (Vector3.One - square), (own + through).Positive())
            {
                Use = Swatch.UseOf(pixel % behind.Width / Block + pixel / behind.Width / Block),
                Doubt = Doubt,
            };
    }

    private static bool IsEven(Image behind, int pixel)
    {
        int[] steps = [-Reach, Reach, -Reach * behind.Width, Reach * behind.Width];
        Vector3 own = behind.Rgb[pixel];
        return steps.All(step =>
            Vector3.Distance(behind.Rgb[Math.Clamp(pixel + step, 0, behind.Area - 1)], own) < Uneven * own.Length()
        );
    }
}
