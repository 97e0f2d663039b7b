using System.Globalization;
using CaptureRig.Animating;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Video;
using CaptureRig.Keying;

namespace CaptureRig.Jobs;

/// <summary>A still, and what is to move in it. All that is painted has its size.</summary>
public sealed record AnimateRequest : PictureRequest
{
    /// <summary>A photograph or a painting.</summary>
    public required string Picture { get; init; }

    /// <summary>A trimap for each plant, the nearest first.</summary>
    public IReadOnlyList<string> Plants { get; init; } = [];

    /// <summary>A trimap for each boat.</summary>
    public IReadOnlyList<string> Boats { get; init; } = [];

    /// <summary>A mask that is white on water.</summary>
    public string? Water { get; init; }

    /// <summary>A mask that is white on the sky.</summary>
    public string? Clouds { get; init; }

    /// <summary>In metres a second; by default 5.</summary>
    public double? Wind { get; init; }

    /// <summary>Degrees that it blows to: 0, the default, is to the right, and 90 away from the camera.</summary>
    public double? Direction { get; init; }

    /// <summary>The loop's length; by default 8, or 20 with clouds.</summary>
    public double? Seconds { get; init; }

    /// <summary>Another number gives other gusts and waves.</summary>
    public int? Seed { get; init; }

    /// <summary>By default 24.</summary>
    public double? FramesPerSecond { get; init; }

    /// <summary>A picture with a longer side is reduced to this; by default 1920.</summary>
    public int? Pixels { get; init; }
}

/// <summary>Turns a still into a loop, as <c>animate</c> does.</summary>
public static class AnimateJob
{
    /// <summary>Clouds cross the sky in each loop, so theirs is longer.</summary>
    private const double UsualSeconds = 8,
        CloudSeconds = 20;

    private const int UsualPixels = 1920,
        UsualRate = 24;

    /// <summary>Takes the still apart, and writes the loop's frames or its video.</summary>
    public static FilesResult Run(
        AnimateRequest request,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        var journal = new Journal(request, progress, cancel);
        Check(request);
        double rate = request.FramesPerSecond ?? UsualRate;
        int frames = Math.Max(
            2,
            (int)Math.Round(rate * (request.Seconds ?? (request.Clouds is null ? UsualSeconds : CloudSeconds)))
        );
        var wind = new Wind(
            (float)(request.Wind ?? Wind.Usual),
            (float)(request.Direction ?? 0),
            frames / rate,
            request.Seed ?? 1
        );
        var run = ClipRun.Open(
            journal,
            request.Output,
            [request.Picture, .. request.Plants, .. request.Boats, request.Water, request.Clouds],
            request.Plants.Count
        );
        StillLayers layers = Load(request, journal);
        var still = LivingStill.Of(layers, wind, progress, cancel);

        // The next frame is drawn while one is written.
        Task<Image> Draw(int index) => Task.Run(() => still.At(index / (double)frames), cancel);
        (int Index, Task<Image> Drawing)? ahead = null;
        void Write(ClipFrame frame, string file)
        {
            Image picture = (ahead?.Index == frame.Index ? ahead.Value.Drawing : Draw(frame.Index))
                .GetAwaiter()
                .GetResult();
            ahead = frame.Index + 1 < frames ? (frame.Index + 1, Draw(frame.Index + 1)) : null;
            picture.MadeFrom(null).Crediting(layers.Picture.Credits).Save(file);
        }

        return run.Run(
            Clip.Blank(request.Picture, frames, new(rate.ToString(CultureInfo.InvariantCulture))),
            request.Extension,
            Write
        );
    }

    private static void Check(AnimateRequest request)
    {
        if (request is { Plants: [], Boats: [], Water: null, Clouds: null })
            throw new CaptureRigException(
                $"Nothing in {request.Picture} is marked to move. Give `Plants`, `Water`, `Boats` or `Clouds`."
            );
        Require.Within(request.Wind, nameof(request.Wind), 0, 30);
        Require.Within(request.Direction, nameof(request.Direction), -360, 360);
        Require.Within(request.Seconds, nameof(request.Seconds), 0.1, Limits.LoopSeconds);
        Require.Within(request.FramesPerSecond, nameof(request.FramesPerSecond), 1, 120);
        Require.Within(request.Pixels, nameof(request.Pixels), 16, 8192);
    }

    private static StillLayers Load(AnimateRequest request, Journal journal)
    {
        Image photograph = journal.Load(request.Picture).ToRgb();
        Image picture = photograph.Fitted(request.Pixels ?? UsualPixels).MadeFrom(photograph);
        if (request.Pixels is null && !picture.SameSize(photograph))
            journal.Warn(
                WarningKind.Result,
                $"{request.Picture} is reduced to {picture.Width}x{picture.Height}. For a larger loop, give --pixels."
            );
        Trimap[] Trimaps(IEnumerable<string> files) =>
            [.. files.Select(file => StillLayers.TrimapFor(file, photograph, picture))];
        Image? Painted(string? mask) => mask is null ? null : StillLayers.MaskFor(mask, photograph, picture);
        return new(
            picture,
            Trimaps(request.Plants),
            Trimaps(request.Boats),
            Painted(request.Water),
            Painted(request.Clouds)
        );
    }
}
