using CaptureRig.Developing.Metering;
using CaptureRig.Imaging;
using CaptureRig.Registration;

namespace CaptureRig.Developing;

/// <summary>One photograph, and what was measured of it.</summary>
internal sealed record OpenExposure(Registered Photograph, FrameLight Measured, Restoration Restoration);

/// <summary>A frame's photograph, or its bracket, ready to be developed onto any grid from any thread.</summary>
/// <param name="exposures">The darkest first. It owns them.</param>
/// <param name="geometry">What they are registered under.</param>
/// <param name="camera">The camera's responses and flaws.</param>
internal sealed class OpenFrame(IReadOnlyList<OpenExposure> exposures, Geometry geometry, CameraModel camera)
    : IDisposable
{
    /// <summary>Of the scale. JPEG and sharpening scatter a clipped pixel this far below the top.</summary>
    private const float TopCode = 0.97f;

    /// <summary>Marks code values at the top of the scale.</summary>
    private static readonly ToneCurve Clipping = new(Srgb.Table(ToneCurve.Length, code => code > TopCode ? 1 : 0));

    /// <summary>Of a bracket, its darkest step.</summary>
    public OpenExposure First => exposures[0];

    /// <summary>The developed light at which it is clipped. A file of floats never is.</summary>
    public float Ceiling =>
        First.Photograph.Photo.Bits < 32
            ? camera.Photometry.Camera.At(TopCode) / First.Measured.Gain.Mean()
            : float.MaxValue;

    /// <summary>Opens a frame's photographs, and measures each against what the frame showed.</summary>
    public static OpenFrame Of(ShotPhotos photos, int frame, CameraModel camera, PhotoSize size)
    {
        var meter = new FrameMeter(photos.Shot.Sequence, photos.Geometry, camera);
        var exposures = photos
            .Shot.Exposures(frame)
            .Select(exposure => photos.Open(exposure, size))
            .Select(opened => opened with { Photo = camera.Flaws.HotPixels?.Healed(opened.Photo) ?? opened.Photo })
            .Select(healed => meter.Measure(frame, healed))
            .OrderBy(exposure => exposure.Measured.Gain.Mean());
        return new([.. exposures], photos.Geometry, camera);
    }

    /// <summary>Fills <paramref name="target"/> with light in which the margin's white is 1.</summary>
    /// <param name="grid">Its pixels.</param>
    /// <param name="target">An RGB picture of the grid's size.</param>
    /// <param name="tiles">The only tiles that are wanted.</param>
    /// <param name="room">The room's usual light on the grid, if that needs correcting.</param>
    public Image Develop(Grid grid, Image target, bool[]? tiles, Image? room)
    {
        if (exposures is [var only])
            return RectifierOf(only, grid, room).Fill(target, tiles);
        BracketStep StepOf(OpenExposure exposure)
        {
            Photograph photo = exposure.Photograph.Photo;
            Image? clipped =
                photo.Bits < 32 ? new Rectifier(photo, Clipping, Map(exposure, grid)).Fill(target.Like(), tiles) : null;
            return new(RectifierOf(exposure, grid, room).Fill(target.Like(), tiles), clipped, exposure.Measured);
        }

        BracketMerge.Merge([.. exposures.Select(StepOf)], target);
        return target;
    }

    /// <summary>Of the dark frame, which shows little else: the room's usual light.</summary>
    public Image DevelopRoom(Grid grid, Image target, bool[]? tiles)
    {
        Develop(grid, target, tiles, room: null);
        System.Numerics.Tensors.TensorPrimitives.Divide(target.Samples, First.Measured.Room, target.Samples);
        return target;
    }

    public void Dispose()
    {
        foreach (OpenExposure exposure in exposures)
            exposure.Photograph.Dispose();
    }

    private Func<Vector2, Vector2> Map(OpenExposure exposure, Grid grid) =>
        at => geometry.ToPhoto(exposure.Photograph.View, grid.Backdrop, grid.ToDisplay(at));

    /// <summary>Undoes the sharpening and the fringes while rectifying, and then retouches.</summary>
    private Rectifier RectifierOf(OpenExposure exposure, Grid grid, Image? room)
    {
        var (photo, view) = exposure.Photograph;
        var retouch = new Retouch(exposure.Restoration, exposure.Measured, camera.Photometry.Unmix, room);
        CodeChanges? halos = camera.Flaws.Sharpening is { } sharpening ? sharpening.UndoerFor(photo).Changes : null;
        return new(photo, camera.Photometry.Camera, Map(exposure, grid), halos)
        {
            Fringes = camera.Flaws.Fringes is { } fringes ? fringes with { Centre = view.Warp.Lens.Centre } : null,
            Colour = retouch.IsOnlyColour ? retouch.Colour : Matrix4x4.Identity,
            Correction = retouch.IsOnlyColour ? null : retouch.Apply,
        };
    }
}
