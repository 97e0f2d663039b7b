using CaptureRig.Mattes;

namespace CaptureRig.Solving;

/// <summary>A solved shot.</summary>
public sealed class Solution
{
    internal Solution(Matte matte, double? selfCheck, IReadOnlyList<Warning> warnings)
    {
        Matte = matte;
        SelfCheck = selfCheck;
        TypedWarnings = warnings;
    }

    /// <summary>The environment matte.</summary>
    public Matte Matte { get; }

    /// <summary>
    /// The PSNR in decibels, over the object, with which the matte predicts a frame that it was not solved from.
    /// Null if the sequence has none.
    /// </summary>
    public double? SelfCheck { get; }

    /// <summary>
    /// How far known colours on the clear backdrop, which were kept out of every fit, came out from what was shown: the
    /// mean CIE 1976 ΔE of those most like the object's, or of all if that is more. About 2 can just be seen. Null if the sequence shows too few colours.
    /// </summary>
    public double? ColourError { get; internal init; }

    /// <summary>Whether the object stood on a table, which has been taken out of the matte.</summary>
    public bool IsTableRemoved => Matte.Notes.ContainsKey(Matte.TableNote);

    /// <summary>What the operator should know before striking the set.</summary>
    public IReadOnlyList<string> Warnings => [.. TypedWarnings.Select(warning => warning.Text)];

    /// <summary>The same, each with its kind and its name.</summary>
    public IReadOnlyList<Warning> TypedWarnings { get; }

    /// <summary>Null for a shot of one frame, which has no others to be compared with.</summary>
    internal Auditing.Findings? Findings { get; init; }

    internal IReadOnlyList<Auditing.Mishap> Mishaps => Findings?.Mishaps ?? [];
}
