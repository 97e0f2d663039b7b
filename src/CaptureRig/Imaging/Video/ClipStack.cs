namespace CaptureRig.Imaging.Video;

/// <summary>
/// Clips that play together. The first that has a rate leads, and gives the result its frames. Each of the others shows
/// what it would at that moment; one without a rate goes frame by frame. All end with the shortest.
/// </summary>
internal sealed class ClipStack
{
    /// <summary>Seconds. A frame that is due within this is taken to have come, since files round their times.</summary>
    private const double Early = 0.002;

    private readonly Dictionary<Clip, ClipFrame> showing = [];
    private readonly IReadOnlyList<Clip> clips;
    private readonly Action<string> warn;

    /// <param name="clips">The nearest first.</param>
    /// <param name="warn">Told of a clip that is not shown to its end.</param>
    public ClipStack(IReadOnlyList<Clip> clips, Action<string> warn)
    {
        this.clips = clips;
        this.warn = warn;
    }

    /// <summary>The leader's frames for as long as all last, with the nearest sound.</summary>
    public Clip Together()
    {
        Clip leader = clips.FirstOrDefault(clip => clip.Playback.Rate is not null) ?? clips[0];
        Clip? heard = clips.FirstOrDefault(clip => clip.Sound is not null);
        foreach (Clip muted in clips.Where(clip => clip.Sound is not null && clip != heard))
            warn($"The result has the sound of {heard!.Path}, and not that of {muted.Path}.");
        return leader with { Frames = cancel => Play(leader, heard, cancel), Sound = heard?.Sound };
    }

    /// <summary>One clip's frame, beside the frame of <see cref="Together"/> that was last handed over.</summary>
    public ClipFrame Showing(Clip clip) => showing[clip];

    private static bool Reach(IEnumerator<ClipFrame> frames, Func<ClipFrame, bool> isPast)
    {
        while (frames.Current is null || isPast(frames.Current))
        {
            if (!frames.MoveNext())
                return false;
        }
        return true;
    }

    private IEnumerable<ClipFrame> Play(Clip leader, Clip? heard, CancellationToken cancel)
    {
        var others = clips
            .Where(clip => clip != leader)
            .ToDictionary(clip => clip, clip => clip.Frames(cancel).GetEnumerator());
        Clip? Behind(int index, double seconds) =>
            others.Keys.FirstOrDefault(clip =>
                !Reach(others[clip], own =>
                    clip.Playback.Rate is null ? own.Index < index : own.Shown.Until <= seconds + Early
                )
            );
        try
        {
            ClipFrame? last = null;
            foreach (ClipFrame frame in leader.Frames(cancel))
            {
                if (Behind(frame.Index, frame.Shown.From) is { } ended)
                {
                    warn(
                        $"{leader.Path} is longer than {ended.Path}, so the result ends after {frame.Index} of its frames."
                    );
                    yield break;
                }
                showing[leader] = last = frame;
                foreach (var (clip, frames) in others)
                    showing[clip] = frames.Current;
                yield return frame with
                {
                    ClipStart = showing[heard ?? leader].ClipStart,
                };
            }
            foreach (var (clip, frames) in others)
            {
                bool IsPast(ClipFrame own) =>
                    clip.Playback.Rate is null ? own.Index <= last!.Index : own.Shown.From < last!.Shown.Until - Early;
                if (Reach(frames, IsPast))
                    warn($"{clip.Path} is longer than {leader.Path}, and the result ends with that.");
            }
        }
        finally
        {
            foreach (IEnumerator<ClipFrame> frames in others.Values)
                frames.Dispose();
        }
    }
}
