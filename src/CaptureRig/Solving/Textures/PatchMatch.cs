using CaptureRig.Numerics;

namespace CaptureRig.Solving.Textures;

/// <summary>Where a small patch of the photograph looks: an affine map into the empty stage's picture.</summary>
/// <param name="Source">Of the patch's middle.</param>
/// <param name="Across">How far the source moves for a pixel to the right.</param>
/// <param name="Down">And for a pixel down.</param>
internal readonly record struct Affine(Vector2 Source, Vector2 Across, Vector2 Down)
{
    /// <summary>The covariance, at the source, of a unit blur of the photograph.</summary>
    public Symmetric2 Spread => default(Symmetric2).Plus(Across, 1).Plus(Down, 1);

    public static Affine Straight(Vector2 at) => new(at, Vector2.UnitX, Vector2.UnitY);

    public Vector2 SourceAt(Vector2 offset) => Source + offset.X * Across + offset.Y * Down;

    /// <summary>The same map, about another middle.</summary>
    public Affine MovedBy(Vector2 offset) => this with { Source = SourceAt(offset) };

    /// <summary>Whether this and the map of a patch at an offset agree halfway between them.</summary>
    public bool Meets(Affine other, Vector2 offset, float slack) =>
        Vector2.Distance(SourceAt(offset / 2), other.SourceAt(-offset / 2)) < slack * (2 + MathF.Sqrt(Spread.Trace));
}

/// <summary>A map, and how well it explains its patch.</summary>
/// <param name="Map">The map.</param>
/// <param name="Gain">The share of the texture's light that comes through.</param>
/// <param name="Veil">The white light that is added.</param>
/// <param name="Cost">What is left, as a share of the patch's own contrast; and a little more for an unlikely map.</param>
internal readonly record struct PatchMatch(Affine Map, float Gain, float Veil, float Cost)
{
    /// <summary>What stands for a match that was dropped. Any other is better.</summary>
    public static PatchMatch Lost => new(default, 0, 0, float.MaxValue);
}
