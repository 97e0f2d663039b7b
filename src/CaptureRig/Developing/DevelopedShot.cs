using CaptureRig.Patterns;
using CaptureRig.Registration;

namespace CaptureRig.Developing;

/// <summary>Gives some of a shot's frames in linear light, in the order asked for.</summary>
/// <param name="photos">The shot.</param>
/// <param name="frames">Their indices.</param>
/// <param name="tiles">The only tiles of the grid that are wanted.</param>
internal delegate IEnumerable<DevelopedFrame> ReadFrames(ShotPhotos photos, IReadOnlyList<int> frames, bool[]? tiles);

/// <summary>A shot as solving and calibrating see it: frames in linear light, developed as they are read.</summary>
/// <param name="Photos">Its photographs.</param>
/// <param name="Camera">What is undone in them.</param>
/// <param name="Grid">The frames' pixels.</param>
/// <param name="Source">Gives the frames.</param>
internal sealed record DevelopedShot(ShotPhotos Photos, CameraModel Camera, Grid Grid, ReadFrames Source)
{
    public Sequence Sequence => Photos.Shot.Sequence;

    public Photometry Photometry => Camera.Photometry;

    /// <param name="photos">The shot.</param>
    /// <param name="camera">What to undo.</param>
    /// <param name="grid">The pixels to develop.</param>
    /// <param name="sizeOf">How large each frame's photograph must be decoded.</param>
    /// <param name="progress">Told of each frame.</param>
    /// <param name="cancel">Stops it.</param>
    public static DevelopedShot Of(
        ShotPhotos photos,
        CameraModel camera,
        Grid grid,
        Func<int, PhotoSize> sizeOf,
        IProgress<Progression>? progress,
        CancellationToken cancel
    ) =>
        new(
            photos,
            camera,
            grid,
            new Developer(camera, grid, RoomOf(photos, camera, grid), sizeOf, progress, cancel).Develop
        );

    public IEnumerable<DevelopedFrame> Read(IReadOnlyList<int> frames, bool[]? tiles = null) =>
        Source(Photos, frames, tiles);

    /// <summary>The room's usual light on the grid, where bands or flicker make it matter.</summary>
    private static Imaging.Image? RoomOf(ShotPhotos photos, CameraModel camera, Grid grid)
    {
        if (!camera.Flaws.ConcernRoom)
            return null;
        using OpenFrame dark = OpenFrame.Of(photos, Sequence.DarkIndex, camera, PhotoSize.Whole);
        return dark.DevelopRoom(grid, new(grid.Width, grid.Height, 3), tiles: null);
    }
}
