namespace CaptureRig.Jobs;

/// <summary>
/// What every job is given. A job does all that its command does, from files to files. Bad input throws
/// <see cref="CaptureRigException"/>, whose message names options as the command line does.
/// </summary>
public abstract record JobRequest
{
    internal JobRequest() { }

    /// <summary>Told of each warning as it arises. The result lists them all.</summary>
    public Action<Warning>? Warn { get; init; }
}

/// <summary>For a job that makes a picture of a picture, or a folder of pictures of a folder.</summary>
public abstract record PictureRequest : JobRequest
{
    private protected PictureRequest() { }

    /// <summary>The result's file; or its folder, or for a clip a video.</summary>
    public required string Output { get; init; }

    /// <summary>What the results in a folder are saved as: <c>png</c>, <c>exr</c> or <c>tif</c>.</summary>
    public string Format { get; init; } = "png";

    internal string Extension => $".{Format}";
}
