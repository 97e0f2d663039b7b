namespace CaptureRig.Keying;

/// <summary>How to triangulate.</summary>
public sealed record TriangulateOptions
{
    /// <summary>
    /// Leaves out shadows that the subject casts on the backing. By default they are kept, as translucent black.
    /// </summary>
    public bool DropShadows { get; init; }

    /// <summary>Keeps every alpha as measured. By default, what only reflects the backings' light is made opaque.</summary>
    public bool IsExact { get; init; }

    /// <summary>Whether the spill will be a layer of its own, so that it needs no warning.</summary>
    internal bool SpillIsApart { get; init; }

    /// <summary>The path of a painted mask of what to remove.</summary>
    public string? Garbage { get; init; }
}
