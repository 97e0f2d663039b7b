namespace CaptureRig.Solving.Auditing;

/// <summary>Where a shot's waves disagree with each other. There are twice as many as a pixel has unknowns.</summary>
/// <param name="OnObject">Frames in which a part of the object is not what its lobes predict.</param>
/// <param name="OnClear">Frames in which something lies on pixels that the others show to be clear.</param>
/// <param name="Clear">Those pixels.</param>
/// <param name="IsSure">Whether no glass could do the same.</param>
internal sealed record Contradictions(
    IReadOnlyList<int> OnObject,
    IReadOnlyList<int> OnClear,
    IReadOnlyList<int> Clear,
    bool IsSure
)
{
    public static Contradictions None { get; } = new([], [], [], IsSure: true);

    /// <summary>Without what may be a lens, unless an obstacle was seen in those frames anyway.</summary>
    public Contradictions SureGiven(IReadOnlyList<int> hidden) =>
        IsSure || 2 * OnClear.Intersect(hidden).Count() > OnClear.Count ? this : this with { OnClear = [], Clear = [] };
}
