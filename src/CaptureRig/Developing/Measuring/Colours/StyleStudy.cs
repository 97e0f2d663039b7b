using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Rigs;

namespace CaptureRig.Developing.Measuring.Colours;

/// <summary>
/// Measures the picture style's colour from the charts, or from what colours other frames have; and then checks it.
/// </summary>
internal sealed class StyleStudy(SpecimenSet set, ColourStudy colours, Gamut? gamut)
{
    /// <summary>Greys hold the table to the tone curve. So many from a photograph are enough for that.</summary>
    private const int MostGreys = 120;

    /// <summary>The charts serve if so many of their coloured squares are clear, and this share of those unclipped.</summary>
    private const int FewestSquares = 120;
    private const float LeastUnclipped = 0.5f;

    /// <summary>Of the strongest channel. A weaker one may have been cut off at black, by a vivid style or a wide monitor.</summary>
    private const float CutOff = 0.002f;

    /// <summary>How many times less sure a colour is that may be cut off.</summary>
    private const float CutOffDoubt = 4;

    /// <summary>ΔE. A plain camera before a monitor of the right gamut misses by less.</summary>
    private const float PlainError = 1.5f;

    private readonly Matrix4x4 toSrgb = gamut?.ToSrgb ?? Matrix4x4.Identity;

    /// <param name="set">The photographs.</param>
    /// <param name="colours">Their clear spots.</param>
    /// <param name="known">A calibration's responses, if there are any.</param>
    public static (Photometry Photometry, ColourCheck Check, Gamut? Gamut) Measure(
        SpecimenSet set,
        ColourStudy colours,
        Photometry? known
    )
    {
        Photometry plain = colours.Responses(known);
        var study = new StyleStudy(set, colours, set.Sequence.Gamut);
        List<Seen> seen = study.Look(plain);
        Gamut? gamut = set.Sequence.Gamut ?? (set.Look.IsLinear ? null : WideGamutIn(Usable(seen), plain));
        study = new(set, colours, gamut);
        var (photometry, check) = study.Measure(seen.FindAll(study.CanBeRecorded), plain, known);
        return (photometry, check, gamut);
    }

    /// <summary>
    /// A wide gamut that a plain camera has recorded just as it is; no picture style is so like one. Null if none.
    /// </summary>
    private static Gamut? WideGamutIn(List<Swatch> swatches, Photometry plain)
    {
        bool Explains(Gamut wide)
        {
            Matrix4x4 toSrgb = wide.ToSrgb;
            List<Swatch> inside = swatches.FindAll(swatch =>
                !swatch.IsGrey && Vector3.Transform(swatch.Shown, toSrgb).Smallest() >= 0
            );
            float? ErrorOf(Matrix4x4 crosstalk) =>
                ColourFit.Error(inside, plain with { Crosstalk = crosstalk, Table = null }, toSrgb);
            return inside.Count >= ColourFit.FewestSwatches
                && ErrorOf(toSrgb) < Math.Min(PlainError, ErrorOf(Matrix4x4.Identity)!.Value / 3);
        }

        return Array.Find([Gamut.P3, Gamut.AdobeRgb], Explains);
    }

    /// <param name="seen">The swatches, under <paramref name="plain"/>.</param>
    /// <param name="plain">The curves, with the colour that the margin or a calibration gives.</param>
    /// <param name="known">The calibration's responses.</param>
    private (Photometry Photometry, ColourCheck Check) Measure(List<Seen> seen, Photometry plain, Photometry? known)
    {
        Charts charts = Judge(seen);
        bool startsAfresh = charts == Charts.Measured && known?.Table is null;
        Photometry Fit(List<Swatch> swatches)
        {
            Photometry start = startsAfresh
                ? ColourFit.WithMatrix(plain, swatches) with
                {
                    IsFromCharts = true,
                }
                : plain;
            // A RAW file is linear in its sensor's channels already; and a few pale colours add nothing to charts.
            bool isSettled = set.Look.IsLinear || (start.IsFromCharts && charts != Charts.Measured);
            return isSettled ? start : ColourFit.WithTable(start, swatches, toSrgb);
        }

        Photometry photometry = Fit(Usable(seen));
        seen = photometry.Table == plain.Table ? seen : Look(photometry).FindAll(CanBeRecorded);
        return (photometry, Check(seen, charts, photometry, known?.IsFromCharts == true ? plain : null));
    }

    private ColourCheck Check(List<Seen> seen, Charts charts, Photometry photometry, Photometry? calibrated)
    {
        const int FewestChecked = ColourFit.FewestSwatches / Swatch.Folds;
        List<Swatch> unused = Usable(seen).FindAll(swatch => swatch is { Use: SwatchUse.Checking, IsGrey: false });
        float? ErrorOf(Photometry? tried) =>
            tried is null || unused.Count < FewestChecked ? null : ColourFit.Error(unused, tried, toSrgb);
        Photometry byMatrix = photometry with { Table = null };
        List<Swatch> even = Usable(seen.FindAll(one => one.Pattern is Solid));
        var whites = even.Where(swatch => swatch.IsGrey && swatch.Shown.Y > 0.5f);
        return new(ErrorOf(photometry), ErrorOf(byMatrix), charts, colours.White)
        {
            Calibrated = ErrorOf(calibrated),
            Misses = [.. ColourFit.Misses(unused, photometry, toSrgb)],
            Scatter = ColourFit.Error(whites, byMatrix, toSrgb) ?? 0,
            Primaries = ColourFit.Error(even.Where(swatch => !swatch.IsGrey), byMatrix, toSrgb) ?? 0,
            OffScale = Squares(seen)
                .Select(square => square.IsWhole && !square.IsCutOff ? 0 : 1f)
                .DefaultIfEmpty()
                .Average(),
        };
    }

    private static List<Swatch> Usable(List<Seen> seen) =>
        [.. seen.Where(one => one.IsWhole).Select(one => one.Swatch)];

    private static List<Seen> Squares(List<Seen> seen) =>
        seen.FindAll(one => one.Pattern is Chart && !one.Swatch.IsGrey);

    private Charts Judge(List<Seen> seen)
    {
        if (!set.Specimens.Any(specimen => set.Sequence.Patterns[specimen.Frame] is Chart))
            return Charts.None;
        List<Seen> squares = Squares(seen);
        return squares.Count < FewestSquares ? Charts.Hidden
            : squares.Count(square => square.IsWhole) < LeastUnclipped * squares.Count ? Charts.Clipped
            : Charts.Measured;
    }

    private List<Seen> Look(Photometry photometry)
    {
        var each = new List<Seen>[set.Specimens.Length];
        Cores.For(each.Length, photograph => each[photograph] = LookAt(photograph, photometry));
        return [.. each.SelectMany(seen => seen)];
    }

    private List<Seen> LookAt(int photograph, Photometry photometry)
    {
        Pattern pattern = set.Sequence.Patterns[set.Specimens[photograph].Frame];
        // The dark frame's gain is the least sure; and patterns of fine detail are for other things.
        if (pattern is not (Solid or Chart or CheckPicture))
            return [];
        Seen Describe(Spot spot, Reading reading, Swatch swatch)
        {
            bool isCutOff = reading.Seen.Light.Smallest() < CutOff * reading.Seen.Light.Largest();
            bool isOnPicture = spot.Patch is null && pattern is not Solid;
            Swatch described = swatch with
            {
                IsGrey = reading.Shown.IsGrey,
                Doubt = isCutOff ? CutOffDoubt : 1,
                Use = isOnPicture ? Swatch.UseOf(spot.Group + photograph) : SwatchUse.Fitting,
            };
            return new(described, reading.Seen.IsWhole, isCutOff, spot.Patch ?? pattern);
        }

        var kinds = colours
            .Swatches(photograph, photometry)
            .Where(found => !found.Spot.IsOnHalftone(pattern, set.Sequence.Stage.Backdrop))
            .Select(found => Describe(found.Spot, found.Reading, found.Swatch))
            .ToLookup(seen => seen.Swatch.IsGrey || (pattern is Solid));
        List<Seen> alike = [.. kinds[true]];
        return [.. kinds[false], .. Statistics.Spread(alike.Count, MostGreys).Select(n => alike[n])];
    }

    /// <summary>A camera's own pictures are sRGB, and cut off what a wide monitor shows beyond that.</summary>
    private bool CanBeRecorded(Seen one) =>
        set.Look.IsLinear || Vector3.Transform(one.Swatch.Shown, toSrgb).Smallest() >= 0;

    private sealed record Seen(Swatch Swatch, bool IsWhole, bool IsCutOff, Pattern Pattern);
}
