using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Solving.Ramps;

/// <summary>
/// The matte of one photograph of the ramp (Chuang et al. 2000). A colourless object leaves three unknowns for three
/// channels: where each pixel looks, and how much comes through. What is too bright for that is a white highlight.
/// </summary>
internal sealed class RampMap
{
    /// <summary>Of the ramp's light: by how much a pixel may outshine its surroundings without being a highlight.</summary>
    private const float Glint = 0.15f;

    /// <summary>Noise standard deviations. Neighbours whose sources are further apart lie across an edge.</summary>
    private const float SameSurface = 4;

    /// <summary>Pixels from a source's own to those that it is averaged with, in each pass.</summary>
    private static readonly int[] Strides = [1, 2, 3];

    /// <summary>Of the ramp's light: what a room adds unseen, and what moves a dark pixel's source at random.</summary>
    private const float StrayLight = 0.004f;

    /// <summary>Pixels over which the camera mixes hues.</summary>
    private const float HueBlur = 0.9f;

    /// <summary>A colourless body turns rays both ways. Of the backdrop: a mean turn that is more likely a tint.</summary>
    private const float LargestTurn = 0.13f;

    private readonly RampStage stage;
    private readonly RampMask mask;
    private readonly int width;
    private readonly Image strength;
    private readonly Image highlight;

    /// <summary>Each source less the point straight behind, as a share of the backdrop.</summary>
    private Image turns;

    public RampMap(RampStage stage, Image light)
    {
        this.stage = stage;
        mask = new(stage, light);
        width = light.Width;
        strength = Image.FromValues(width, light.Height, (x, y) => IsObject(x, y) ? stage.Reader.Read(light.Colour(x, y)).Strength : 1);
        Image usual = strength.Through(strength.Like(), (from, to) => Cv2.MedianBlur(from, to, 5));
        highlight = strength.Like();
        turns = strength.Like(2);
        EachPixel((x, y, pixel) =>
        {
            float excess = strength.Samples[pixel] - Math.Min(1, usual.Samples[pixel] + Glint);
            highlight.Samples[pixel] = Math.Clamp(excess / Vector3.Sum(RampReader.Normal), 0, Math.Max(0, light.Rgb[pixel].Smallest()));
            (Vector2 place, float through) = stage.Reader.Read(light.Rgb[pixel] - new Vector3(highlight.Samples[pixel]));
            strength.Samples[pixel] = Math.Min(1, through);
            turns.Xy[pixel] = place - stage.Place(x, y);
        });
        foreach (int stride in Strides)
            Smooth(stride);
    }

    /// <summary>Whether any sizeable object shifts hue all one way.</summary>
    public bool LooksColoured()
    {
        const int FewestSamples = 100;
        const float WellLit = 0.1f;
        return Statistics
            .Spread(strength.Area)
            .Where(pixel => mask.Objects[pixel] > 0 && strength.Samples[pixel] > WellLit)
            .GroupBy(pixel => mask.Objects[pixel], pixel => new Vector3(turns.Xy[pixel], 0))
            .Any(body => body.Count() >= FewestSamples && body.Median().Length() > LargestTurn);
    }

    public Matte ToMatte(CancellationToken cancel) => Matte.Build(width, strength.Height, FillRow, cancel);

    private bool IsObject(int x, int y) => mask.Objects[y * width + x] > 0;

    private void EachPixel(Action<int, int, int> work) => Cores.Rows(strength.Height, y =>
        {
            for (int x = 0; x < width; x++)
            {
                if (IsObject(x, y))
                    work(x, y, y * width + x);
            }
        });

    /// <summary>The noise of a pixel's place, which grows as less comes through and as a highlight hides it.</summary>
    private float Doubt(int pixel) => (mask.Noise + highlight.Samples[pixel] / 10 + 1e-4f) / Math.Max(0.02f, MathF.Sqrt(strength.Samples[pixel]));

    /// <summary>Opposite neighbours are taken in pairs, so that a steady slope is no edge and is not flattened.</summary>
    private void Smooth(int stride)
    {
        Image smooth = turns.Like();
        int[] steps = [stride, stride * width, stride * (width + 1), stride * (width - 1)];
        EachPixel((_, _, pixel) =>
        {
            Span<Vector2> all = turns.Xy;
            Vector2 sum = all[pixel];
            float total = 1;
            float reach = SameSurface * Doubt(pixel);
            foreach (int step in steps)
            {
                if (pixel < step || pixel + step >= all.Length)
                    continue;
                Vector2 between = (all[pixel - step] + all[pixel + step]) / 2;
                float likeness = Math.Max(0, 1 - Vector2.DistanceSquared(between, all[pixel]) / (reach * reach));
                sum += 2 * likeness * between;
                total += 2 * likeness;
            }
            smooth.Xy[pixel] = sum / total;
        });
        turns = smooth;
    }

    private Vector2 SourceOf(int x, int y)
    {
        (x, y) = (Math.Clamp(x, 0, width - 1), Math.Clamp(y, 0, strength.Height - 1));
        return Vector2.Clamp(stage.Place(x, y) + turns.Xy[y * width + x], default, Vector2.One) * stage.Size - new Vector2(0.5f);
    }

    /// <summary>A footprint is as wide as the map moves within the camera's blur, and as its source is unsure.</summary>
    private void FillRow(int y, MatteRow row)
    {
        for (int x = 0; x < width; x++)
        {
            if (!IsObject(x, y))
                continue;
            int pixel = y * width + x;
            Vector2 across = (SourceOf(x + 1, y) - SourceOf(x - 1, y)) / 2;
            Vector2 down = (SourceOf(x, y + 1) - SourceOf(x, y - 1)) / 2;
            float unsure = Math.Min(0.25f, Doubt(pixel) / 3 + StrayLight / strength.Samples[pixel]);
            Symmetric2 spread = default(Symmetric2).Plus(across, HueBlur * HueBlur).Plus(down, HueBlur * HueBlur).Widened(unsure * unsure * stage.Size.X * stage.Size.Y);
            var lobe = new Lobe(new(strength.Samples[pixel]), stage.Grid.FromBackdrop(SourceOf(x, y)), Footprint.FromCovariance(stage.Grid.FromBackdrop(spread)));
            row.Add(x, new(highlight.Samples[pixel]), confidence: 1 - 4 * unsure, lobe);
        }
    }
}
