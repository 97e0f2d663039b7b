using CaptureRig.Imaging;
using CaptureRig.Patterns;

namespace CaptureRig.Registration;

/// <summary>What a photograph's two tags say.</summary>
/// <param name="Tag">Null if neither can be read.</param>
/// <param name="Blend">
/// The share of another frame in this one, beyond what noise explains; 1 if the two tags disagree.
/// </param>
internal readonly record struct TagReading(Tag? Tag, float Blend)
{
    /// <summary>A tenth of another frame cannot be mistaken for noise or JPEG ringing.</summary>
    private const float LeastMixed = 0.1f;

    public bool IsMixed => Blend > LeastMixed;
}

internal static class TagReader
{
    public static TagReading Read(Photograph photo, Margin margin, View view)
    {
        TagCells[] places = [.. margin.Tags.Select(box => TagCells.Sample(photo, margin, view.Warp, box))];
        if (places.FirstOrDefault(cells => cells.Reads is not null) is not { Reads: { } tag } legible)
            return default;
        if (places.Any(other => other.Reads is not null && other.Reads != tag))
            return new(tag, Blend: 1);
        // A partly covered tag says nothing about blending.
        var uncovered = places.Where(cells => cells.IsUncovered(legible.PairLight));
        return new(tag, uncovered.Select(cells => cells.BlendWith(tag.Encode())).DefaultIfEmpty().Max());
    }
}
