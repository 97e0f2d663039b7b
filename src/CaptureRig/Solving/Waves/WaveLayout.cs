using CaptureRig.Patterns;
using CaptureRig.Solving.Enlarging;

namespace CaptureRig.Solving.Waves;

/// <summary>Which frames of a sequence show which waves. Each wave has a cosine's frame, and then a sine's.</summary>
/// <param name="Frequencies">Of each wave, in radians per backdrop pixel.</param>
/// <param name="FirstFrame">The first wave's cosine.</param>
/// <param name="PerPair">The waves that share a pair of frames: one in grey, or one in each channel.</param>
internal sealed record WaveLayout(Vector2[] Frequencies, int FirstFrame, int PerPair)
{
    public bool IsColoured => PerPair > 1;

    public int FrameCount => 2 * Frequencies.Length / PerPair;

    /// <summary>The finest grey ones of those that are read only once the object is found.</summary>
    public IReadOnlyList<Witness> Witnesses =>
        [
            .. Enumerable
                .Range(0, IsColoured ? 0 : Frequencies.Length)
                .Except([.. FinestAlong(0), .. FinestAlong(1)])
                .OrderBy(wave => Frequencies[wave].Length())
                .TakeLast(Witness.Most)
                .Select(wave => new Witness(FirstFrame + CosineOf(wave), Frequencies[wave])),
        ];

    public static WaveLayout Of(Sequence sequence)
    {
        var grey = sequence.FramesOf<Wave>();
        var coloured = sequence
            .FramesOf<ColourWaves>()
            .SelectMany(
                shown => new[] { shown.Pattern.Red, shown.Pattern.Green, shown.Pattern.Blue },
                (shown, wave) => (shown.Frame, Pattern: wave)
            );
        var cosines = grey.Concat(coloured).Where(wave => wave.Pattern.Quarter == 0).ToList();
        return new([.. cosines.Select(wave => wave.Pattern.Frequency)], cosines[0].Frame, sequence.Recipe.Rgb ? 3 : 1);
    }

    /// <summary>A wave's first frame, counted from <see cref="FirstFrame"/>.</summary>
    public int CosineOf(int wave) => 2 * (wave / PerPair);

    /// <summary>The two finest waves along x or y.</summary>
    public int[] FinestAlong(int axis) =>
        [
            .. Enumerable
                .Range(0, Frequencies.Length)
                .Where(wave => Frequencies[wave][1 - axis] == 0)
                .OrderBy(wave => Frequencies[wave].Length())
                .TakeLast(2),
        ];
}
