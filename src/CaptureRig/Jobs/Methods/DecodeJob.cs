using CaptureRig.Decoding;
using CaptureRig.Files;
using CaptureRig.Shots;
using static System.FormattableString;

namespace CaptureRig.Jobs;

/// <summary>Another rig's photographs of stripes or sinusoids.</summary>
public sealed record DecodeRequest : JobRequest
{
    /// <summary>Their folder.</summary>
    public required string Photos { get; init; }

    /// <summary>A folder of the frames as they were shown.</summary>
    public string? Patterns { get; init; }

    /// <summary>In place of those, for OpenCV's Gray code: the projector's size.</summary>
    public (int Width, int Height)? Size { get; init; }

    /// <summary>The map: a <c>.flo</c> or an <c>.exr</c> file.</summary>
    public required string Output { get; init; }
}

/// <summary>A map from each pixel of the photographs to its display pixel.</summary>
public sealed record DecodeResult : JobResult
{
    internal DecodeResult() { }

    /// <summary>Pixels across.</summary>
    public int Width { get; internal init; }

    /// <summary>Pixels down.</summary>
    public int Height { get; internal init; }

    /// <summary>The share of them that are lit and decoded.</summary>
    public double Decoded { get; internal init; }
}

/// <summary>Decodes photographs that have no markers, as <c>decode</c> does.</summary>
public static class DecodeJob
{
    /// <summary>Decodes them, and writes the map.</summary>
    public static DecodeResult Run(
        DecodeRequest request,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        var journal = new Journal(request, progress, cancel);
        string[] folders = [.. new[] { request.Photos, request.Patterns }.OfType<string>()];
        string[] inputs = [.. folders.SelectMany(GreyStack.PicturesIn)];
        SourceMap.CheckName(OutputGuard.Check(request.Output, inputs));
        foreach (string other in folders.SelectMany(folder => InputFile.List(folder)).Except(inputs))
            journal.Skip($"Skipped {other}: not a picture.");
        SourceMap map = Decode(request, journal);
        map.Save(request.Output);
        foreach (string warning in map.Warnings)
            journal.WarnOfInput(warning);
        var result = new DecodeResult
        {
            Width = map.Width,
            Height = map.Height,
            Decoded = map.DecodedShare,
        };
        return journal.Close(
            result,
            Invariant(
                $"Wrote {request.Output}: {100 * result.Decoded:0.0}% of the {map.Width}x{map.Height} pixels are lit and decoded."
            )
        );
    }

    private static SourceMap Decode(DecodeRequest request, Journal journal)
    {
        Require.Within(request.Size?.Width, nameof(request.Size), 2, Limits.DisplaySide);
        Require.Within(request.Size?.Height, nameof(request.Size), 2, Limits.DisplaySide);
        return (request.Patterns, request.Size) switch
        {
            ({ } shown, null) => PatternCapture.Decode(request.Photos, shown, journal.Progress, journal.Cancel),
            (null, var (width, height)) => OpenCvGrayCode.Decode(
                request.Photos,
                width,
                height,
                journal.Progress,
                journal.Cancel
            ),
            (null, null) => throw new CaptureRigException(
                "Say what was shown: the frames with `Patterns`, or OpenCV's Gray code with `Size`."
            ),
            _ => throw new CaptureRigException("`Patterns` gives the frames and their size itself. Leave out `Size`."),
        };
    }
}
