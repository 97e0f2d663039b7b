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

    /// <summary>The path of a painted mask of what to remove.</summary>
    public string? Garbage { get; init; }
}
