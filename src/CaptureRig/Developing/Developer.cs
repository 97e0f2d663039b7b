using System.Collections.Concurrent;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Registration;

namespace CaptureRig.Developing;

/// <summary>One frame in linear light. Both of its parts are reused once the next frame is asked for.</summary>
/// <param name="Index">Its place in the sequence.</param>
/// <param name="Light">On the developer's grid; the margin's white is 1.</param>
/// <param name="Photographs">What it was developed from, and what was measured of that.</param>
/// <param name="Ceiling">The light at which it is clipped.</param>
internal sealed record DevelopedFrame(int Index, Image Light, OpenFrame Photographs, float Ceiling);

/// <summary>Applies a camera's model to its photographs, which gives linear light on a grid.</summary>
/// <param name="camera">What to undo.</param>
/// <param name="grid">The pixels to develop.</param>
/// <param name="room">The room's usual light on the grid, where bands or flicker make it matter.</param>
/// <param name="sizeOf">How large each frame's photograph must be decoded.</param>
/// <param name="progress">Told of each frame.</param>
/// <param name="cancel">Stops it.</param>
internal sealed class Developer(
    CameraModel camera,
    Grid grid,
    Image? room,
    Func<int, PhotoSize> sizeOf,
    IProgress<Progression>? progress,
    CancellationToken cancel
)
{
    /// <summary>
    /// Photograph pixels to a pixel of the grid. With more, one of half the size still has two of its own to each, and
    /// costs under a tenth of a decibel.
    /// </summary>
    private const float FineEnoughToHalve = 3.3f;

    private readonly ConcurrentBag<Image> spares = [];

    /// <summary>Only for the progress.</summary>
    private readonly HashSet<int> done = [];

    /// <summary>How large each frame's photograph must be decoded, to be developed on a grid.</summary>
    /// <param name="photos">The shot.</param>
    /// <param name="grid">The pixels to develop.</param>
    /// <param name="detailed">Coded frames whose photographs will also be read on a finer grid.</param>
    public static Func<int, PhotoSize> SizesFor(ShotPhotos photos, Grid grid, IReadOnlyCollection<int> detailed)
    {
        bool mayHalve = photos.Fineness / grid.Scale.X >= FineEnoughToHalve;
        return frame =>
            !mayHalve || detailed.Contains(frame) || photos.Shot.Sequence.Patterns[frame] is Dark or Solid
                ? PhotoSize.Whole
                : PhotoSize.Half;
    }

    /// <summary>The frames in the order given. The next few are developed meanwhile, and none is kept.</summary>
    /// <inheritdoc cref="ReadFrames"/>
    public IEnumerable<DevelopedFrame> Develop(ShotPhotos photos, IReadOnlyList<int> frames, bool[]? tiles)
    {
        int atOnce = photos.MostAtOnce(besideEach: grid.Area * 3L * sizeof(float));
        return Cores.Ahead(frames, index => DevelopOne(photos, index, tiles), Recycle, atOnce, cancel);
    }

    private DevelopedFrame DevelopOne(ShotPhotos photos, int index, bool[]? tiles)
    {
        var photographs = OpenFrame.Of(photos, index, camera, sizeOf(index));
        Image target = spares.TryTake(out Image? spare) ? spare : new(grid.Width, grid.Height, 3);
        Image light = photographs.Develop(grid, target, tiles, room);
        lock (done)
        {
            done.Add(index);
            progress?.Report(new("Reading photographs", done.Count, photos.Shot.Sequence.Count));
        }
        return new(index, light, photographs, photographs.Ceiling);
    }

    private void Recycle(DevelopedFrame frame)
    {
        frame.Photographs.Dispose();
        spares.Add(frame.Light);
    }
}
