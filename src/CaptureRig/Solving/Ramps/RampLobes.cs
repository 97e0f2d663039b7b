using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Numerics;

namespace CaptureRig.Solving.Ramps;

/// <summary>Makes a matte of a ramp's map: a footprint for each source, and a second path along the outline.</summary>
internal sealed class RampLobes(RampStage stage, RampMap map)
{
    /// <summary>Of the ramp's light: what a room adds unseen, and what moves a dark pixel's source at random.</summary>
    private const float StrayLight = 0.001f;

    /// <summary>The share of a place's noise that smoothing leaves.</summary>
    private const float LeftOver = 0.1f;

    /// <summary>Pixels over which the camera mixes hues.</summary>
    private const float HueBlur = 1.2f;

    /// <summary>Backdrop pixels inside the outline in which paths mix, and the share by which a turn grows over each.</summary>
    private const float RimWidth = 16,
        RimGrowth = 0.1f;

    /// <summary>As shares of the turn: how unsure the refracted path is there, and how far grazing light is thrown.</summary>
    private const float RimSpread = 0.14f,
        GrazingSpread = 0.4f;

    /// <summary>Of the backdrop: a source that is this unsure could be anywhere.</summary>
    private const float MostUnsure = 0.25f;

    private readonly int width = map.Strength.Width;
    private readonly Image strength = map.Strength;
    private readonly Image turns = map.Turns;

    public Matte ToMatte(CancellationToken cancel) => Matte.Build(width, strength.Height, FillRow, cancel);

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
            if (!map.IsObject(x, y))
                continue;
            int pixel = y * width + x;
            Vector2 across = (SourceOf(x + 1, y) - SourceOf(x - 1, y)) / 2;
            Vector2 down = (SourceOf(x, y + 1) - SourceOf(x, y - 1)) / 2;
            float unsure = Math.Min(MostUnsure, LeftOver * map.Doubt(pixel) + StrayLight / strength.Samples[pixel]);
            Symmetric2 spread = default(Symmetric2)
                .Plus(across, HueBlur * HueBlur)
                .Plus(down, HueBlur * HueBlur)
                .Widened(unsure * unsure * stage.Size.X * stage.Size.Y);
            var light = new Vector3(map.Highlight.Samples[pixel]);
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
        float DepthAt(Vector2 place) => map.Mask.Depth.Bilinear(place).X;
        float reach = RimWidth * stage.Grid.Scale.X - map.Mask.Depth.Samples[y * width + x];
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
        bool fallsOff = largest.Length() - turns.Xy[y * width + x].Length() > map.Doubt(y * width + x);
        return fallsOff ? largest * (1 + RimGrowth * steps / stage.Grid.Scale.X) : null;
    }

    private Vector2 SourceAt(Vector2 place) =>
        Vector2.Clamp(place, default, Vector2.One) * stage.Size - new Vector2(0.5f);
}
