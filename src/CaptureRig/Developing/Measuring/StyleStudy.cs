using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;

namespace CaptureRig.Developing.Measuring;

/// <summary>
/// Measures the picture style's colour from the charts, or from what colours other frames have; and then checks it.
/// </summary>
internal sealed class StyleStudy(SpecimenSet set, ColourStudy colours)
{
    /// <summary>Of every so many spots, one is kept for choosing and one for checking.</summary>
    private const int Folds = 6;

    /// <summary>Greys hold the table to the tone curve. So many from a photograph are enough for that.</summary>
    private const int MostGreys = 120;

    /// <summary>The charts serve if so many of their coloured squares are clear, and this share of those unclipped.</summary>
    private const int FewestSquares = 120;
    private const float LeastUnclipped = 0.5f;

    /// <summary>Of the strongest channel. A weaker one may have been cut off at black, by a vivid style or a wide monitor.</summary>
    private const float CutOff = 0.002f;

    /// <summary>How many times less sure a colour is that may be cut off, and one that is not even.</summary>
    private const float CutOffDoubt = 4,
        UnevenDoubt = 2;

    /// <param name="plain">The curves, with the colour that the margin or a calibration gives.</param>
    /// <param name="known">The calibration's responses, if there are any.</param>
    public (Photometry Photometry, ColourCheck Check) Measure(Photometry plain, Photometry? known)
    {
        List<Seen> seen = Look(plain);
        Charts charts = Judge(seen);
        bool startsAfresh = charts == Charts.Measured && known?.Table is null;
        Photometry Fit(List<Swatch> swatches)
        {
            Photometry start = startsAfresh ? ColourFit.WithMatrix(plain, swatches) with { IsFromCharts = true } : plain;
            // A RAW file is linear in its sensor's channels already.
            return set.Look.IsLinear ? start : ColourFit.WithTable(start, swatches);
        }

        Photometry photometry = Fit(Usable(seen));
        List<Swatch> swatches = Usable(photometry.Table == plain.Table ? seen : Look(photometry));
        bool canBeChecked = swatches.Count(swatch => !swatch.IsGrey) >= ColourFit.FewestSwatches;
        float? ErrorOf(Photometry tried) => canBeChecked ? ColourFit.Error(swatches, SwatchUse.Checking, tried) : null;
        var check = new ColourCheck(ErrorOf(photometry), ErrorOf(photometry with { Table = null }), charts, colours.White)
        {
            Calibrated = known?.IsFromCharts == true ? ErrorOf(plain) : null,
        };
        return (photometry, check);
    }

    private static List<Swatch> Usable(List<Seen> seen) =>
        [.. seen.Where(one => one.IsWhole).Select(one => one.Swatch)];

    private Charts Judge(List<Seen> seen)
    {
        if (!set.Specimens.Any(specimen => set.Sequence.Patterns[specimen.Frame] is Chart))
            return Charts.None;
        List<Seen> squares = seen.FindAll(one => one.IsOnChart && !one.Swatch.IsGrey);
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
                Doubt = (isCutOff ? CutOffDoubt : 1) * (isOnPicture && pattern is CheckPicture ? UnevenDoubt : 1),
                Use = isOnPicture ? UseOf(spot.Group + photograph) : SwatchUse.Fitting,
            };
            return new(described, reading.Seen.IsWhole, isOnPicture && pattern is Chart);
        }

        var kinds = colours
            .Swatches(photograph, photometry)
            .Where(found => !found.Spot.IsOnHalftone(pattern, set.Sequence.Stage.Backdrop))
            .Select(found => Describe(found.Spot, found.Reading, found.Swatch))
            .ToLookup(seen => seen.Swatch.IsGrey || (pattern is Solid));
        List<Seen> alike = [.. kinds[true]];
        return [.. kinds[false], .. Statistics.Spread(alike.Count, MostGreys).Select(n => alike[n])];
    }

    private static SwatchUse UseOf(int number) =>
        (number % Folds) switch
        {
            0 => SwatchUse.Checking,
            1 => SwatchUse.Choosing,
            _ => SwatchUse.Fitting,
        };

    private sealed record Seen(Swatch Swatch, bool IsWhole, bool IsOnChart);
}
