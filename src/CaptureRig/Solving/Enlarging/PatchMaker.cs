using CaptureRig.Developing;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving.Enlarging;

/// <summary>Turns a coarse matte's pixels into patches.</summary>
internal sealed class PatchMaker
{
    /// <summary>Coarse pixels. A lobe this near to its own pixel, beside a silhouette, is the straight view.</summary>
    private const float NearlyStraight = 0.6f;

    /// <summary>
    /// A pixel averages the sources across it, so their step to the next is √12 times its footprint at most. A longer
    /// step, by this many pixels, is to another surface.
    /// </summary>
    private const float StepPerSigma = 4;
    private const float StepSlack = 1.5f;

    /// <summary>A coarse pixel whose transmittance is this near to 1 holds mostly clear fine ones.</summary>
    private const float NearlyClear = 0.04f;

    private readonly Scene scene;
    private readonly Matte coarse;
    private readonly int step;
    private readonly Vector4 wavesX;
    private readonly Vector4 wavesY;
    private readonly Vector4 contrast;

    public PatchMaker(FinePhotographs photographs, Scene scene, Matte coarse)
    {
        this.scene = scene;
        this.coarse = coarse;
        step = photographs.Framing.Step;
        Vector4 Each(Func<Vector2, float> value) =>
            Witness.Lanes(photographs.Witnesses, witness => value(witness.Frequency));
        wavesX = Each(wave => wave.X);
        wavesY = Each(wave => wave.Y);
        contrast = Each(wave =>
            scene.Defocus.Contrast(wave.Length()) * MathF.Exp(-Defocus.DisplayPixel * wave.LengthSquared() / 2)
        );
        RadiansPerX = PhaseOf(photographs.Framing.Fine.Across);
        RadiansPerY = PhaseOf(photographs.Framing.Fine.Down);
    }

    /// <summary>How each witness's phase grows as a source moves one fine pixel to the right.</summary>
    public Vector4 RadiansPerX { get; }

    public Vector4 RadiansPerY { get; }

    /// <summary>The variance of a coarse pixel's area beyond a fine one's, in fine pixels.</summary>
    private float AreaVariance => (step * step - 1) / 12f;

    /// <summary>A row's patches, by column. Where there is no object there is none.</summary>
    public Patch?[] Row(int y)
    {
        var patches = new Patch?[coarse.Width];
        if ((uint)y >= coarse.Height)
            return patches;
        Neighbourhood around = new(Find(y - 1), Find(y), Find(y + 1));
        foreach (ObjectPixel pixel in coarse.Rows[y].Pixels)
            patches[pixel.X] = Make(pixel, y, around);
        return patches;
    }

    /// <summary>Each column's lobes; null where it is clear.</summary>
    private Lobe[]?[] Find(int y)
    {
        var lobes = new Lobe[]?[coarse.Width];
        foreach (ObjectPixel pixel in (uint)y < coarse.Height ? coarse.Rows[y].Pixels : [])
            lobes[pixel.X] = coarse.Rows[y].LobesOf(pixel).ToArray();
        return lobes;
    }

    private Patch Make(in ObjectPixel pixel, int y, Neighbourhood around)
    {
        int x = pixel.X;
        var self = new Vector2(x, y);
        Lobe[] lobes = around.At(x, 0, 0)!;
        bool touchesClear = around.TouchesClear(x);
        bool isNearClear = touchesClear || SeesClear(x, y);
        Lobe[] bent = Array.FindAll(lobes, lobe => Vector2.Distance(lobe.Source, self) > NearlyStraight);
        Lobe[] kept = isNearClear && contrast != default && bent.Length > 0 ? bent : lobes;
        Vector3 total = Matte.Total(kept);
        Vector2 miss = scene.Behind(x, y) - scene.Grid.ToBackdrop(self);
        Sheet SheetOf(Lobe lobe) =>
            Continue(lobe, total, miss, Slope(lobe, around, x, Vector2.UnitX), Slope(lobe, around, x, Vector2.UnitY));
        float clearBlur = MathF.Sqrt(Math.Max(0, scene.OwnBlurVariance - Defocus.DisplayPixel)) * scene.Grid.Scale.X;
        var straight = new Lobe(Vector3.One, self, new(clearBlur, clearBlur, Vector2.UnitX));
        float through = Noise.BrightnessOf(scene.Transmittance(scene.Grid.IndexOf(x, y)));
        return new()
        {
            Centre = ToFine(self),
            Sheets = Array.ConvertAll(kept, SheetOf),
            Straight = isNearClear ? Continue(straight, Vector3.One, miss, Vector2.UnitX, Vector2.UnitY) : null!,
            IsNearClear = isNearClear,
            MayBeClear = touchesClear || (isNearClear && Math.Abs(through - 1) < NearlyClear),
        };
    }

    /// <summary>A mask reaches a pixel or two past the silhouette, as far as the lens blurs it.</summary>
    private bool SeesClear(int x, int y)
    {
        const int Reach = 3;
        bool IsClear(int column, int row) =>
            (uint)column < coarse.Width && (uint)row < coarse.Height && coarse.IsClear(column, row);
        return IsClear(x - Reach, y) || IsClear(x + Reach, y) || IsClear(x, y - Reach) || IsClear(x, y + Reach);
    }

    /// <summary>How a lobe's source moves along an axis: as it does to the neighbours on the same surface.</summary>
    private static Vector2 Slope(in Lobe lobe, Neighbourhood around, int x, Vector2 axis)
    {
        float longest = StepPerSigma * lobe.Footprint.Major + StepSlack;
        Vector2? ahead = StepTo(around.At(x, (int)axis.X, (int)axis.Y), lobe, longest);
        Vector2? behind = -StepTo(around.At(x, -(int)axis.X, -(int)axis.Y), lobe, longest);
        return (ahead + behind) / 2 ?? ahead ?? behind ?? axis;
    }

    private static Vector2? StepTo(Lobe[]? neighbour, in Lobe lobe, float longest)
    {
        Vector2? nearest = null;
        foreach (Lobe other in neighbour ?? [])
        {
            float distance = Vector2.Distance(other.Source, lobe.Source);
            if (distance < longest && Vector3.Dot(other.Transmittance, lobe.Transmittance) > 0)
            {
                longest = distance;
                nearest = other.Source - lobe.Source;
            }
        }
        return nearest;
    }

    /// <summary>The part of a footprint that came from the coarse pixel's area is taken off.</summary>
    private Sheet Continue(in Lobe lobe, Vector3 total, Vector2 miss, Vector2 perX, Vector2 perY)
    {
        const float Tiny = 1e-6f;
        Symmetric2 wide = lobe.Footprint.Covariance.Scaled(new(step));
        var footprint = Footprint.FromCovariance(wide.Plus(perX, -AreaVariance).Plus(perY, -AreaVariance));
        Symmetric2 covariance = footprint.Covariance;
        float weight = Noise.BrightnessOf(lobe.Transmittance) / Math.Max(Tiny, Noise.BrightnessOf(total));
        Vector4 spread =
            covariance.XX * RadiansPerX * RadiansPerX
            + 2 * covariance.XY * RadiansPerX * RadiansPerY
            + covariance.YY * RadiansPerY * RadiansPerY;
        return new()
        {
            Path = lobe.Path,
            Share = (lobe.Transmittance + new Vector3(Tiny * weight)) / (total + new Vector3(Tiny)),
            Source = ToFine(lobe.Source),
            PerX = perX,
            PerY = perY,
            Covariance = covariance,
            Footprint = footprint,
            Strength = weight * contrast * Phasors.Narrow(FastMath.Decay(Phasors.Widen(spread / 2))),
            Phase = PhaseOf(scene.Grid.ToBackdrop(lobe.Source) + miss),
            PhasePerX = RadiansPerX * perX.X + RadiansPerY * perX.Y,
            PhasePerY = RadiansPerX * perY.X + RadiansPerY * perY.Y,
        };
    }

    private Vector2 ToFine(Vector2 at) => at * step + new Vector2((step - 1) / 2f);

    private Vector4 PhaseOf(Vector2 onBackdrop) => wavesX * onBackdrop.X + wavesY * onBackdrop.Y;

    private sealed record Neighbourhood(Lobe[]?[] Above, Lobe[]?[] Own, Lobe[]?[] Below)
    {
        public Lobe[]? At(int x, int dx, int dy) =>
            (uint)(x + dx) < Own.Length
                ? (
                    dy < 0 ? Above
                    : dy > 0 ? Below
                    : Own
                )[x + dx]
                : null;

        public bool TouchesClear(int x) =>
            At(x, -1, 0) is null || At(x, 1, 0) is null || At(x, 0, -1) is null || At(x, 0, 1) is null;
    }
}
