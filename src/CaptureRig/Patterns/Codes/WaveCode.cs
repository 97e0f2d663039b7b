using CaptureRig.Files;
using CaptureRig.Imaging;

namespace CaptureRig.Patterns.Codes;

/// <summary>Sinusoids from coarse to fine, and a picture to check the matte by.</summary>
internal sealed class WaveCode : Code
{
    /// <summary>The lobe fit holds a pixel's frequencies in buffers of this size.</summary>
    private const int MostWaves = 248;

    /// <summary>
    /// Backdrop pixels: the shortest period that can be drawn, and the shortest that is chosen by default.
    /// </summary>
    private const int ShortestPeriod = 4,
        ShortestUsualPeriod = 10;

    /// <summary>
    /// Periods of the finest wave across a large backdrop. A lens resolves them whatever the display's size.
    /// </summary>
    private const double UsualPeriods = 96;

    private const int Channels = 3;

    public override string Name => "waves";

    public override IReadOnlyList<string> Switches => ["rgb"];

    public override Recipe Complete(Recipe recipe, JsonField json)
    {
        recipe = recipe with { Waves = ReadSets(json["waves"]) };
        if (recipe.Rgb && recipe.Waves.Any(set => set.Count % Channels != 0))
            throw json["waves"]
                .Fault("must have counts that are multiples of 3 with \"rgb\", so that each channel gets its share");
        if (recipe.Finest is > 0 and < ShortestPeriod)
            throw json["finest"].Fault($"is too short a period to draw. Give at least {ShortestPeriod} pixels");
        return recipe;
    }

    /// <summary>
    /// A cosine and a sine per frequency, coarse to fine. Black and white give the mean, so no third shift is needed.
    /// </summary>
    public override IEnumerable<Pattern> Frames(Recipe recipe, Box backdrop)
    {
        double usualFinest = Math.Max(ShortestUsualPeriod, Math.Max(backdrop.Width, backdrop.Height) / UsualPeriods);
        double finest = recipe.Finest > 0 ? recipe.Finest : usualFinest;
        var sets = recipe.Waves.Select(set => set.WavesOn(backdrop, finest).ToList()).ToList();
        Vector2[] frequencies = recipe.Rgb
            ? Dealt(sets)
            : [.. sets.SelectMany(set => set).OrderBy(wave => wave.Fineness).Select(wave => wave.Frequency)];
        for (int index = 0; index < frequencies.Length; index += recipe.Rgb ? Channels : 1)
        {
            foreach (int quarter in new[] { 0, 1 })
            {
                Wave In(int channel) => new(index + channel, frequencies[index + channel], quarter);
                yield return recipe.Rgb ? new ColourWaves(In(0), In(1), In(2)) : In(0);
            }
        }
        yield return new CheckPicture(backdrop.Width);
    }

    /// <summary>
    /// Each three waves of a set share a pair of frames. Green, which cameras keep sharpest, gets the finest; and every
    /// channel gets some of each set, so that one alone can tell a place.
    /// </summary>
    private static Vector2[] Dealt(List<List<(double Fineness, Vector2 Frequency)>> sets) =>
        [
            .. sets.SelectMany(set => set.Chunk(Channels))
                .SelectMany(three => new[] { three[1].Frequency, three[2].Frequency, three[0].Frequency }),
        ];

    private static List<WaveSet> ReadSets(JsonField json)
    {
        List<WaveSet> sets = json.Items(2, MostWaves).ConvertAll(ReadSet);
        if (sets.Sum(set => set.Count) > MostWaves)
            throw json.Fault($"has more than {MostWaves} frequencies. Use fewer");
        if (!sets.Exists(set => set is { Angle: 0, From: 0 }) || !sets.Exists(set => set is { Angle: 90, From: 0 }))
            throw json.Fault("needs the angles 0 and 90, each \"from\" 0, or positions would be ambiguous. Add them");
        return sets;
    }

    private static WaveSet ReadSet(JsonField json)
    {
        json.Allow("angle", "count", "from", "to");
        return new(
            json["angle"].Number(0, 180),
            json["count"].Int(1, MostWaves),
            json["from"].Number(0, 1, 0),
            json["to"].Number(0, 1, 1)
        );
    }
}
