using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Solving.Auditing;
using CaptureRig.Solving.Colouring;
using CaptureRig.Solving.Enlarging;
using CaptureRig.Solving.Sides;

namespace CaptureRig.Solving;

/// <summary>A shot of several frames, from its photographs to its solution. Each step takes values and returns one.</summary>
internal sealed class SolveRun(SolveOptions options, IProgress<Progression>? progress, CancellationToken cancel)
{
    /// <summary>Solves it coarsely; again without its spoilt frames, if it has any; and then in detail.</summary>
    /// <param name="photos">The shot.</param>
    /// <param name="frame">Chooses the grids, once the photographs' geometry is settled.</param>
    public Solution Run(ShotPhotos photos, Func<ShotPhotos, Framing> frame)
    {
        var setUp = SolveSetUp.Of(photos, options, frame);
        using Photograph? beauty = options.Beauty is { } path ? BeautyPhotograph.Load(path, setUp.Photos) : null;
        CoarseSolve first = new CoarsePass(options, Remedy.None, progress, cancel).Run(setUp);
        Findings found = first.Findings;
        var remedy = Remedy.For(found, photos.Shot.Sequence);
        CoarseSolve coarse = remedy.IsNone ? first : new CoarsePass(options, remedy, progress, cancel).Run(setUp);
        return Finish(coarse, remedy, found, beauty);
    }

    /// <param name="coarse">The last pass.</param>
    /// <param name="remedy">What that did without.</param>
    /// <param name="found">What the first pass found wrong.</param>
    /// <param name="beauty">The photograph to take the own light from, if there is one.</param>
    public Solution Finish(CoarseSolve coarse, Remedy remedy, Findings found, Photograph? beauty)
    {
        var (shot, framing, markup, _, ofCalibration) = coarse.Studied;
        var sound = coarse.Log.Without([
            .. found.Mishaps.Concat(coarse.Findings.Mishaps).SelectMany(mishap => mishap.Frames),
        ]);
        float? offScale = OffScale.ShareOf(shot, coarse.Scene);
        ColourTable? regained = offScale is null
            ? null
            : new ChartsThroughGlass(shot, coarse.Scene, coarse.Matte).Measure(remedy.SpoiltFrames);
        Matte detailed = Detailed(coarse, regained, FrameLog.RoomScale(shot.Sequence, sound), beauty);
        Matte cleaned = markup.Garbage?.Clean(detailed) ?? detailed;
        Matte balanced = markup.White is { } white ? Balanced(cleaned, white, shot) : cleaned;
        Matte matte = balanced.With(sides: SidesOf(coarse, balanced));

        List<Warning> warnings =
        [
            .. remedy.Outcomes(found, coarse.Findings, coarse.Matte, shot),
            .. coarse.Table.Warnings,
            .. SolveWarnings.For(shot, sound, coarse.Scene, offScale, hasWhitePoint: options.White is not null),
            .. shot.Sequence.Recipe.Sides.Except(coarse.Sides.Keys).Select(SolveWarnings.Unmirrored),
        ];
        double? psnr = SelfCheck.Psnr(matte);
        bool isExplained = warnings.Exists(warning => warning.Kind == WarningKind.Retake);
        var ofSelfCheck = SolveWarnings.OfSelfCheck(psnr, shot.Camera, coarse.Log.IsClipped, isExplained);
        return new(matte, psnr, [.. ofCalibration, .. ofSelfCheck, .. warnings])
        {
            ColourError = shot.Camera.Colour.ErrorAmong(ColoursOf(matte)) is { } error ? Math.Round(error, 2) : null,
            Findings = coarse.Findings,
        };
    }

    /// <summary>Each row goes through all of these steps at once, so a large matte is in memory only as it ends up.</summary>
    private Matte Detailed(CoarseSolve coarse, ColourTable? regained, float roomScale, Photograph? beauty)
    {
        var (shot, framing, _, _, _) = coarse.Studied;
        LargeArray.Reclaim(framing.Fine.Area);
        using FinePhotographs? fine = coarse.Fine is { } tiles
            ? FinePhotographs.Of(shot, tiles, coarse.Readings)
            : null;
        using Photograph? lit = beauty is null
            ? null
            : shot.Camera.Flaws.HotPixels?.Healed(beauty.Share()) ?? beauty.Share();
        MatteRows enlarged = fine is null
            ? MatteRows.Of(coarse.Matte)
            : new Enlarger(fine, coarse.Scene, coarse.Matte).Rows(progress, cancel);
        MatteRows marked = new PixelKinds(framing.Fine.Scale.X * shot.Grid.Backdrop.Width, coarse.Scene.Ceiling).Marked(
            enlarged
        );
        MatteRows alone = coarse.Table.Removal?.Apply(marked) ?? marked;
        MatteRows coloured = regained is null ? alone : Recolouring.WithGlassMapped(alone, regained.Apply);
        MatteRows steady = Recolouring.WithOwnLightScaled(coloured, new(roomScale));
        MatteRows relit = lit is null
            ? steady
            : BeautyPhotograph
                .Register(lit, shot, coarse.Scene, coarse.Log)
                .Relit(steady, framing, coarse.Table.Removal, cancel);
        return framing.Finish(InSrgb(relit, shot));
    }

    private static MatteRows InSrgb(MatteRows matte, DevelopedShot shot) =>
        Recolouring.Converted(matte, shot.Camera.Gamut?.ToSrgb ?? Matrix4x4.Identity);

    private static Matte Balanced(Matte matte, Vector2 white, DevelopedShot shot)
    {
        Vector3 balance = NeutralPoint.Balance(matte, white, shot.Camera.Colour.White, shot.Photos.Shot.Folder);
        return Recolouring.WithOwnLightScaled(MatteRows.Of(matte), balance).ToMatte();
    }

    private static List<SideLayer> SidesOf(CoarseSolve coarse, Matte matte) =>
        [
            .. from side in coarse.Sides
            let rows = InSrgb(MatteRows.Of(side.Value), coarse.Studied.Shot).ToMatte().Rows
            select new SideLayer(side.Key, SidePlacing.On(matte, coarse.Studied.Framing, rows)),
        ];

    /// <summary>A sample of what is coloured in it, as it looks on white.</summary>
    private static IEnumerable<Vector3> ColoursOf(Matte matte)
    {
        const int Rows = 40,
            InRow = 10;
        const float LeastChroma = 10;
        return from y in Statistics.Spread(matte.Height, Rows)
            let row = matte.Rows[y]
            from n in Statistics.Spread(row.Pixels.Length, InRow)
            let pixel = row.Pixels[n]
            let colour = Vector3.Min(pixel.Foreground + Matte.Total(row.LobesOf(pixel)), Vector3.One)
            where !pixel.OnStand && (Lab.Of(colour) with { X = 0 }).Length() > LeastChroma
            select colour;
    }
}
