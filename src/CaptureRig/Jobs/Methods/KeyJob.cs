using CaptureRig.Keying;

namespace CaptureRig.Jobs;

/// <summary>What to cut out of one photograph, of each in a folder, or of a clip.</summary>
public sealed record PullRequest : PictureRequest
{
    /// <summary>A photograph, a folder of them, or a video.</summary>
    public required string Input { get; init; }

    /// <summary>A painted trimap; or a folder of them, by name.</summary>
    public string? Trimap { get; init; }

    /// <summary>The background alone; or a folder of them, by name.</summary>
    public string? Plate { get; init; }

    /// <summary>A folder of trimaps for a few frames, to be carried through a clip.</summary>
    public string? Keyframes { get; init; }

    /// <summary>Whether the clip's backing changes on every frame.</summary>
    public bool Alternating { get; init; }

    /// <summary>The method and its controls. The files above take the place of its trimap and its plate.</summary>
    public PullOptions Options { get; init; } = new();

    /// <summary>Whether the cutout may say where the photograph was taken.</summary>
    public bool KeepLocation { get; init; }
}

/// <summary>A subject before several backings, or one that crosses a varied backing.</summary>
public sealed record TriangulateRequest : PictureRequest
{
    /// <summary>The subject before each backing; or folders of subjects, by name.</summary>
    public IReadOnlyList<string> Photos { get; init; } = [];

    /// <summary>For each, a photograph of the backing alone, or its colour.</summary>
    public required IReadOnlyList<string> Backings { get; init; }

    /// <summary>In place of photographs: a clip in which a rigid object crosses the one backing.</summary>
    public string? Moving { get; init; }

    /// <summary>What to leave out.</summary>
    public TriangulateOptions Options { get; init; } = new();

    /// <summary>Whether each channel gets its own alpha. The result is then a matte.</summary>
    public bool PerChannel { get; init; }

    /// <summary>A picture to write, of where the backings agreed, so that alpha was filled in.</summary>
    public string? Flags { get; init; }

    /// <summary>A picture to write, of the backings' light on the subject. The cutout is then without it.</summary>
    public string? SpillLayer { get; init; }

    /// <summary>That layer's linear colour. By default the first backing's.</summary>
    public Vector3? SpillColour { get; init; }

    /// <summary>For that layer: white where the subject is opaque.</summary>
    public string? Trimap { get; init; }

    /// <summary>Whether the cutout may say where the photographs were taken.</summary>
    public bool KeepLocation { get; init; }
}

/// <summary>Makes cutouts from ordinary photographs and clips, as <c>pull</c> and <c>triangulate</c> do.</summary>
public static class KeyJob
{
    /// <summary>Cuts a subject out by its screen, a trimap or a clean plate.</summary>
    public static FilesResult Pull(
        PullRequest request,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    ) => new PullRun(request, new(request, progress, cancel)).Run();

    /// <summary>Cuts a still subject out exactly, from two or more backings.</summary>
    public static FilesResult Triangulate(
        TriangulateRequest request,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    ) => new TriangulateRun(request, new(request, progress, cancel)).Run();
}
