using CaptureRig.Developing.Flaws;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Registration;

namespace CaptureRig.Developing.Measuring;

/// <summary>
/// The photographs that a study looks at, with their sharpening undone: everything else is measured through it.
/// The opening ones stay in memory, since they are also the first to be developed.
/// </summary>
internal sealed class StudySource
{
    private readonly Func<int, Registered> open;
    private readonly int atOnce;
    private readonly CancellationToken cancel;

    /// <param name="sequence">What was shown.</param>
    /// <param name="geometry">What the photographs are registered under.</param>
    /// <param name="open">Gives a frame's photograph, which this then owns.</param>
    /// <param name="atOnce">How many may be opened together.</param>
    /// <param name="cancel">Stops it.</param>
    public StudySource(
        Sequence sequence,
        Geometry geometry,
        Func<int, Registered> open,
        int atOnce,
        CancellationToken cancel
    )
    {
        Sequence = sequence;
        Geometry = geometry;
        this.open = open;
        this.atOnce = atOnce;
        this.cancel = cancel;
        Opening = new Registered[SpecimenSet.OpeningFrames];
        // The bright one first, since measuring it takes as long as opening the others.
        Cores.For(Opening.Length, n => OpenFirst(Opening.Length - 1 - n), atOnce, cancel);
        Cores.For(Opening.Length, frame => Sharpening?.Undo(Opening[frame].Photo), cancel: cancel);
    }

    public Sequence Sequence { get; }

    public Geometry Geometry { get; }

    public Registered[] Opening { get; }

    /// <summary>The frames before this one have been photographed.</summary>
    public int Taken { get; init; } = int.MaxValue;

    public Sharpening? Sharpening { get; private set; }

    public ChannelScales? Fringes { get; private set; }

    /// <summary>Told of each photograph that has been looked at: how many, and of how many.</summary>
    public IProgress<Progression>? Progress { get; init; }

    /// <summary>
    /// Hands each frame's photograph to <paramref name="look"/>, with its place in the list, from several threads.
    /// </summary>
    public void Visit(int[] frames, Action<int, Registered> look)
    {
        void One(int n)
        {
            using Registered? later = frames[n] < Opening.Length ? null : open(frames[n]);
            if (later is not null)
                Sharpening?.Undo(later.Photo);
            look(n, later ?? Opening[frames[n]]);
        }

        Cores.Tracked("Studying the camera", frames.Length, Progress, One, atOnce, cancel);
    }

    private void OpenFirst(int frame)
    {
        var (photo, view) = Opening[frame] = open(frame);
        // The black frame's margin is the first to clip under automatic exposure, so edges are taken from the bright
        // one.
        if (frame == Opening.Length - 1 && !photo.IsLinear)
            Sharpening = SharpeningFit.Measure(EdgeProfile.Read(photo, Sequence.Margin, view));
        if (frame == Sequence.BlackIndex)
            Fringes = Flaws.Fringes.Measure(photo, Sequence.Margin, view);
    }
}
