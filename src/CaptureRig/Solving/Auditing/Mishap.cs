using CaptureRig.Shots;

namespace CaptureRig.Solving.Auditing;

/// <summary>What spoilt a frame, as far as the photographs tell.</summary>
internal enum Spoiler
{
    Obstacle,
    Blur,
    Light,
}

/// <summary>Frames that the others contradict.</summary>
/// <param name="Frames">Their indices, ascending.</param>
/// <param name="Seen">How.</param>
internal sealed record Mishap(IReadOnlyList<int> Frames, Spoiler Seen)
{
    public string What =>
        Seen switch
        {
            Spoiler.Blur => "it is blurred, so the camera or the table was shaken",
            Spoiler.Light => "the light on the set is not as in the other frames: a lamp was shaded, moved or switched",
            _ => "something is in front of the patterns or the object, such as a hand, a notice or the mouse pointer",
        };

    /// <param name="shot">Gives the files' names.</param>
    /// <param name="mending">How it was put right, as a sentence; null if it could not be.</param>
    public Warning Warning(Shot shot, string? mending)
    {
        string FileOf(int frame) => shot.Exposures(frame).FirstOrDefault()?.File ?? shot.Sequence.FrameName(frame);
        string list = FrameList.Format(Frames);
        string which = Frames is [var only]
            ? $"In frame {list} ({FileOf(only)})"
            : $"In frames {list} ({FileOf(Frames[0])} to {FileOf(Frames[^1])})";
        return mending is not null
            ? new(WarningKind.Mended, $"{which}, {What}. {mending}")
            : new(
                WarningKind.Retake,
                $"{which}, {What}. Too much is lost to mend that, so the picture may be wrong. While the set stands, "
                    + $"take {(Frames.Count == 1 ? "it" : "them")} again with \"capture --retake {list}\", or photograph "
                    + $"\"patterns --only {list}\" and add that with \"import --retake {list}\"."
            );
    }
}
