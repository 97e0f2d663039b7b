using CaptureRig.Patterns;
using CaptureRig.Registration;

namespace CaptureRig.Developing;

/// <summary>Gives some of a shot's frames in linear light, in the order asked for.</summary>
/// <param name="frames">Their indices.</param>
/// <param name="tiles">The only tiles of the grid that are wanted.</param>
internal delegate IEnumerable<DevelopedFrame> ReadFrames(IReadOnlyList<int> frames, bool[]? tiles = null);

/// <summary>A shot as solving and calibrating see it: frames in linear light, developed as they are read.</summary>
/// <param name="Photos">Its photographs.</param>
/// <param name="Camera">What is undone in them.</param>
/// <param name="Grid">The frames' pixels.</param>
/// <param name="Read">Gives the frames.</param>
internal sealed record DevelopedShot(ShotPhotos Photos, CameraModel Camera, Grid Grid, ReadFrames Read)
{
    public Sequence Sequence => Photos.Shot.Sequence;

    public Photometry Photometry => Camera.Photometry;

    /// <inheritdoc cref="Developer.For"/>
    public static DevelopedShot Of(
        ShotPhotos photos,
        CameraModel camera,
        Grid grid,
        IReadOnlyCollection<int> detailed,
        CancellationToken cancel
    )
    {
        var developer = Developer.For(photos, camera, grid, detailed);
        return new(photos, camera, grid, (frames, tiles) => developer.Develop(photos, frames, tiles, cancel));
    }

    /// <summary>The same shot, with each frame shown to an onlooker on its way to whoever reads it.</summary>
    public DevelopedShot SeenBy(Action<DevelopedFrame> onlooker)
    {
        IEnumerable<DevelopedFrame> Shown(IReadOnlyList<int> frames, bool[]? tiles)
        {
            foreach (DevelopedFrame frame in Read(frames, tiles))
            {
                onlooker(frame);
                yield return frame;
            }
        }

        return this with
        {
            Read = Shown,
        };
    }
}
