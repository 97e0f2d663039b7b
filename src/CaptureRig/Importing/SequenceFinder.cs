using CaptureRig.Patterns;
using CaptureRig.Rigs;

namespace CaptureRig.Importing;

/// <summary>Tells from their tags which sequence a card's photographs are of.</summary>
internal static class SequenceFinder
{
    /// <summary>
    /// A card often holds the day's calibration too, and a false start with under this share of its frames.
    /// </summary>
    private const double Started = 0.5;

    /// <param name="source">The card, for messages.</param>
    /// <param name="tagged">Its photographs, by their sequence's number.</param>
    /// <param name="wanted">The sequence that the user named, if any.</param>
    /// <param name="isExact">Whether no other calibration will do in place of the wanted one.</param>
    /// <param name="rig">Gives the sequences that there can be.</param>
    public static Sequence Recognise(
        string source,
        ILookup<int, Exposure> tagged,
        Sequence? wanted,
        bool isExact,
        Rig rig
    )
    {
        if (wanted is not null && tagged.Contains(wanted.Number))
            return wanted;
        if (wanted?.WithoutSides() is { } plain && tagged.Contains(plain.Number))
            return plain;
        double ShareOf(Sequence sequence) => FramesIn(tagged[sequence.Number]) / (double)sequence.Count;
        List<Sequence> found = [.. Known(rig).Where(known => tagged.Contains(known.Number)).OrderByDescending(ShareOf)];
        if (found.Count == 0)
        {
            throw new CaptureRigException(
                $"{source}: its frames belong to no sequence known for {rig.File} ({rig.Stage}). "
                    + "Use the rig file that the frames were made with, and name a recipe of your own with `Sequence`."
            );
        }
        if (
            wanted is { IsForEmptyStage: true }
            && !isExact
            && found.Find(sequence => sequence.IsForEmptyStage) is { } other
        )
            return other;
        string names = string.Join(" and ", found.Select(sequence => $"\"{sequence.Name}\""));
        if (wanted is not null)
        {
            throw new CaptureRigException(
                $"{source} holds photographs of {names}, not of \"{wanted.Name}\". "
                    + "Photograph that sequence, or name the right one."
            );
        }
        List<Sequence> shoots = found.FindAll(sequence => !sequence.IsForEmptyStage && ShareOf(sequence) > Started);
        if (shoots.Count > 1)
            throw new CaptureRigException($"{source} holds several sequences: {names}. Choose one with `Sequence`.");
        return shoots.FirstOrDefault(found[0]);
    }

    /// <summary>How many different frames they show.</summary>
    public static int FramesIn(IEnumerable<Exposure> exposures) =>
        exposures.DistinctBy(exposure => exposure.Frame).Count();

    private static IEnumerable<Sequence> Known(Rig rig) =>
        Recipe
            .Names(rig.Folder)
            .Append(Recipe.UsualFor(rig))
            .Select(name => Sequence.For(rig, name))
            .SelectMany(sequence => new[] { sequence, sequence.WithoutSides() })
            .DistinctBy(sequence => sequence.Number);
}
