using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Solving.Ramps;

/// <summary>
/// What one photograph of the ramp says (Chuang et al. 2000). A colourless object leaves three unknowns for three
/// channels: where each pixel looks, and how much comes through. What is too bright for that is a white highlight.
/// </summary>
/// <param name="Mask">The objects.</param>
/// <param name="Strength">How much comes through.</param>
/// <param name="Highlight">The white light that is added.</param>
/// <param name="Turns">Each source less the point straight behind, as a share of the backdrop.</param>
internal sealed record RampMap(RampMask Mask, Image Strength, Image Highlight, Image Turns)
{
    /// <summary>Of the ramp's light: by how much a pixel may outshine its surroundings without being a highlight.</summary>
    private const float Glint = 0.15f;

    /// <summary>Pixels from a source's own to those that it is averaged with, in each pass.</summary>
    private static readonly int[] Strides = [1, 2, 4, 8, 12, 6, 3];

    /// <summary>A colourless body turns rays both ways. Of the backdrop: a mean turn that is more likely a tint.</summary>
    private const float LargestTurn = 0.13f;

    public static RampMap Read(RampStage stage, Image light)
    {
        var mask = RampMask.Find(stage, light);
        Image bright = light.Map(pixel =>
            mask.Objects[pixel] > 0 ? stage.Reader.Read(light.Colour(pixel)).Strength : 1
        );
        Image usual = bright.Median(5);
        var map = new RampMap(mask, bright.Clone(), bright.Like(), bright.Like(2));
        map.EachPixel(
            (x, y, pixel) =>
            {
                float excess = bright.Samples[pixel] - Math.Min(1, usual.Samples[pixel] + Glint);
                float highlight = Math.Clamp(
                    excess / Vector3.Sum(RampReader.Normal),
                    0,
                    Math.Max(0, light.Rgb[pixel].Smallest())
                );
                var (place, through) = stage.Reader.Read(light.Rgb[pixel] - new Vector3(highlight));
                map.Highlight.Samples[pixel] = highlight;
                map.Strength.Samples[pixel] = Math.Min(1, through);
                map.Turns.Xy[pixel] = place - stage.Place(x, y);
            }
        );
        return Strides.Aggregate(map, (rough, stride) => rough.Smoothed(stride));
    }

    /// <summary>Whether any sizeable object shifts hue all one way.</summary>
    public bool LooksColoured()
    {
        const int FewestSamples = 100;
        const float WellLit = 0.1f;
        return Statistics
            .Spread(Strength.Area)
            .Where(pixel => Mask.Objects[pixel] > 0 && Strength.Samples[pixel] > WellLit)
            .GroupBy(pixel => Mask.Objects[pixel], pixel => new Vector3(Turns.Xy[pixel], 0))
            .Any(body => body.Count() >= FewestSamples && body.Median().Length() > LargestTurn);
    }

    public bool IsObject(int x, int y) => Mask.Objects[y * Strength.Width + x] > 0;

    private void EachPixel(Action<int, int, int> work) => Cores.Rows(Strength.Height, y =>
        {
            for (int x = 0; x < Strength.Width; x++)
            {
                if (IsObject(x, y))
                    work(x, y, y * Strength.Width + x);
            }
        });

    /// <summary>The noise of a pixel's place, which grows as less comes through and as a highlight hides it.</summary>
    public float Doubt(int pixel) =>
        (Mask.Noise + Highlight.Samples[pixel] / 10 + 1e-4f) / Math.Max(0.02f, MathF.Sqrt(Strength.Samples[pixel]));

    /// <summary>Opposite neighbours are taken in pairs, near and far, so that slopes and bends are no edges and are not flattened.</summary>
    private RampMap Smoothed(int stride)
    {
        Image smooth = Turns.Like();
        int[] steps = [stride, stride * Strength.Width, stride * (Strength.Width + 1), stride * (Strength.Width - 1)];
        EachPixel(
            (_, _, pixel) =>
            {
                Span<Vector2> all = Turns.Xy;
                Vector2 sum = all[pixel];
                float total = 1;
                float reach = Doubt(pixel);
                foreach (int step in steps)
                {
                    if (!AreInObject(pixel, step) || !AreInObject(pixel, 2 * step))
                        continue;
                    Vector2 near = (all[pixel - step] + all[pixel + step]) / 2;
                    Vector2 far = (all[pixel - 2 * step] + all[pixel + 2 * step]) / 2;
                    Vector2 between = near + (near - far) / 3;
                    float apart = Vector2.DistanceSquared(between, all[pixel]) / (reach * reach);
                    float likeness = 1 / (1 + apart * apart);
                    sum += 2 * likeness * between;
                    total += 2 * likeness;
                }
                smooth.Xy[pixel] = sum / total;
            }
        );
        return this with { Turns = smooth };
    }

    private bool AreInObject(int pixel, int step) =>
        pixel >= step
        && pixel + step < Mask.Objects.Length
        && Mask.Objects[pixel - step] > 0
        && Mask.Objects[pixel + step] > 0;
}
