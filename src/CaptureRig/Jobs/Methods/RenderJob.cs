using CaptureRig.Compositing;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;
using CaptureRig.Imaging.Formats.Exr;

namespace CaptureRig.Jobs;

/// <summary>Pictures to lay over one another by their depth.</summary>
public sealed record MergeRequest : PictureRequest
{
    /// <summary>The pictures; or folders of them, by name.</summary>
    public required IReadOnlyList<string> Layers { get; init; }

    /// <summary>For each, its depth, smaller being nearer: a grey picture, or an EXR with a Z channel.</summary>
    public required IReadOnlyList<string> Depths { get; init; }

    /// <summary>To make two eyes' views, side by side: the pixels between their views of the far distance.</summary>
    public float? Stereo { get; init; }

    /// <summary>The depth at which those views agree. By default the first layer's median.</summary>
    public float? Screen { get; init; }
}

/// <summary>A sharp picture, to be blurred by its motion or by its depth.</summary>
public sealed record BlurRequest : PictureRequest
{
    /// <summary>The picture, or a folder of them.</summary>
    public required string Picture { get; init; }

    /// <summary>For motion blur: an EXR of the pixels moved in a frame, right in red and down in green.</summary>
    public string? Velocity { get; init; }

    /// <summary>The share of a frame for which the shutter is open; by default 0.5.</summary>
    public float? Shutter { get; init; }

    /// <summary>Distances from the camera: a grey picture, or an EXR with a Z channel.</summary>
    public string? Depth { get; init; }

    /// <summary>For depth of field: the depth that is sharp.</summary>
    public float? Focus { get; init; }

    /// <summary>The radius in pixels to which the far distance is blurred; by default 8.</summary>
    public float? Aperture { get; init; }
}

/// <summary>Works on rendered pictures by their depth and their motion, as <c>merge</c> and <c>blur</c> do.</summary>
public static class RenderJob
{
    /// <summary>A film camera's shutter, of 180 degrees.</summary>
    private const float UsualShutter = 0.5f;
    private const float UsualAperture = 8;

    private const double Nearest = 1e-6,
        Furthest = 1e9;

    /// <summary>Merges layers by their depth at each pixel, or makes a stereo pair of them.</summary>
    public static FilesResult Merge(
        MergeRequest request,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        var journal = new Journal(request, progress, cancel);
        Require.Within(request.Stereo, nameof(request.Stereo), 0, StereoPair.Widest);
        Require.Within(request.Screen, nameof(request.Screen), Nearest, Furthest);
        if (request is { Screen: not null, Stereo: null })
            throw new CaptureRigException("`Screen` is for a stereo pair. Add `Stereo`, or leave it out.");
        if (request.Layers.Count < (request.Stereo is null ? 2 : 1) || request.Layers.Count != request.Depths.Count)
            throw new CaptureRigException(
                $"There are {request.Layers.Count} layers and {request.Depths.Count} depths. Give two or more pairs of `Layers` and `Depths`."
            );
        string[] inputs = [.. request.Layers, .. request.Depths];
        return Batch.Run(journal, request, request.Layers[0], inputs, item =>
        {
            (Image Picture, Image Depth)[] layers =
            [
                .. request.Layers.Zip(request.Depths, (picture, z) =>
                    (journal.Load(item.Companion(picture)), LoadDepth(item.Companion(z)))
                ),
            ];
            Image Merged() =>
                request.Stereo is { } apart ? StereoPair.Of(layers, apart, request.Screen) : DepthMerge.Merge(layers);
            Image merged = Batch.Naming(inputs.Select(item.Companion), Merged);
            journal.Save(merged.MadeFrom(layers[0].Picture), item.Output, bits: 16);
        });
    }

    /// <summary>Adds motion blur, or depth of field.</summary>
    public static FilesResult Blur(
        BlurRequest request,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        var journal = new Journal(request, progress, cancel);
        Require.Within(request.Focus, nameof(request.Focus), Nearest, Furthest);
        Require.Within(request.Shutter, nameof(request.Shutter), 0, 100);
        Require.Within(request.Aperture, nameof(request.Aperture), 0, LensBlur.Widest);
        if (
            request is not ({ Velocity: not null, Focus: null } or { Velocity: null, Focus: not null, Depth: not null })
        )
            throw new CaptureRigException(
                "Give either `Velocity`, for motion blur, or `Depth` with `Focus`, for depth of field. For both, run it twice."
            );
        return Batch.Run(journal, request, request.Picture, [request.Velocity, request.Depth], item =>
        {
            Image picture = journal.Load(item.Input);
            Image? depth = item.Companion(request.Depth) is { } file ? LoadDepth(file) : null;
            Image Blurred() =>
                request.Focus is { } distance
                    ? LensBlur.OfFocus(picture, depth!, distance, request.Aperture ?? UsualAperture)
                    : LensBlur.OfMotion(
                        picture,
                        LoadVelocity(item.Companion(request.Velocity)!),
                        request.Shutter ?? UsualShutter,
                        depth
                    );
            Image blurred = Batch.Naming(
                [item.Input, item.Companion(request.Velocity), item.Companion(request.Depth)],
                Blurred
            );
            journal.Save(blurred, item.Output, bits: 16);
        });
    }

    private static Image LoadDepth(string path) =>
        (ImageHeader.Sniff(path) == ImageFormat.Exr ? ExrImage.ReadDepth(InputFile.ReadBytes(path), path) : null)
        ?? ImageFile.LoadPainted(path);

    private static Image LoadVelocity(string path) =>
        ImageFile.LoadPainted(path) is { Channels: >= 3 } moves && ImageHeader.Sniff(path) == ImageFormat.Exr
            ? moves
            : throw new CaptureRigException(
                $"{path} cannot hold velocities, which have a sign. Save them as the red and green of an OpenEXR file."
            );
}
