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

    /// <summary>Pixels from a source's own to those that it is averaged with, in each pass.</summary>
    private static readonly int[] Strides = [1, 2, 4, 8, 12, 6, 3];

    /// <summary>Of the ramp's light: what a room adds unseen, and what moves a dark pixel's source at random.</summary>
    private const float StrayLight = 0.001f;

    /// <summary>The share of a place's noise that smoothing leaves.</summary>
    private const float LeftOver = 0.1f;

    /// <summary>Pixels over which the camera mixes hues.</summary>
    private const float HueBlur = 1.2f;

    /// <summary>A colourless body turns rays both ways. Of the backdrop: a mean turn that is more likely a tint.</summary>
    private const float LargestTurn = 0.13f;

    /// <summary>Backdrop pixels inside the outline in which paths mix, and the share by which a turn grows over each.</summary>
    private const float RimWidth = 16,
        RimGrowth = 0.1f;

    /// <summary>As shares of the turn: how unsure the refracted path is there, and how far grazing light is thrown.</summary>
    private const float RimSpread = 0.14f,
        GrazingSpread = 0.4f;

    /// <summary>Of the backdrop: a source that is this unsure could be anywhere.</summary>
    private const float MostUnsure = 0.25f;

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
        strength = Image.FromValues(width, light.Height, (x, y) =>
            IsObject(x, y) ? stage.Reader.Read(light.Colour(x, y)).Strength : 1
        );
        Image usual = strength.Through(strength.Like(), (from, to) => Cv2.MedianBlur(from, to, 5));
        highlight = strength.Like();
        turns = strength.Like(2);
        EachPixel(
            (x, y, pixel) =>
            {
                float excess = strength.Samples[pixel] - Math.Min(1, usual.Samples[pixel] + Glint);
                highlight.Samples[pixel] = Math.Clamp(
                    excess / Vector3.Sum(RampReader.Normal),
                    0,
                    Math.Max(0, light.Rgb[pixel].Smallest())
                );
                (Vector2 place, float through) = stage.Reader.Read(
                    light.Rgb[pixel] - new Vector3(highlight.Samples[pixel])
                );
                strength.Samples[pixel] = Math.Min(1, through);
                turns.Xy[pixel] = place - stage.Place(x, y);
            }
        );
        foreach (int stride in Strides)
            Smooth(stride);
    }

    public bool IsRippled => mask.IsRippled;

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
    private float Doubt(int pixel) =>
        (mask.Noise + highlight.Samples[pixel] / 10 + 1e-4f) / Math.Max(0.02f, MathF.Sqrt(strength.Samples[pixel]));

    /// <summary>Opposite neighbours are taken in pairs, near and far, so that slopes and bends are no edges and are not flattened.</summary>
    private void Smooth(int stride)
    {
        Image smooth = turns.Like();
        int[] steps = [stride, stride * width, stride * (width + 1), stride * (width - 1)];
        EachPixel(
            (_, _, pixel) =>
            {
                Span<Vector2> all = turns.Xy;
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
        turns = smooth;
    }

    private bool AreInObject(int pixel, int step) =>
        pixel >= step
        && pixel + step < mask.Objects.Length
        && mask.Objects[pixel - step] > 0
        && mask.Objects[pixel + step] > 0;

    private Vector2 SourceOf(int x, int y)
    {
        (x, y) = (Math.Clamp(x, 0, width - 1), Math.Clamp(y, 0, strength.Height - 1));
        return SourceAt(stage.Place(x, y) + turns.Xy[y * width + x]);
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
            float unsure = Math.Min(MostUnsure, LeftOver * Doubt(pixel) + StrayLight / strength.Samples[pixel]);
            Symmetric2 spread = default(Symmetric2)
                .Plus(across, HueBlur * HueBlur)
                .Plus(down, HueBlur * HueBlur)
                .Widened(unsure * unsure * stage.Size.X * stage.Size.Y);
            var light = new Vector3(highlight.Samples[pixel]);
            float confidence = 1 - unsure / MostUnsure;
            if (InnerTurn(x, y) is { } inner)
                row.Add(x, light, confidence / 2, RimLobes(x, y, inner));
            else
                row.Add(x, light, confidence, LobeOf(strength.Samples[pixel], SourceOf(x, y), spread, path: 0));
        }
    }

    /// <summary>The refracted path and the passing one, the brighter first, in the shares that give the measured turn.</summary>
    private Lobe[] RimLobes(int x, int y, Vector2 inner)
    {
        // Backdrop pixels, squared.
        const float RefractedVariance = 4,
            PassingVariance = 0.25f;
        int pixel = y * width + x;
        float share = Math.Clamp(Vector2.Dot(turns.Xy[pixel], inner) / inner.LengthSquared(), 0, 1);
        Lobe Path(float part, Vector2 turn, float spread, float variance) =>
            LobeOf(
                part * strength.Samples[pixel],
                SourceAt(stage.Place(x, y) + turn),
                default(Symmetric2).Plus(inner * stage.Size, spread * spread).Widened(variance),
                path: 0
            );
        Lobe refracted = Path(share, inner, RimSpread, RefractedVariance);
        Lobe passing = Path(1 - share, default, GrazingSpread * share, PassingVariance);
        return share >= 0.5f ? [refracted, passing with { Path = 1 }] : [passing, refracted with { Path = 1 }];
    }

    private Lobe LobeOf(float through, Vector2 source, Symmetric2 spread, int path) =>
        new(
            new(through),
            stage.Grid.FromBackdrop(source),
            Footprint.FromCovariance(stage.Grid.FromBackdrop(spread)),
            path
        );

    /// <summary>
    /// Glass turns rays more and more towards its outline. Where the measured turn falls off again instead, a pixel mixes
    /// that path with light that passes or grazes the glass. This is the turn that it would have had; null elsewhere.
    /// </summary>
    private Vector2? InnerTurn(int x, int y)
    {
        Vector2 at = new(x, y);
        float DepthAt(Vector2 place) => mask.Depth.Bilinear(place).X;
        float reach = RimWidth * stage.Grid.Scale.X - mask.Depth.Samples[y * width + x];
        if (reach < 1)
            return null;
        var inwards = new Vector2(
            DepthAt(at + 2 * Vector2.UnitX) - DepthAt(at - 2 * Vector2.UnitX),
            DepthAt(at + 2 * Vector2.UnitY) - DepthAt(at - 2 * Vector2.UnitY)
        );
        var (largest, steps) = (turns.Xy[y * width + x], 0);
        for (int step = 1; step <= reach && inwards != default; step++)
        {
            Vector2 place = Vector2.Clamp(
                Vector2.Round(at + step * Vector2.Normalize(inwards)),
                default,
                new(width - 1, turns.Height - 1)
            );
            Vector2 turn = turns.Xy[(int)place.Y * width + (int)place.X];
            if (turn.LengthSquared() <= largest.LengthSquared() && steps > 0)
                break;
            if (turn.LengthSquared() > largest.LengthSquared())
                (largest, steps) = (turn, step);
        }
        bool fallsOff = largest.Length() - turns.Xy[y * width + x].Length() > Doubt(y * width + x);
        return fallsOff ? largest * (1 + RimGrowth * steps / stage.Grid.Scale.X) : null;
    }

    private Vector2 SourceAt(Vector2 place) =>
        Vector2.Clamp(place, default, Vector2.One) * stage.Size - new Vector2(0.5f);
}
