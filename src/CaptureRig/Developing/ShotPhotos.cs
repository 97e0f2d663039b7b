using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Shots;

namespace CaptureRig.Developing;

/// <summary>A photograph, and where the display is in it.</summary>
internal sealed record Registered(Photograph Photo, View View) : IDisposable
{
    public void Dispose() => Photo.Dispose();
}

/// <summary>
/// A shot's photographs, each checked against its checksum and its tag, and registered by its own markers.
/// </summary>
internal sealed class ShotPhotos
{
    /// <summary>The reference photograph, until its frame is first asked for, which is among the first.</summary>
    private Photograph? reference;

    /// <summary>
    /// Takes the black frame as the reference: its margin is at full light, and nothing else flares into it.
    /// </summary>
    public ShotPhotos(Shot shot)
    {
        Shot = shot;
        reference = Decode(BestOf(ReferenceFrame));
        Reference = MarkerFinder.Require(reference, Margin);
        Size = (reference.Width, reference.Height);
        Bytes = reference.Width * (long)reference.Height * reference.Bits / 2;
        IsLinear = reference.IsLinear;
        Upright = reference.Upright;
        Geometry = Geometry.Of(Reference);
    }

    /// <summary>While it is being shot, this is replaced as it grows.</summary>
    public Shot Shot { get; set; }

    /// <summary>How the reference photograph is turned for viewing.</summary>
    public Orientation Upright { get; }

    /// <summary>The camera's view: the reference photograph's, upright, under <see cref="Geometry"/>.</summary>
    public Perspective Perspective
    {
        get
        {
            Geometry geometry = Geometry;
            View view = geometry.Register(Margin, Reference);
            Rigs.Box backdrop = Shot.Sequence.Stage.Backdrop;
            var corner = new Vector2(backdrop.X, backdrop.Y);
            Vector2 ToBackdrop(Vector2 at) => geometry.ToDisplay(view, backdrop, Upright.ToStored(at)) - corner;
            Vector2 FromBackdrop(Vector2 at) => Upright.ToUpright(geometry.ToPhoto(view, backdrop, at + corner));
            return new(ToBackdrop, FromBackdrop, FromBackdrop(backdrop.Centre - corner));
        }
    }

    /// <summary>The black frame's view, by its markers alone.</summary>
    public View Reference { get; }

    /// <summary>What photographs are registered under: at first the reference's own.</summary>
    public Geometry Geometry { get; set; }

    public (int Width, int Height) Size { get; }

    /// <summary>The memory that decoding one takes.</summary>
    public long Bytes { get; }

    public bool IsLinear { get; }

    private int ReferenceFrame => Math.Min(Sequence.BlackIndex, Shot.Sequence.Count - 1);

    private Margin Margin => Shot.Sequence.Margin;

    /// <summary>Whether photographs of this size could be the shot's, upright or on their side.</summary>
    public bool HasSize(int width, int height) => (width, height) == Size || (height, width) == Size;

    /// <summary>A frame's photograph; of a bracket, the brightest whose white is not clipped.</summary>
    public Registered OpenBest(int frame)
    {
        Photograph? kept = frame == ReferenceFrame ? Interlocked.Exchange(ref reference, null) : null;
        return Register(kept ?? Decode(BestOf(frame)), frame);
    }

    public Registered Open(ShotPhoto exposure) => Register(Decode(exposure), exposure.Frame);

    private Photograph Decode(ShotPhoto exposure) => Photograph.Decode(Shot.Read(exposure), Shot.PathOf(exposure));

    private ShotPhoto BestOf(int frame)
    {
        List<ShotPhoto> bracket = Shot.Exposures(frame);
        return bracket.Count == 1 ? bracket[0] : bracket.MaxBy(Merit)!;
    }

    /// <summary>Brighter is better, until the white clips.</summary>
    private float Merit(ShotPhoto exposure)
    {
        using Photograph photo = Decode(exposure);
        if (new FrameReader(Margin).Read(photo) is not { } sight)
            return float.MinValue;
        return sight.Clipped ? -sight.White.Mean() : sight.White.Mean();
    }

    private Registered Register(Photograph photo, int frame)
    {
        if (!HasSize(photo.Width, photo.Height))
        {
            throw new CaptureRigException(
                $"{photo.Name} is {photo.Width}x{photo.Height}, but the shot's other photographs are "
                    + $"{Size.Width}x{Size.Height}. Shoot every frame at one size."
            );
        }
        View found = MarkerFinder.Require(photo, Margin, Reference);
        if (TagReader.Read(photo, Margin, found).Tag is { } tag && tag != new Tag(Shot.Sequence.Number, frame))
        {
            throw new CaptureRigException(
                $"{photo.Name} does not show frame {frame + 1} of the sequence in {Shot.ManifestName}. "
                    + "Import the photographs again, into a new shot."
            );
        }
        return new(photo, Geometry.Register(Margin, found));
    }
}
