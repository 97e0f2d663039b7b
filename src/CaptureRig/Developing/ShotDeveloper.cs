using System.Collections.Concurrent;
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

    private readonly IProgress<Progression>? progress;
    private readonly CancellationToken cancel;
    private readonly int atOnce;
    private readonly ConcurrentBag<Image> spares = [];

    /// <summary>The photographs that the study opened, until their frames are first asked for.</summary>
    private readonly ConcurrentDictionary<int, Registered> opened = [];

    /// <summary>Frames that were developed while the shoot went on.</summary>
    private readonly ConcurrentDictionary<int, Image> ahead = [];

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
            Taken = Shot.Missing.FirstOrDefault(Shot.Sequence.Count),
        };
        Study = study(source);
        Keep(source.Opening);
        if (CorrectsRoom)
            room = DevelopRoom();
    }

    public ShotPhotos Photos { get; }

    public Shot Shot => Photos.Shot;

    public Grid Grid { get; }

    public Study Study { get; }

    public Photometry Photometry => Study.Photometry;

    /// <summary>Whether bands or flicker make it necessary to tell the room's light from the monitor's.</summary>
    public bool CorrectsRoom => Study.Flaws.Room is not null || Study.Flaws.Bands is not null;

    /// <summary>Is offered each frame once it is developed. If it answers true, the frame is its to dispose.</summary>
    public Func<int, OpenFrame, bool>? Keeper { get; set; }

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
            Image image = ahead.TryRemove(frames[n], out Image? ready) ? ready : Develop(frames[n], tiles);
            use(frames[n], image);
            spares.Add(image);
            int total = Shot.Sequence.Count;
            progress?.Report(new("Reading photographs", Math.Min(Interlocked.Increment(ref done), total), total));
        }

        Cores.For(frames.Count, One, atOnce, cancel);
    }

    /// <summary>Develops a frame now, and keeps it until it is asked for.</summary>
    public void DevelopAhead(int frame) => ahead[frame] = Develop(frame, tiles: null);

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

    private Image DevelopRoom()
    {
        Registered? kept = opened.GetValueOrDefault(Sequence.DarkIndex);
        using Registered? own = kept is null ? Open(Shot.Exposures(Sequence.DarkIndex)[0]) : null;
        OpenExposure dark = Measure(Sequence.DarkIndex, kept ?? own!);
        return new OpenFrame([dark], Photos.Geometry, Study).DevelopRoom(Grid, NewImage(), tiles: null);
    }

    private Image NewImage() => new(Grid.Width, Grid.Height, 3);

    private Registered Open(ShotPhoto exposure)
    {
        Registered photograph = Photos.Open(exposure);
        Study.Flaws.Sharpening?.Undo(photograph.Photo);
        return photograph;
    }

    private Image Develop(int index, bool[]? tiles)
    {
        var exposures = Shot.Exposures(index)
            .Select(exposure => Measure(index, opened.TryRemove(index, out Registered? kept) ? kept : Open(exposure)))
            .OrderBy(exposure => exposure.Measured.Gain.Mean());
        var frame = new OpenFrame([.. exposures], Photos.Geometry, Study);
        Frames[index] = frame.First.Measured;
        Residuals[index] = frame.First.Photograph.View.Residual;
        Image light = frame.Develop(Grid, spares.TryTake(out Image? spare) ? spare : NewImage(), tiles, room);
        if (Keeper?.Invoke(index, frame) != true)
            frame.Dispose();
        return light;
    }

    private OpenExposure Measure(int frame, Registered photograph)
    {
        CameraFlaws flaws = Study.Flaws;
        StrayLight? stray = StrayLight.In(() => new(photograph.Photo), Photometry.Camera, flaws.Tone, flaws.Glare);
        FrameLight measured = new FrameMeter(Shot.Sequence, Photos.Geometry, Study).Measure(frame, photograph, stray);
        return new(photograph, measured, stray);
    }
}
