using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Solving.Finding;
using OpenCvSharp;

namespace CaptureRig.Solving.Auditing;

/// <summary>What a shot is solved again without, once its mishaps are known.</summary>
/// <param name="Frames">Those that are left out whole.</param>
/// <param name="Clear">Pixels of the coarse grid that are clear, whatever some frames show there.</param>
/// <param name="ScalesLamps">Whether frames that cannot be left out have their lamps' light brought back to the usual.</param>
internal sealed record Remedy(IReadOnlySet<int> Frames, IReadOnlyList<int> Clear, bool ScalesLamps)
{
    /// <summary>The share of the object that may look at a spoilt part of the screen, as its rims do at every part.</summary>
    private const float MostHarmed = 0.01f;

    /// <summary>Every frame that had a mishap. The camera is better studied from others.</summary>
    public IReadOnlyList<int> SpoiltFrames { get; private init; } = [];

    public static Remedy None { get; } = new(new HashSet<int>(), [], false);

    public bool IsNone => Frames.Count == 0 && Clear.Count == 0 && !ScalesLamps;

    /// <summary>The smallest mishaps are left out first, for as long as enough frames remain.</summary>
    public static Remedy For(Findings found, Sequence sequence)
    {
        HashSet<int> omitted = [];
        foreach (Mishap mishap in found.Mishaps.OrderBy(mishap => mishap.Frames.Count))
        {
            if (Decoders.CanDoWithout(sequence, [.. omitted, .. mishap.Frames]))
                omitted.UnionWith(mishap.Frames);
        }
        bool isRelit = found.Mishaps.Any(mishap =>
            mishap.Seen == Spoiler.Light && !omitted.IsSupersetOf(mishap.Frames)
        );
        return new(
            omitted,
            omitted.IsSupersetOf(found.Contradictions.OnClear) ? [] : found.Contradictions.Clear,
            isRelit
        )
        {
            SpoiltFrames = [.. found.Mishaps.SelectMany(mishap => mishap.Frames)],
        };
    }

    /// <summary>
    /// The rims of glass look at every part of the screen, and so at the spoilt one too. Their brightness is put back to
    /// what the solid frames show.
    /// </summary>
    public Matte Steadied(Matte coarse, Scene scene)
    {
        // Of the grid's width: how far a spoilt pixel's fit may stray from where it looks.
        const float Stray = 0.03f;
        if (Clear.Count == 0)
            return coarse;
        var spoilt = new Image(coarse.Width, coarse.Height, 1);
        foreach (int pixel in Clear)
            spoilt.Samples[pixel] = 1;
        Image near = spoilt.Morph(MorphTypes.Dilate, (int)(Stray * coarse.Width), MorphShapes.Rect);
        return coarse.Change(
            _ => true,
            (pixel, y, lobes, row) =>
            {
                row.Add(pixel, lobes);
                if (SeenOf(near, lobes) > 0)
                    ScaleTo(scene.Transmittance(scene.Grid.IndexOf(pixel.X, y)), row.LobesToChange(row.Pixels[^1]));
            }
        );
    }

    /// <summary>Says of each mishap whether this has mended it.</summary>
    /// <param name="before">What was found at first.</param>
    /// <param name="after">And in the solve that followed this.</param>
    /// <param name="coarse">The matte of that solve.</param>
    /// <param name="shot">Its frames.</param>
    public IEnumerable<Warning> Outcomes(Findings before, Findings after, Matte coarse, DevelopedShot shot)
    {
        string? Mending(Mishap mishap)
        {
            if (Frames.IsSupersetOf(mishap.Frames))
                return "That was left out, and the other frames are enough.";
            bool isHarmless =
                mishap.Seen == Spoiler.Obstacle
                && !after.Contradictions.OnObject.Intersect(mishap.Frames).Any()
                && !Reaches(Spoilt(before, mishap, shot.Grid), coarse);
            return isHarmless ? "It is clear of the object, and that part was left out." : null;
        }

        int[] known = [.. before.Mishaps.SelectMany(mishap => mishap.Frames)];
        // What a greater mishap had hidden.
        var later = after.Mishaps.Select(mishap => mishap with { Frames = [.. mishap.Frames.Except(known)] });
        return
        [
            .. before.Mishaps.Select(mishap => mishap.Warning(shot.Photos.Shot, Mending(mishap))),
            .. later
                .Where(mishap => mishap.Frames.Count > 0)
                .Select(mishap => mishap.Warning(shot.Photos.Shot, mending: null)),
        ];
    }

    /// <summary>1 where a mishap was seen on the grid, and as far around as it may reach unseen.</summary>
    private Image Spoilt(Findings found, Mishap mishap, Grid grid)
    {
        // Of the grid's width: the way from one spot to the next; and pixels of halo around an object.
        const float BetweenSpots = 0.03f;
        const int Halo = 4;
        var spots = new Image(grid.Width, grid.Height, 1);
        var contradicted = mishap.Frames.SelectMany(frame => found.Checks.GetValueOrDefault(frame)?.Contradicted ?? []);
        foreach (var spot in contradicted)
            spots.Samples[grid.PixelNearest(spot.Display)] = 1;
        Image spoilt =
            Clear.Count > 0
                ? spots
                : spots.Morph(MorphTypes.Dilate, (int)(BetweenSpots * grid.Width), MorphShapes.Rect);
        foreach (int pixel in Clear)
            spoilt.Samples[pixel] = 1;
        return spoilt.Morph(MorphTypes.Dilate, Halo, MorphShapes.Rect);
    }

    /// <summary>How much of a pixel's light comes from a part of the screen, as a share of white.</summary>
    private static float SeenOf(Image part, ReadOnlySpan<Lobe> lobes)
    {
        float seen = 0;
        foreach (Lobe lobe in lobes)
            seen += Noise.BrightnessOf(lobe.Transmittance) * part.Bilinear(lobe.Source).X;
        return seen;
    }

    private static void ScaleTo(Vector3 total, Span<Lobe> lobes)
    {
        float scale = Noise.BrightnessOf(total.Positive()) / Noise.BrightnessOf(Matte.Total(lobes));
        foreach (ref Lobe lobe in lobes)
            lobe = lobe with { Transmittance = lobe.Transmittance * scale };
    }

    /// <summary>Whether a part of the screen lies behind the object, or is seen through it.</summary>
    private static bool Reaches(Image spoilt, Matte matte)
    {
        int count = 0;
        float harmed = 0;
        for (int y = 0; y < matte.Height; y++)
        {
            foreach (ObjectPixel pixel in matte.Rows[y].Pixels)
            {
                float behind = spoilt.Samples[y * matte.Width + pixel.X];
                harmed += Math.Min(1, behind + SeenOf(spoilt, matte.Rows[y].LobesOf(pixel)));
                count++;
            }
        }
        return harmed > MostHarmed * count;
    }
}
