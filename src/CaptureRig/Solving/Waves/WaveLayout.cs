using CaptureRig.Patterns;
using CaptureRig.Solving.Enlarging;

namespace CaptureRig.Solving.Waves;

/// <summary>Which frames of a sequence show which waves. Each wave has a cosine's frame, and then a sine's.</summary>
/// <param name="Frequencies">Of each wave, in radians per backdrop pixel.</param>
/// <param name="Cosines">The first frame of each pair.</param>
/// <param name="PerPair">The waves that share a pair of frames: one in grey, or one in each channel.</param>
internal sealed record WaveLayout(Vector2[] Frequencies, int[] Cosines, int PerPair)
{
    /// <summary>Of so many waves, one may be left out. Those that remain still tell every place apart.</summary>
    private const int WavesPerSpare = 7;

    public bool IsColoured => PerPair > 1;

    /// <summary>Their indices in the sequence: each pair's cosine, and then its sine.</summary>
    public int[] Frames => [.. Cosines.SelectMany(cosine => new[] { cosine, cosine + 1 })];

    /// <summary>Those of the two finest waves along each axis.</summary>
    public int[] FinestFrames =>
        [
            .. FinestAlong(0)
                .Concat(FinestAlong(1))
                .Select(CosineOf)
                .SelectMany(place => new[] { FrameOf(place), FrameOf(place + 1) })
                .Distinct(),
        ];

    /// <summary>The finest grey ones of those that are read only once the object is found.</summary>
    public IReadOnlyList<Witness> Witnesses =>
        [
            .. Enumerable
                .Range(0, IsColoured ? 0 : Frequencies.Length)
                .Except([.. FinestAlong(0), .. FinestAlong(1)])
                .OrderBy(wave => Frequencies[wave].Length())
                .TakeLast(Witness.Most)
                .Select(wave => new Witness(Cosines[wave], Frequencies[wave])),
        ];

    /// <param name="sequence">What was shown.</param>
    /// <param name="omitted">Frames whose waves are left out.</param>
    public static WaveLayout Of(Sequence sequence, IReadOnlySet<int> omitted)
    {
        var grey = sequence.FramesOf<Wave>();
        var coloured = sequence
            .FramesOf<ColourWaves>()
            .SelectMany(
                shown => new[] { shown.Pattern.Red, shown.Pattern.Green, shown.Pattern.Blue },
                (shown, wave) => (shown.Frame, Pattern: wave)
            );
        var cosines = grey.Concat(coloured)
            .Where(wave => wave.Pattern.Quarter == 0 && !omitted.Overlaps([wave.Frame, wave.Frame + 1]))
            .ToList();
        return new(
            [.. cosines.Select(wave => wave.Pattern.Frequency)],
            [.. cosines.Select(wave => wave.Frame).Distinct()],
            sequence.Recipe.Rgb ? 3 : 1
        );
    }

    /// <summary>Whether it has enough left of a whole layout.</summary>
    public bool CanStandFor(WaveLayout whole) =>
        whole.Frequencies.Length - Frequencies.Length <= whole.Frequencies.Length / WavesPerSpare
        && FinestAlong(0).Length == whole.FinestAlong(0).Length
        && FinestAlong(1).Length == whole.FinestAlong(1).Length;

    /// <summary>The place of a wave's first frame among this layout's frames.</summary>
    public int CosineOf(int wave) => 2 * (wave / PerPair);

    /// <summary>The index in the sequence of one of this layout's frames.</summary>
    public int FrameOf(int place) => Cosines[place / 2] + place % 2;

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
