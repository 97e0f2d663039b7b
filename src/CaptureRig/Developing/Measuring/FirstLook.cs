using CaptureRig.Developing.Flaws;
using CaptureRig.Developing.Measuring.Edges;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Registration;

namespace CaptureRig.Developing.Measuring;

/// <summary>What the opening photographs show by themselves. Everything else is measured through it.</summary>
/// <param name="Name">The first bright photograph's, for messages.</param>
/// <param name="Curve">The camera's response to start from.</param>
/// <param name="IsLinear">Whether that is known to be right.</param>
/// <param name="WhiteCode">Of the monitor's white, from 0 to 1.</param>
/// <param name="RoomSpots">Places that only the room seems to light.</param>
internal sealed record FirstLook(string Name, ToneCurve Curve, bool IsLinear, float WhiteCode, Spot[] RoomSpots)
{
    /// <summary>
    /// A 16-bit file whose greys show a higher gamma than this holds linear light. A coded one shows about 1.
    /// </summary>
    private const float LinearFileGamma = 1.7f;

    /// <summary>Photograph pixels. An edge that takes longer to rise gets too faint a halo to be measured.</summary>
    private const float SoftRise = 3.5f;

    /// <summary>Of the backdrop's sides: a part whose bounds in a tilted photograph hold none of the margin.</summary>
    private const float InnerShare = 0.88f;

    public Sharpening? Sharpening { get; init; }

    public HotPixels? HotPixels { get; init; }

    public ChannelScales? Fringes { get; init; }

    public static FirstLook Take(StudySource source)
    {
        Margin margin = source.Sequence.Margin;
        var opening = new Registered[StudySource.OpeningFrames];
        Sharpening? sharpening = null;
        ChannelScales? fringes = null;
        HotPixels? hot = null;
        void Look(int frame)
        {
            var (photo, view) = opening[frame] = source.Open(frame);
            // The black frame's margin is the first to clip under automatic exposure, so edges are the bright one's.
            if (frame == opening.Length - 1 && !photo.IsLinear)
                sharpening = SharpeningIn(photo, margin, view);
            if (frame == Sequence.BlackIndex)
                fringes = Flaws.Fringes.Measure(photo, margin, view);
            if (frame == Sequence.DarkIndex)
                hot = HotPixelsIn(photo, margin.Stage.Backdrop, view);
        }

        try
        {
            // The bright one first, since measuring it takes as long as opening the others.
            Cores.For(opening.Length, n => Look(opening.Length - 1 - n), source.AtOnce, source.Cancel);
            return Of(source, opening[Sequence.DarkIndex], opening[Sequence.BlackIndex], opening[^1]) with
            {
                Sharpening = sharpening,
                Fringes = fringes,
                HotPixels =
                    hot?.AreScattered(opening[^1].Photo, UsualCode(opening[^1], margin.Stage.Backdrop)) == true
                        ? hot
                        : null,
            };
        }
        finally
        {
            Array.ForEach(opening, photograph => photograph?.Dispose());
        }
    }

    public static CaptureRigException Covered(string name) =>
        new($"{name}: none of the margin's reference patches is in plain view. Uncover the margin, and shoot again.");

    /// <summary>The dots of the margin's halftones are no hot pixels.</summary>
    private static HotPixels? HotPixelsIn(Photograph dark, Box backdrop, View view)
    {
        Vector2[] corners =
        [
            new(backdrop.X, backdrop.Y),
            new(backdrop.Right, backdrop.Y),
            new(backdrop.X, backdrop.Bottom),
            new(backdrop.Right, backdrop.Bottom),
        ];
        var area = Box.Around(corners.Select(view.Warp.ToPhoto));
        return Flaws.HotPixels.Find(dark, area, place => backdrop.Contains(view.Warp.ToDisplay(place)));
    }

    private static float UsualCode(Registered bright, Box backdrop)
    {
        const int Samples = 200;
        var last = new Vector2(bright.Photo.Width - 1, bright.Photo.Height - 1);
        return Enumerable
            .Range(0, Samples)
            .Select(n =>
                new Vector2(backdrop.X, backdrop.Y)
                + Statistics.Scatter(n) * new Vector2(backdrop.Width, backdrop.Height)
            )
            .Select(place => Vector2.Clamp(bright.View.Warp.ToPhoto(place), default, last))
            .Select(at => Photograph.BrightnessOf(bright.Photo.CodeAt((int)at.X, (int)at.Y)))
            .Quantile(0.7);
    }

    /// <summary>From the margin's edges; or from the object's, if the monitor is too soft to show a halo.</summary>
    private static Sharpening? SharpeningIn(Photograph photo, Margin margin, View view)
    {
        List<EdgeProfile> edges = EdgeProfile.Read(photo, margin, view);
        if (SharpeningFit.Measure(edges) is { } found)
            return found;
        if (edges.Select(edge => edge.RiseLength).Median() < SoftRise)
            return null;
        Box backdrop = margin.Stage.Backdrop;
        Box? area = view.Warp.Bounds(backdrop.Centre, InnerShare / 2 * new Vector2(backdrop.Width, backdrop.Height));
        return area is { } inner && new Silhouette(photo, inner).Profile() is { } outline
            ? HaloFit.Measure(outline)
            : null;
    }

    private static FirstLook Of(StudySource source, Registered dark, Registered black, Registered bright)
    {
        var strips = StripLevels.Read(bright.Photo, source.Sequence.Margin, bright.View);
        if (strips.Count == 0)
            throw Covered(bright.Photo.Name);
        float white = StripLevels.Level(strips, bright.Photo.Nominal).Mean();
        return new(
            bright.Photo.Name,
            HoldsLinearLight(source, bright) ? ToneCurve.Linear : ToneCurve.Standard,
            bright.Photo.IsLinear,
            StripLevels.Level(strips, ToneCurve.Linear).Mean(),
            RoomSearch.Candidates(dark, black, bright, source.Sequence.Stage.Backdrop, white)
        );
    }

    private static bool HoldsLinearLight(StudySource source, Registered bright)
    {
        if (bright.Photo.IsLinear || bright.Photo.Bits == 8)
            return bright.Photo.IsLinear;
        var reader = new SpotReader(bright, source.Geometry, source.Sequence.Stage.Backdrop, ToneCurve.Linear);
        float CodeOf(Rgb8 colour) =>
            Spot.InMargin(source.Sequence.Margin)
                .Where(spot => spot.Patch == new Solid(colour))
                .Select(spot => reader.Read(spot)?.Light.Mean())
                .OfType<float>()
                .Median();
        Rgb8 grey = Rgb8.Grey(0x90);
        float black = CodeOf(Rgb8.Black);
        float share = (CodeOf(grey) - black) / (CodeOf(Rgb8.White) - black);
        return MathF.Log(share) / MathF.Log(grey.R / 255f) > LinearFileGamma;
    }
}
