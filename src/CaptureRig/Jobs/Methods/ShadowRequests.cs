namespace CaptureRig.Jobs;

/// <summary>A scene whose shadow is to be taken.</summary>
public sealed record ShadowPullRequest : PictureRequest
{
    /// <summary>A picture with the shadow, a folder of them, or a video.</summary>
    public required string Scene { get; init; }

    /// <summary>The scene in full light. By default, a clip's pixels at their brightest.</summary>
    public string? Lit { get; init; }

    /// <summary>The scene wholly in shadow. By default, a clip's pixels at their darkest.</summary>
    public string? Shadowed { get; init; }
}

/// <summary>Two sweeps of a stick's shadow, as videos or folders of frames.</summary>
public sealed record ShadowScanRequest : JobRequest
{
    /// <summary>One sweep.</summary>
    public required string First { get; init; }

    /// <summary>The other, with the stick turned by about a right angle.</summary>
    public required string Second { get; init; }

    /// <summary>A mask that is white on flat ground.</summary>
    public required string Plane { get; init; }

    /// <summary>The scan's OpenEXR file.</summary>
    public required string Output { get; init; }
}

/// <summary>A shadow, and the scene that it is to fall on.</summary>
public sealed record ShadowCastRequest : PictureRequest
{
    /// <summary>The shadow's matte, or a folder of them.</summary>
    public required string Matte { get; init; }

    /// <summary>The scene in full light.</summary>
    public required string Lit { get; init; }

    /// <summary>The scene wholly in shadow.</summary>
    public required string Shadowed { get; init; }

    /// <summary>The scene's scan, which bends the shadow over its shapes.</summary>
    public string? Scan { get; init; }
}

/// <summary>A rendered object, to be put into a photograph with its shadows.</summary>
public sealed record DifferentialRequest : PictureRequest
{
    /// <summary>The object rendered alone, with alpha; or a folder of them.</summary>
    public required string Subject { get; init; }

    /// <summary>A stand-in for the scene, rendered alone.</summary>
    public required string Proxy { get; init; }

    /// <summary>Both, rendered together.</summary>
    public required string Together { get; init; }

    /// <summary>The real scene.</summary>
    public required string Photo { get; init; }
}
