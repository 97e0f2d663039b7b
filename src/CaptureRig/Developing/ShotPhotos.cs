using System.Collections.Concurrent;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;
using CaptureRig.Imaging.Origins;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Shots;

namespace CaptureRig.Developing;

/// <summary>A photograph, and where the display is in it.</summary>
internal sealed record Registered(Photograph Photo, View View) : IDisposable
{
    public void Dispose() => Photo.Dispose();
}

/// <summary>How a photograph is opened.</summary>
internal enum Opening
{
    Whole,

    /// <summary>And kept decoded until it is next opened.</summary>
    WholeAndKept,

    /// <summary>At half its size, if that is quicker.</summary>
    Half,
}

/// <summary>
/// A shot's photographs, each checked against its checksum and its tag, and registered by its own markers.
/// </summary>
internal sealed record ShotPhotos
{
    /// <summary>Bytes of photographs, and of what is made from them, in work at once on any number of cores.</summary>
    private const long WorkingMemory = 450_000_000;

    /// <summary>Photographs that will soon be asked for again, with their views by their markers alone.</summary>
    private readonly ConcurrentDictionary<ShotPhoto, Registered> decoded = [];

    /// <summary>The memory that decoding one takes.</summary>
    private readonly long bytes;

    private ShotPhotos(Shot shot, ShotPhoto exposure, Photograph reference, View view)
    {
        Shot = shot;
        Reference = view;
        Geometry = Geometry.Of(view);
        Size = (reference.Width, reference.Height);
        IsLinear = reference.IsLinear;
        Upright = reference.Upright.Mirroring(view.Warp.IsMirrored);
        bytes = reference.Width * (long)reference.Height * reference.Bits / 2;
        decoded[exposure] = new(reference, view);
    }

    public Shot Shot { get; init; }

    /// <summary>What photographs are registered under: at first the reference's own.</summary>
    public Geometry Geometry { get; init; }

    /// <summary>The black frame's view, by its markers alone.</summary>
    public View Reference { get; }

    /// <summary>How the reference photograph is turned for viewing, so that a label reads the right way round.</summary>
    public Orientation Upright { get; }

    public (int Width, int Height) Size { get; }

    public bool IsLinear { get; }

    /// <summary>The camera's view: the reference photograph's, upright, under <see cref="Geometry"/>.</summary>
    public Perspective Perspective
    {
        get
        {
            View view = Geometry.Register(Margin, Reference);
            Box backdrop = Shot.Sequence.Stage.Backdrop;
            var corner = new Vector2(backdrop.X, backdrop.Y);
            Vector2 ToBackdrop(Vector2 at) => Geometry.ToDisplay(view, backdrop, Upright.ToStored(at)) - corner;
            Vector2 FromBackdrop(Vector2 at) => Upright.ToUpright(Geometry.ToPhoto(view, backdrop, at + corner));
            return new(ToBackdrop, FromBackdrop, FromBackdrop(backdrop.Centre - corner));
        }
    }

    /// <summary>Photograph pixels to a display pixel, in the middle of the backdrop.</summary>
    public float Fineness => Reference.Warp.ScaleAt(Shot.Sequence.Stage.Backdrop.Centre);

    private Margin Margin => Shot.Sequence.Margin;

    /// <summary>
    /// Takes the black frame as the reference: its margin is at full light, and nothing else flares into it.
    /// </summary>
    public static ShotPhotos Of(Shot shot)
    {
        ShotPhoto exposure = BestOf(shot, Math.Min(Sequence.BlackIndex, shot.Sequence.Count - 1));
        Photograph reference = Decode(shot, exposure);
        return new(shot, exposure, reference, MarkerFinder.Require(reference, shot.Sequence.Margin));
    }

    /// <summary>Whether photographs of this size could be the shot's, upright or on their side.</summary>
    public bool HasSize(int width, int height) => (width, height) == Size || (height, width) == Size;

    /// <summary>How many may be open together, if each needs so many bytes more.</summary>
    public int MostAtOnce(long besideEach = 0) => (int)(WorkingMemory / (bytes + besideEach));

    /// <summary>A frame's photograph; of a bracket, the brightest whose white is not clipped.</summary>
    public Registered OpenBest(int frame, Opening how = Opening.Whole) => Open(BestOf(Shot, frame), how);

    public Registered Open(ShotPhoto exposure, Opening how)
    {
        var (photo, found) = decoded.TryRemove(exposure, out Registered? kept) ? kept : Find(exposure, how);
        RequireFrame(photo, found, exposure.Frame);
        if (how == Opening.WholeAndKept)
            decoded[exposure] = new(photo.Share(), found);
        return new(photo, Geometry.Register(Margin, found));
    }

    private static Photograph Decode(Shot shot, ShotPhoto exposure) =>
        Photograph.Decode(shot.Read(exposure), shot.PathOf(exposure));

    private static ShotPhoto BestOf(Shot shot, int frame)
    {
        List<ShotPhoto> bracket = shot.Exposures(frame);
        return bracket.Count == 1 ? bracket[0] : bracket.MaxBy(exposure => Merit(shot, exposure))!;
    }

    /// <summary>Brighter is better, until the white clips.</summary>
    private static float Merit(Shot shot, ShotPhoto exposure)
    {
        using Photograph photo = Decode(shot, exposure);
        if (new FrameReader(shot.Sequence.Margin).Read(photo) is not { } sight)
            return float.MinValue;
        return sight.Clipped ? -sight.White.Mean() : sight.White.Mean();
    }

    private Registered Find(ShotPhoto exposure, Opening how)
    {
        byte[] file = Shot.Read(exposure);
        if (how == Opening.Half && PhotographDecoder.DecodeHalf(file, Shot.PathOf(exposure)) is { } half)
        {
            if (MarkerFinder.Follow(half, Margin, Reference) is { } near)
                return new(half, near);
            half.Dispose();
        }
        var photo = Photograph.Decode(file, Shot.PathOf(exposure));
        if (HasSize(photo.Width, photo.Height))
            return new(photo, MarkerFinder.Require(photo, Margin, Reference));
        throw new CaptureRigException(
            $"{photo.Name} is {photo.Width}x{photo.Height}, but the shot's other photographs are "
                + $"{Size.Width}x{Size.Height}. Shoot every frame at one size."
        );
    }

    private void RequireFrame(Photograph photo, View view, int frame)
    {
        if (TagReader.Read(photo, Margin, view).Tag is not { } tag || tag == new Tag(Shot.Sequence.Number, frame))
            return;
        throw new CaptureRigException(
            $"{photo.Name} does not show frame {frame + 1} of the sequence in {Shot.ManifestName}. "
                + "Import the photographs again, into a new shot."
        );
    }
}
