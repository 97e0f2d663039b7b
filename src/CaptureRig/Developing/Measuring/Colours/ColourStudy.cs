using CaptureRig.Developing.Flaws;
using CaptureRig.Developing.Metering;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;

namespace CaptureRig.Developing.Measuring.Colours;

/// <summary>The fit works on brightness alone. This reads the same spots in colour, once that fit is done.</summary>
internal sealed class ColourStudy
{
    private readonly SpecimenSet set;
    private readonly LightModel model;
    private readonly ToneCurve camera;
    private readonly LocalTone? tone;
    private readonly Glare? glare;
    private readonly float[] monitor;

    /// <summary>
    /// For each photograph and spot, the light without stray light and at a gain of 1; null if clipped or out of view.
    /// </summary>
    private readonly Vector3?[][] lights;

    /// <summary>The screen's black, and how far each photograph's is from it.</summary>
    private readonly float usualBlack;

    private readonly float[] blackChanges;
    private readonly BandPattern?[] bands;

    /// <summary>By their places among the set's spots.</summary>
    private readonly Dictionary<int, ClearSpot> clear;

    /// <summary>The median strip's white, which is the unit of all that is developed.</summary>
    private readonly Vector3 unit;

    public ColourStudy(SpecimenSet set, LightFit fit, int[] trusted, ToneCurve camera, LocalTone? tone, Glare? glare)
    {
        this.set = set;
        this.camera = camera;
        this.tone = tone;
        this.glare = glare;
        model = fit.Model;
        monitor = set.Monitor.Curve(fit.Model.MonitorWeights);
        lights = new Vector3?[set.Specimens.Length][];
        Cores.For(lights.Length, photograph => lights[photograph] = LightsOf(photograph));
        float[] blacks = [.. Enumerable.Range(0, lights.Length).Select(fit.Model.BlackOf)];
        // The dark frame is the first, and its gain is the least sure.
        usualBlack = blacks[1..].Average();
        blackChanges = Array.ConvertAll(blacks, black => black - usualBlack);
        bands = [.. Enumerable.Range(0, lights.Length).Select(fit.Model.BandsOf)];
        clear = FindClear(fit, trusted);
        unit = clear.Values.Where(spot => spot.Spot.Patch is not null).Select(spot => spot.White).Median();
        if (!(unit.Smallest() > 0))
            throw FirstLook.Covered(set.Look.Name);
    }

    public IReadOnlyList<ClearSpot> ClearSpots =>
        [.. clear.Values.Select(spot => spot with { White = spot.White / unit, Black = spot.Black / unit })];

    /// <summary>The brightness of each of the room's spots that is whole in every photograph.</summary>
    public Dictionary<Spot, float[]> RoomLights()
    {
        float[] Of(int n) =>
            [.. lights.Select(photograph => (photograph[set.Spots.Length + n] / unit)?.Mean()).OfType<float>()];
        var spots = set.Look.RoomSpots.Select((spot, n) => KeyValuePair.Create(spot, Of(n)));
        return spots.Where(spot => spot.Value.Length == lights.Length).DistinctBy(spot => spot.Key).ToDictionary();
    }

    /// <summary>The monitor's white, in the camera's channels.</summary>
    public Vector3 White => unit;

    /// <summary>The curves, and the crosstalk that the margin's three colours show.</summary>
    /// <param name="known">A calibration's, whose whole frames told more of colour than the margin can.</param>
    public Photometry Responses(Photometry? known)
    {
        bool keepColour = known is not null;
        Vector3 gammas = keepColour ? default : ChannelGammas();
        Vector3 Emitted(int code)
        {
            Vector3 guessed = set.Guess.Monitor[code];
            Vector3 tint = guessed.Mean() > 0 ? guessed / guessed.Mean() : Vector3.One;
            return code == 0 ? default : monitor[code] * tint * Vector3.Exp(gammas * MathF.Log(code / 255f));
        }

        Vector3[] emitted = [.. Enumerable.Range(0, 256).Select(Emitted)];
        return known is null ? new(camera, emitted, Crosstalk()) : known with { Camera = camera, Monitor = emitted };
    }

    /// <summary>Every clear spot of one photograph that is in view, with what was read there.</summary>
    public IEnumerable<(Spot Spot, Reading Reading, Swatch Swatch)> Swatches(int photograph, Photometry photometry)
    {
        Specimen specimen = set.Specimens[photograph];
        var stray = StrayLight.In(specimen.Overview, photometry, tone, glare);
        var shown = new ShownFrame(set.Sequence.Patterns[specimen.Frame], set.Sequence.Stage, photometry);
        Vector3 gain = model.GainOf(photograph) * TintOf(photograph);
        foreach (var (index, spot) in clear.Where(spot => !IsTinted(spot.Key)))
        {
            if (specimen.Readings[index] is not { } reading)
                continue;
            Stray there = stray.At(reading.Seen.Photo);
            float band = bands[photograph]?.At(reading.Seen.Photo, reading.Seen.Sigma) ?? 1;
            Vector3 black = spot.Black + spot.White * blackChanges[photograph];
            Vector3 white = gain * spot.White * band;
            Vector3 light = there.Unmapped(reading.LightUnder(model.CameraWeights));
            var swatch = new Swatch(
                light,
                new Vector3(there.Regained) / white,
                -(there.Veil + gain * black) / white,
                shown.At(spot.Spot).Light
            );
            yield return (spot.Spot, reading, swatch);
        }
    }

    /// <summary>A photograph's white balance against the others', from its lit greys.</summary>
    private Vector3 TintOf(int photograph)
    {
        const float WellLit = 0.2f;
        Vector3 tint = clear
            .Where(spot => set.Specimens[photograph].Readings[spot.Key]?.Shown is { IsGrey: true, Light.Y: > WellLit })
            .Select(spot => lights[photograph][spot.Key] / spot.Value.White)
            .OfType<Vector3>()
            .Select(share => share / share.Mean())
            .Median();
        return tint.Smallest() > 0 ? tint : Vector3.One;
    }

    /// <summary>Whether a spot sees the screen through a flat pane of coloured glass.</summary>
    private bool IsTinted(int spot)
    {
        const int Bright = StudySource.OpeningFrames - 1;
        const float MostTint = 0.08f;
        if (set.Specimens[Bright].Readings[spot]?.Shown is not { IsGrey: true, Light.Y: > 0.5f })
            return false;
        return lights[Bright][spot] / clear[spot].White is { } share
            && share.Largest() - share.Smallest() > MostTint * share.Mean();
    }

    private Vector3?[] LightsOf(int photograph)
    {
        Specimen specimen = set.Specimens[photograph];
        var plain = new Restoration(
            table: null,
            StrayLight.In(specimen.Overview, Photometry.Usual(camera), tone, glare)
        );
        Vector3? LightOf(Reading? reading)
        {
            if (reading is not { Seen.IsWhole: true })
                return null;
            Vector3 light = reading.LightUnder(model.CameraWeights);
            return plain.Apply(light, reading.Seen.Photo) / model.GainOf(photograph);
        }

        return [.. specimen.Readings.Select(LightOf)];
    }

    /// <summary>
    /// Each trusted spot's brightness from the fit, in the colours that the screen's white and black have.
    /// </summary>
    private Dictionary<int, ClearSpot> FindClear(LightFit fit, int[] trusted)
    {
        const float Bright = 0.5f;
        IEnumerable<Vector3> Showing(Func<float, bool> level) =>
            from photograph in Enumerable.Range(0, lights.Length)
            from spot in trusted
            where lights[photograph][spot] is not null
            where set.Specimens[photograph].Readings[spot]!.Shown is { IsGrey: true } shown && level(shown.Light.Mean())
            select lights[photograph][spot]!.Value / fit.Model.Plate[spot];

        Vector3 black = Showing(level => level == 0).Median();
        Vector3 whiteTint = Showing(level => level > Bright)
            .Select(light => (light - black) / (light - black).Mean())
            .Median();
        ClearSpot Describe(int spot)
        {
            GroupOffset offset = fit.Offsets[set.Spots[spot].Group];
            Vector3 ownBlack = black + whiteTint * (usualBlack + offset.Black - black.Mean());
            return new(
                set.Spots[spot],
                fit.Model.Plate[spot] * (1 + offset.Level) * whiteTint,
                fit.Model.Plate[spot] * ownBlack
            );
        }

        return trusted.ToDictionary(spot => spot, Describe);
    }

    /// <summary>Every reading of an even colour, with its light from 0 at black to 1 at white.</summary>
    private IEnumerable<(Rgb8 Colour, Vector3 Share)> Solids() =>
        from photograph in Enumerable.Range(0, lights.Length)
        let specimen = set.Specimens[photograph]
        where specimen.Frame != Sequence.DarkIndex
        from spot in clear
        let solid = (spot.Value.Spot.Patch ?? set.Sequence.Patterns[specimen.Frame]) as Solid
        let light = lights[photograph][spot.Key]
        where solid is not null && light is not null
        let share = (light.GetValueOrDefault() - spot.Value.Black) / spot.Value.White
            - new Vector3(blackChanges[photograph])
        select (
            solid.Colour,
            share
                / (
                    bands[photograph]
                        ?.At(specimen.Readings[spot.Key]!.Seen.Photo, specimen.Readings[spot.Key]!.Seen.Sigma) ?? 1
                )
        );

    /// <summary>What each channel's gamma has more than their mean.</summary>
    private Vector3 ChannelGammas() =>
        Solids()
            .Where(solid => solid.Colour is { IsGrey: true, R: >= 96 and <= 192 } && solid.Share.Smallest() > 0)
            .Select(solid => Vector3.Log(solid.Share / solid.Share.Mean()) / MathF.Log(solid.Colour.R / 255f))
            .Median();

    private Matrix4x4 Crosstalk()
    {
        var shares = Solids().ToLookup(solid => solid.Colour, solid => solid.Share);
        Vector3 Primary(Rgb8 colour) => shares.Contains(colour) ? shares[colour].Median() : colour.Linear;
        Vector3 red = Primary(new(255, 0, 0));
        Vector3 green = Primary(new(0, 255, 0));
        Vector3 blue = Primary(new(0, 0, 255));
        Vector3 white = red + green + blue;
        Matrix4x4 crosstalk = ColourMatrix.FromRows(red / white, green / white, blue / white);
        return crosstalk.GetDeterminant() > ColourFit.LeastSeparation ? crosstalk : Matrix4x4.Identity;
    }
}
