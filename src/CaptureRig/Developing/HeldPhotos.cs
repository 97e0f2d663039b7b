using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;
using CaptureRig.Patterns;
using CaptureRig.Shots;

namespace CaptureRig.Developing;

/// <summary>How large a photograph is decoded.</summary>
internal enum PhotoSize
{
    Whole,

    /// <summary>At half its size, if that is quicker.</summary>
    Half,
}

/// <summary>
/// Photographs that are decoded once for all who read them, until this is disposed of. One thread decodes them ahead,
/// which fills the core that a step of one thread leaves idle.
/// </summary>
internal sealed class HeldPhotos : IDisposable
{
    /// <summary>The dark frame, and the solid ones that are read at the camera's resolution too.</summary>
    private const int MostOpening = 5;

    private readonly Dictionary<ShotPhoto, (PhotoSize Size, Lazy<Photograph> Photo)> held;
    private readonly CancellationTokenSource stop;
    private readonly Task decoding;

    private HeldPhotos(
        Dictionary<ShotPhoto, (PhotoSize, Lazy<Photograph>)> held,
        CancellationTokenSource stop,
        Task decoding
    )
    {
        this.held = held;
        this.stop = stop;
        this.decoding = decoding;
    }

    /// <summary>The frames that every step reads.</summary>
    public static IEnumerable<(int Frame, PhotoSize Size)> Opening(Shot shot)
    {
        var even = shot.Sequence.Patterns.TakeWhile(pattern => pattern is Dark or Solid);
        int count = Math.Clamp(even.Count(), 1, MostOpening);
        // The last first, since the caller itself begins with the black one.
        return Enumerable.Range(0, count).Reverse().Select(frame => (frame, PhotoSize.Whole));
    }

    public static HeldPhotos OfOpening(Shot shot) => Of(shot, Opening(shot));

    /// <summary>Only the one that the others are registered against.</summary>
    public static HeldPhotos OfReference(Shot shot) => Of(shot, [(ShotPhotos.ReferenceFrameOf(shot), PhotoSize.Whole)]);

    /// <param name="shot">Has them.</param>
    /// <param name="frames">In the order in which they will be wanted.</param>
    public static HeldPhotos Of(Shot shot, IEnumerable<(int Frame, PhotoSize Size)> frames)
    {
        var all = (
            from wanted in frames
            from exposure in shot.Exposures(wanted.Frame)
            select (
                Exposure: exposure,
                wanted.Size,
                Photo: new Lazy<Photograph>(() => Decode(shot, exposure, wanted.Size))
            )
        ).ToList();
        var stop = new CancellationTokenSource();
        Task decoding = Task.Factory.StartNew(
            () => all.TakeWhile(_ => !stop.IsCancellationRequested).Select(each => each.Photo.Value).ToList(),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        return new(all.ToDictionary(each => each.Exposure, each => (each.Size, each.Photo)), stop, decoding);
    }

    public static Photograph Decode(Shot shot, ShotPhoto exposure, PhotoSize size)
    {
        byte[] file = shot.Read(exposure);
        string path = shot.PathOf(exposure);
        return (size == PhotoSize.Half ? PhotographDecoder.DecodeHalf(file, path) : null)
            ?? Photograph.Decode(file, path);
    }

    public bool Has(ShotPhoto exposure, PhotoSize size) =>
        held.TryGetValue(exposure, out var found) && (found.Size == size || found.Size == PhotoSize.Whole);

    /// <summary>For the caller to dispose of. A photograph that cannot be decoded throws here.</summary>
    public Photograph Share(ShotPhoto exposure) => held[exposure].Photo.Value.Share();

    public void Dispose()
    {
        stop.Cancel();
        Task.WaitAny(decoding);
        stop.Dispose();
        foreach (var (_, photo) in held.Values.Where(each => each.Photo.IsValueCreated))
            photo.Value.Dispose();
    }
}
