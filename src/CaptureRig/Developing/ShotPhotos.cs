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

/// <summary>
/// A shot's photographs, each checked against its checksum and its tag, and registered by its own markers.
/// </summary>
internal sealed record ShotPhotos
{
    /// <summary>Bytes of photographs, and of what is made from them, in work at once on any number of cores.</summary>
    private const long WorkingMemory = 450_000_000;

    private readonly ShotPhoto referenceExposure;

    /// <summary>The memory that one takes, once it is decoded.</summary>
    private readonly long bytes;

    private ShotPhotos(Shot shot, ShotPhoto exposure, Photograph reference, View view)
    {
        Shot = shot;
        Reference = view;
        Geometry = Geometry.Of(view);
        Size = (reference.Width, reference.Height);
        IsLinear = reference.IsLinear;
        Upright = reference.Upright.Mirroring(view.Warp.IsMirrored);
        bytes = reference.Width * (long)reference.Height * 3 * reference.Bits / 8;
        referenceExposure = exposure;
    }

    public Shot Shot { get; init; }

    /// <summary>What photographs are registered under: at first the reference's own.</summary>
    public Geometry Geometry { get; init; }

    /// <summary>The memory that may be spent on decoding photographs before they are needed.</summary>
    public long BytesAhead { get; init; } = 120_000_000;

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

    /// <summary>Those that need no decoding. Whoever made them disposes of them.</summary>
    private HeldPhotos[] Held { get; init; } = [];

    private Margin Margin => Shot.Sequence.Margin;

    /// <summary>The black frame: its margin is at full light, and nothing else flares into it.</summary>
    public static int ReferenceFrameOf(Shot shot) => Math.Min(Sequence.BlackIndex, shot.Sequence.Count - 1);

    public static ShotPhotos Of(Shot shot, params HeldPhotos[] held)
    {
        var (exposure, best) = BestOf(shot, ReferenceFrameOf(shot), held);
        using Photograph reference = best;
        return new(shot, exposure, reference, MarkerFinder.Require(reference, shot.Sequence.Margin)) { Held = held };
    }

    public ShotPhotos With(params HeldPhotos[] more) => this with { Held = [.. Held, .. more] };

    /// <summary>Begins to decode as many of these as are not held yet, and fit in so many bytes.</summary>
    public HeldPhotos Hold(IEnumerable<(int Frame, PhotoSize Size)> frames, long mostBytes)
    {
        bool canHalve = ImageHeader.Sniff(Shot.PathOf(referenceExposure)) == ImageFormat.Jpeg;
        List<(int, PhotoSize)> chosen = [];
        foreach (var (frame, size) in frames)
        {
            int count = Shot.Exposures(frame).Count(exposure => !Held.Any(held => held.Has(exposure, size)));
            mostBytes -= count * (size == PhotoSize.Half && canHalve ? bytes / 4 : bytes);
            if (count > 0 && mostBytes >= 0)
                chosen.Add((frame, size));
        }
        return HeldPhotos.Of(Shot, chosen);
    }

    /// <summary>Whether photographs of this size could be the shot's, upright or on their side.</summary>
    public bool HasSize(int width, int height) => (width, height) == Size || (height, width) == Size;

    /// <summary>How many may be open together, if each needs so many bytes more.</summary>
    public int MostAtOnce(long besideEach = 0) => (int)(WorkingMemory / (bytes * 4 / 3 + besideEach));

    /// <summary>A frame's photograph; of a bracket, the brightest whose white is not clipped.</summary>
    public Registered OpenBest(int frame, PhotoSize size = PhotoSize.Whole)
    {
        if (Shot.Exposures(frame) is [var only])
            return Open(only, size);
        var (exposure, photo) = BestOf(Shot, frame, Held);
        return Register(exposure, photo);
    }

    public Registered Open(ShotPhoto exposure, PhotoSize size) =>
        Register(exposure, Decode(Shot, exposure, size, Held));

    private static Photograph Decode(Shot shot, ShotPhoto exposure, PhotoSize size, HeldPhotos[] held) =>
        Array.Find(held, some => some.Has(exposure, size))?.Share(exposure) ?? HeldPhotos.Decode(shot, exposure, size);

    /// <summary>Brighter is better, until the white clips.</summary>
    private static (ShotPhoto Exposure, Photograph Photo) BestOf(Shot shot, int frame, HeldPhotos[] held)
    {
        float Merit(Photograph photo) =>
            new FrameReader(shot.Sequence.Margin).Read(photo) is { } sight
                ? sight.White.Mean() * (sight.Clipped ? -1 : 1)
                : float.MinValue;
        var bracket = shot.Exposures(frame)
            .ConvertAll(exposure => (Exposure: exposure, Photo: Decode(shot, exposure, PhotoSize.Whole, held)));
        var best = bracket.Count == 1 ? bracket[0] : bracket.MaxBy(step => Merit(step.Photo));
        foreach (var (_, photo) in bracket.Except([best]))
            photo.Dispose();
        return best;
    }

    /// <summary>Takes the photograph over. Markers that have moved far are only found in a whole one.</summary>
    private Registered Register(ShotPhoto exposure, Photograph photo)
    {
        RequireSize(photo);
        View? found =
            exposure == referenceExposure ? Reference
            : photo.Half is null ? MarkerFinder.Require(photo, Margin, Reference)
            : MarkerFinder.Follow(photo, Margin, Reference);
        if (found is null)
        {
            photo.Dispose();
            return Open(exposure, PhotoSize.Whole);
        }
        RequireFrame(photo, found, exposure.Frame);
        return new(photo, Geometry.Register(Margin, found));
    }

    private void RequireSize(Photograph photo)
    {
        if (!HasSize(photo.Width, photo.Height))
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
