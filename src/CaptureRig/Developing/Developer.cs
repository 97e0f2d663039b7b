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
/// <param name="needsWhole">Whether a frame's photograph must be decoded at its full size.</param>
internal sealed class Developer(CameraModel camera, Grid grid, Image? room, Func<int, bool> needsWhole)
{
    /// <summary>
    /// Photograph pixels to a pixel of the grid. With more, one of half the size still has two of its own to each, and
    /// costs under a tenth of a decibel.
    /// </summary>
    private const float FineEnoughToHalve = 3.3f;

    private readonly ConcurrentBag<Image> spares = [];

    /// <param name="photos">The shot.</param>
    /// <param name="camera">What to undo.</param>
    /// <param name="grid">The pixels to develop.</param>
    /// <param name="detailed">Coded frames whose photographs will also be read on a finer grid.</param>
    public static Developer For(ShotPhotos photos, CameraModel camera, Grid grid, IReadOnlyCollection<int> detailed)
    {
        bool mayHalve = photos.Fineness / grid.Scale.X >= FineEnoughToHalve;
        bool NeedsWhole(int frame) =>
            !mayHalve || detailed.Contains(frame) || photos.Shot.Sequence.Patterns[frame] is Dark or Solid;
        if (!camera.Flaws.ConcernRoom)
            return new(camera, grid, room: null, NeedsWhole);
        using OpenFrame dark = OpenFrame.Of(photos, Sequence.DarkIndex, camera, Opening.WholeAndKept);
        return new(camera, grid, dark.DevelopRoom(grid, new(grid.Width, grid.Height, 3), tiles: null), NeedsWhole);
    }

    /// <summary>The frames in the order given. The next few are developed meanwhile, and none is kept.</summary>
    /// <param name="photos">The shot.</param>
    /// <param name="frames">Their indices.</param>
    /// <param name="tiles">The only tiles of the grid that are wanted.</param>
    /// <param name="cancel">Stops it.</param>
    public IEnumerable<DevelopedFrame> Develop(
        ShotPhotos photos,
        IReadOnlyList<int> frames,
        bool[]? tiles,
        CancellationToken cancel
    )
    {
        int atOnce = photos.MostAtOnce(besideEach: grid.Area * 3L * sizeof(float));
        return Cores.Ahead(frames, index => Develop(photos, index, tiles), Recycle, atOnce, cancel);
    }

    private DevelopedFrame Develop(ShotPhotos photos, int index, bool[]? tiles)
    {
        var photographs = OpenFrame.Of(photos, index, camera, needsWhole(index) ? Opening.Whole : Opening.Half);
        Image target = spares.TryTake(out Image? spare) ? spare : new(grid.Width, grid.Height, 3);
        return new(index, photographs.Develop(grid, target, tiles, room), photographs, photographs.Ceiling);
    }

    private void Recycle(DevelopedFrame frame)
    {
        frame.Photographs.Dispose();
        spares.Add(frame.Light);
    }
}
