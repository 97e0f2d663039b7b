using System.Collections.Concurrent;
using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Shots;

namespace CaptureRig.Calibration;

/// <summary>Streams a shot's photographs: each is checked, registered, rectified to linear light on the backdrop, handed over and dropped.</summary>
internal sealed class ShotDeveloper
{
    /// <summary>Bytes of photographs and rectified frames in work at once, however many cores there are.</summary>
    private const long WorkingMemory = 450_000_000;

    /// <summary>Marks code values at the top of the scale.</summary>
    private static readonly ToneCurve Clipping = new(Srgb.Table(ToneCurve.Length, v => v > 0.97f ? 1 : 0));

    private readonly IProgress<Progression>? progress;
    private readonly CancellationToken cancel;
    private readonly ConcurrentBag<Image> spares = [];

    /// <summary>The reference photograph, until its frame is first asked for, which is among the first.</summary>
    private readonly ConcurrentDictionary<ShotPhoto, Photograph> decoded = [];

    private int done;

    /// <summary>Takes the black frame as the reference: its margin is at full light, and nothing else flares into it.</summary>
    public ShotDeveloper(
        Shot shot,
        Grid grid,
        Func<Photograph, View, Optics> optics,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        shot.RequireComplete();
        (Shot, Grid, this.progress, this.cancel) = (shot, grid, progress, cancel);
        ShotPhoto black = BestOf(shot.Exposures(Sequence.BlackIndex));
        Photograph photo = Decode(black);
        Reference = MarkerFinder.Require(photo, Margin);
        PhotoSize = (photo.Width, photo.Height);
        AtOnce = (int)(WorkingMemory / (photo.Width * (long)photo.Height * photo.Bits / 2 + grid.Area * 12L));
        Optics = optics(photo, Reference);
        decoded[black] = photo;
    }

    public Shot Shot { get; }

    public Grid Grid { get; }

    public Optics Optics { get; set; }

    public View Reference { get; }

    public (int Width, int Height) PhotoSize { get; }

    /// <summary>The light recorded for the margin's white, in each frame developed so far; of a bracket, in its darkest step.</summary>
    public ConcurrentDictionary<int, Vector3> Gains { get; } = [];

    /// <summary>Each frame's marker residual, in display pixels.</summary>
    public ConcurrentDictionary<int, float> Residuals { get; } = [];

    public ConcurrentBag<int> ClippedFrames { get; } = [];

    public int AtOnce { get; }

    private Margin Margin => Shot.Sequence.Margin;

    /// <summary>Hands each frame to <paramref name="use"/>, from several threads. The image is reused afterwards.</summary>
    /// <param name="frames">Their indices.</param>
    /// <param name="use">Takes a frame's index and its light, in which the margin's white is 1.</param>
    /// <param name="tiles">The only tiles of <see cref="Rectifier"/> that are wanted.</param>
    public void Stream(IReadOnlyList<int> frames, Action<int, Image> use, bool[]? tiles = null) =>
        Cores.For(
            frames.Count,
            i =>
            {
                Image image = spares.TryTake(out Image? spare) ? spare : new(Grid.Width, Grid.Height, 3);
                Develop(frames[i], image, tiles);
                use(frames[i], image);
                spares.Add(image);
                progress?.Report(
                    new(
                        "Reading photographs",
                        Math.Min(Interlocked.Increment(ref done), Shot.Sequence.Count),
                        Shot.Sequence.Count
                    )
                );
            },
            AtOnce,
            cancel
        );

    /// <summary>A frame's photograph and its view; of a bracket, the brightest whose white is not clipped.</summary>
    public T Inspect<T>(int frame, Func<Photograph, View, T> look)
    {
        using Photograph photo = Decode(BestOf(Shot.Exposures(frame)));
        return look(photo, Register(photo, frame));
    }

    private ShotPhoto BestOf(List<ShotPhoto> bracket) =>
        bracket.Count == 1
            ? bracket[0]
            : bracket.MaxBy(exposure =>
            {
                using Photograph photo = Decode(exposure);
                return new FrameReader(Margin).Read(photo) is { } sight
                    ? sight.White.Mean() * (sight.Clipped ? -1 : 1)
                    : float.MinValue;
            })!;

    private Photograph Decode(ShotPhoto exposure) =>
        decoded.TryRemove(exposure, out Photograph? photo)
            ? photo
            : Photograph.Decode(Shot.Read(exposure), Shot.PathOf(exposure));

    private View Register(Photograph photo, int frame)
    {
        if ((photo.Width, photo.Height) != PhotoSize && (photo.Height, photo.Width) != PhotoSize)
            throw new CaptureRigException(
                $"{photo.Name} is {photo.Width}x{photo.Height}, but the shot's other photographs are {PhotoSize.Width}x{PhotoSize.Height}. Shoot every frame at one size."
            );
        View found = MarkerFinder.Require(photo, Margin, Reference);
        if (TagReader.Read(photo, Margin, found).Tag is { } tag && tag != new Tag(Shot.Sequence.Number, frame))
            throw new CaptureRigException(
                $"{photo.Name} does not show frame {frame + 1} of the sequence in {Shot.ManifestName}. Import the photographs again, into a new shot."
            );
        View view = Optics.Register(photo, Margin, found);
        Residuals[frame] = view.Residual;
        return view;
    }

    private void Develop(int frame, Image target, bool[]? tiles)
    {
        List<ShotPhoto> bracket = Shot.Exposures(frame);
        List<BracketStep> steps = [];
        foreach (ShotPhoto exposure in bracket)
        {
            using Photograph photo = Decode(exposure);
            View view = Register(photo, frame);
            var strips = StripLevels.Read(photo, Margin, view);
            Vector3 gain = Optics.Gain(strips)
                ?? throw new CaptureRigException(
                    $"{photo.Name}: none of the margin's reference patches is in plain view. Uncover the margin, and shoot again."
                );
            Vector2 ToPhoto(Vector2 at) => view.Warp.ToPhoto(Grid.ToDisplay(at) - ShiftAt(Grid.ToBackdrop(at)));
            Image light = Rectifier.Rectify(
                photo,
                Optics.Photometry.Camera,
                ToPhoto,
                Matrix4x4.CreateScale(Vector3.One / gain) * Optics.Photometry.Unmix,
                bracket.Count == 1 ? target : target.Like(),
                tiles
            );
            Image? clipped =
                bracket.Count > 1 && photo.Bits < 32
                    ? Rectifier.Rectify(photo, Clipping, ToPhoto, Matrix4x4.Identity, target.Like(), tiles)
                    : null;
            steps.Add(new(light, clipped, gain, StripLevels.AreClipped(strips)));
        }
        steps = [.. steps.OrderBy(step => step.Gain.Mean())];
        Gains[frame] = steps[0].Gain;
        if (steps[0].WhiteClipped)
            ClippedFrames.Add(frame);
        if (steps.Count > 1)
            BracketMerge.Merge(steps, target);
    }

    private Vector2 ShiftAt(Vector2 at) => Optics.Shift is { } shift ? shift.Bilinear(at).AsVector2() : default;
}
