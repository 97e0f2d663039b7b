using System.Collections.Concurrent;
using System.Numerics.Tensors;
using CaptureRig.Developing.Measuring;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Shots;

namespace CaptureRig.Developing;

/// <summary>
/// Streams a shot's photographs: each is checked, registered, developed to linear light on a grid, handed over and
/// dropped.
/// </summary>
internal sealed class ShotDeveloper
{
    /// <summary>Bytes of photographs and rectified frames in work at once, however many cores there are.</summary>
    private const long WorkingMemory = 450_000_000;

    /// <summary>Marks code values at the top of the scale.</summary>
    private static readonly ToneCurve Clipping = new(Srgb.Table(ToneCurve.Length, code => code > 0.97f ? 1 : 0));

    private readonly IProgress<Progression>? progress;
    private readonly CancellationToken cancel;
    private readonly int atOnce;
    private readonly ConcurrentBag<Image> spares = [];

    /// <summary>The photographs that the study opened, until their frames are first asked for.</summary>
    private readonly ConcurrentDictionary<int, Registered> opened = [];

    /// <summary>The room's usual light on the grid, where bands or flicker make it matter.</summary>
    private readonly Image? room;

    private int done;

    /// <param name="photos">The shot.</param>
    /// <param name="grid">The pixels to develop.</param>
    /// <param name="study">
    /// Studies the photographs: <see cref="CameraStudy.Run"/>, with or without a calibration.
    /// </param>
    /// <param name="progress">Told of each photograph.</param>
    /// <param name="cancel">Stops it.</param>
    public ShotDeveloper(
        ShotPhotos photos,
        Grid grid,
        Func<StudySource, Study> study,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        Photos = photos;
        Grid = grid;
        this.progress = progress;
        this.cancel = cancel;
        atOnce = (int)(WorkingMemory / (photos.Bytes + grid.Area * 3L * sizeof(float)));
        var source = new StudySource(Shot.Sequence, photos.Geometry, photos.OpenBest, atOnce, cancel)
        {
            Progress = progress,
        };
        Study = study(source);
        Keep(source.Opening);
        if (Study.Flaws.Room is not null || Study.Flaws.Bands is not null)
            room = DevelopRoom();
    }

    public ShotPhotos Photos { get; }

    public Shot Shot => Photos.Shot;

    public Grid Grid { get; }

    public Study Study { get; }

    public Photometry Photometry => Study.Photometry;

    /// <summary>What was measured of each frame developed so far; of a bracket, in its darkest step.</summary>
    public ConcurrentDictionary<int, FrameLight> Frames { get; } = [];

    /// <summary>Each frame's marker residual, in display pixels.</summary>
    public ConcurrentDictionary<int, float> Residuals { get; } = [];

    /// <summary>
    /// Frames are developed with the room's light as it was in the few that were studied. This is what to multiply
    /// that by once all are known: for its mean, and for the white that an OLED gives before it has begun to dim.
    /// </summary>
    public float RoomScale()
    {
        var lit = Frames
            .Where(frame => frame.Key != Sequence.DarkIndex && Shot.Sequence.Patterns[frame.Key] is not CheckPicture)
            .OrderBy(frame => frame.Key)
            .ToList();
        float[] strengths = [.. lit.Select(frame => frame.Value.Room)];
        var trend = Trend.Of([.. lit.Select(frame => Shot.Sequence.MeanLight(frame.Key))], strengths);
        return trend is { IsSignificant: true, Slope: > 0, AtZero: > 0 } ? trend.AtZero : strengths.Average();
    }

    /// <summary>
    /// Hands each frame to <paramref name="use"/>, from several threads. The image is reused afterwards.
    /// </summary>
    /// <param name="frames">Their indices.</param>
    /// <param name="use">Takes a frame's index and its light, in which the margin's white is 1.</param>
    /// <param name="tiles">The only tiles of the grid that are wanted.</param>
    public void Stream(IReadOnlyList<int> frames, Action<int, Image> use, bool[]? tiles = null)
    {
        void One(int n)
        {
            Image image = spares.TryTake(out Image? spare) ? spare : new(Grid.Width, Grid.Height, 3);
            DevelopFrame(frames[n], image, tiles);
            use(frames[n], image);
            spares.Add(image);
            int total = Shot.Sequence.Count;
            progress?.Report(new("Reading photographs", Math.Min(Interlocked.Increment(ref done), total), total));
        }

        Cores.For(frames.Count, One, atOnce, cancel);
    }

    private void Keep(Registered[] opening)
    {
        foreach (var (frame, photograph) in opening.Index())
        {
            if (Shot.Exposures(frame).Count == 1)
                opened[frame] = photograph;
            else
                photograph.Dispose();
        }
    }

    /// <summary>The dark frame shows little else.</summary>
    private Image DevelopRoom()
    {
        Registered dark = opened.GetValueOrDefault(Sequence.DarkIndex) ?? Open(Shot.Exposures(Sequence.DarkIndex)[0]);
        BracketStep step = Develop(
            Sequence.DarkIndex,
            dark,
            new(Grid.Width, Grid.Height, 3),
            tiles: null,
            markClipping: false
        );
        if (!opened.ContainsKey(Sequence.DarkIndex))
            dark.Dispose();
        TensorPrimitives.Divide(step.Light.Samples, step.Measured.Room, step.Light.Samples);
        return step.Light;
    }

    private Registered Open(ShotPhoto exposure)
    {
        Registered photograph = Photos.Open(exposure);
        Study.Flaws.Sharpening?.Undo(photograph.Photo);
        return photograph;
    }

    private void DevelopFrame(int frame, Image target, bool[]? tiles)
    {
        List<ShotPhoto> bracket = Shot.Exposures(frame);
        bool merging = bracket.Count > 1;
        List<BracketStep> steps = [];
        foreach (ShotPhoto exposure in bracket)
        {
            using Registered photograph = opened.TryRemove(frame, out Registered? kept) ? kept : Open(exposure);
            steps.Add(Develop(frame, photograph, merging ? target.Like() : target, tiles, markClipping: merging));
            Residuals[frame] = photograph.View.Residual;
        }
        steps = [.. steps.OrderBy(step => step.Measured.Gain.Mean())];
        Frames[frame] = steps[0].Measured;
        if (merging)
            BracketMerge.Merge(steps, target);
    }

    /// <summary>
    /// From codes without sharpening: measure this photograph, undo the fringes while rectifying, then retouch.
    /// </summary>
    private BracketStep Develop(int frame, Registered photograph, Image target, bool[]? tiles, bool markClipping)
    {
        var (photo, view) = photograph;
        Vector2 ToPhoto(Vector2 at) => Photos.Geometry.ToPhoto(view, Grid.Backdrop, Grid.ToDisplay(at));
        StrayLight? stray = StrayLight.In(() => new(photo), Photometry.Camera, Study.Flaws.Tone, Study.Flaws.Glare);
        FrameLight measured = new FrameMeter(Shot.Sequence, Photos.Geometry, Study).Measure(frame, photograph, stray);
        var retouch = new Retouch(stray, measured, Photometry.Unmix, room);
        var rectifier = new Rectifier(photo, Photometry.Camera, ToPhoto)
        {
            Fringes = Study.Flaws.Fringes is { } fringes ? fringes with { Centre = view.Warp.Lens.Centre } : null,
            Colour = retouch.IsOnlyColour ? retouch.Colour : Matrix4x4.Identity,
            Correction = retouch.IsOnlyColour ? null : retouch.Apply,
        };
        Image? clipped =
            markClipping && photo.Bits < 32 ? new Rectifier(photo, Clipping, ToPhoto).Fill(target.Like(), tiles) : null;
        return new(rectifier.Fill(target, tiles), clipped, measured);
    }
}
