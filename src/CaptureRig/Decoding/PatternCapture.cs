using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Origins;
using CaptureRig.Numerics;
using CaptureRig.Solving.Striped;

namespace CaptureRig.Decoding;

/// <summary>
/// Photographs from any rig, without markers, together with the frames that were shown: stripes, sinusoids or a mix.
/// The map is on the photographs' own pixels.
/// </summary>
internal sealed class PatternCapture
{
    /// <summary>Well-lit pixels from which the responses and the wrong frames are found.</summary>
    private const int SamplePixels = 600;

    /// <summary>Rounds of decoding those and improving the responses.</summary>
    private const int ResponseRounds = 3;

    /// <summary>
    /// Photographs of the patterns leave far less than this share of a bright pixel's readings, and others far more.
    /// </summary>
    private const float MostMisfit = 0.35f;

    /// <summary>With more than this share of them wrong, the photographs are of something else.</summary>
    private const float MostWrong = 0.25f;

    private readonly string folder,
        patternFolder;
    private readonly List<string> files;
    private readonly List<string> warnings = [];

    private PatternCapture(string folder, string patternFolder)
    {
        this.folder = folder;
        this.patternFolder = patternFolder;
        files = ShootingOrder.Of(GreyStack.PicturesIn(folder));
    }

    public static SourceMap Decode(
        string folder,
        string patternFolder,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        var capture = new PatternCapture(folder, patternFolder);
        ShownPattern[] patterns = capture.LoadPatterns(progress, cancel);
        GreyStack photos = capture.LoadPhotographs(progress, cancel);
        int[] frames = capture.UsableFrames(patterns);
        Image contrast = ContrastOf(photos, frames);
        if (DarkRims.Measure(contrast) is { } rims)
        {
            Image usual = MeanOf(photos, frames);
            Cores.For(photos.Planes.Length, frame => rims.Clear(photos.Planes[frame], usual), cancel: cancel);
            contrast = ContrastOf(photos, frames);
        }
        PatternModel model = capture.Explain(
            PatternModel.Fit(patterns, photos, capture.BrightPixels(contrast), frames, Responses.Neutral)
        );

        var surface = SurfaceSettling.For(contrast);
        StripeMap alone = new PixelDecoder(model, surface.MayBeLit).Decode(progress, cancel);
        var (sources, confidence) = surface.Settle(
            alone,
            new(model.Axes[0].Readings, model.Axes[1].Readings),
            PrecisionOf(model),
            cancel
        );
        return new SourceMap(sources, confidence, patterns[0].Width, patterns[0].Height)
        {
            Warnings = capture.warnings,
        }.RequireDecoded(folder);
    }

    /// <summary>Stripes alone leave steps in the map, however low the noise.</summary>
    private static Precision PrecisionOf(PatternModel model)
    {
        bool hasSinusoids = model.Axes.All(axis =>
            axis.Frames.Any(frame => model.Patterns[frame] is { IsEven: false, IsStripes: false })
        );
        return hasSinusoids ? new(model.Scatter, model.Misfit) : Precision.OfStripes;
    }

    private static Image MeanOf(GreyStack photos, int[] frames)
    {
        var mean = new Image(photos.Width, photos.Height, 1);
        foreach (ArraySegment<short> plane in frames.Select(frame => photos.Planes[frame]))
        {
            for (int pixel = 0; pixel < mean.Area; pixel++)
                mean.Samples[pixel] += plane[pixel] / (float)frames.Length;
        }
        return mean;
    }

    /// <summary>Each pixel's standard deviation over the photographs.</summary>
    private static Image ContrastOf(GreyStack photos, int[] frames) =>
        Image.FromValues(photos.Width, photos.Height, (x, y) =>
        {
            long sum = 0;
            long squares = 0;
            foreach (int frame in frames)
            {
                int code = photos.Planes[frame][y * photos.Width + x];
                sum += code;
                squares += code * code;
            }
            return MathF.Sqrt(squares * frames.Length - sum * sum) / frames.Length;
        });

    private int[] BrightPixels(Image contrast)
    {
        // Of the photographs' white, as a standard deviation: under one code.
        const float Unchanging = GreyStack.White / 500f;
        int[] tried = [.. Statistics.Spread(contrast.Area)];
        float bright = tried.Select(pixel => contrast.Samples[pixel]).Quantile(0.995) / 2;
        int[] lit = Array.FindAll(tried, pixel => contrast.Samples[pixel] > Math.Max(bright, Unchanging));
        return lit.Length > 0
            ? [.. Statistics.Spread(lit.Length, SamplePixels).Select(n => lit[n])]
            : throw SourceMap.SomethingElse(folder);
    }

    private ShownPattern[] LoadPatterns(IProgress<Progression>? progress, CancellationToken cancel)
    {
        List<string> paths = GreyStack.PicturesIn(patternFolder);
        if (paths.Count != files.Count || files.Count is 0 or > Limits.Frames)
        {
            throw new CaptureRigException(
                $"{folder} holds {files.Count} photographs, and {patternFolder} holds {paths.Count} patterns. "
                    + $"Give one photograph for each pattern, up to {Limits.Frames}, and no other pictures."
            );
        }
        var patterns = new ShownPattern[paths.Count];
        Cores.Tracked(
            "Reading patterns",
            paths.Count,
            progress,
            n => patterns[n] = ShownPattern.Load(paths[n]),
            cancel: cancel
        );
        var usual = patterns.CountBy(pattern => (pattern.Width, pattern.Height)).MaxBy(size => size.Value).Key;
        if (Array.Find(patterns, pattern => (pattern.Width, pattern.Height) != usual) is not { } odd)
            return patterns;
        throw new CaptureRigException(
            $"{odd.Path} is {odd.Width}x{odd.Height}, but the other patterns are {usual.Width}x{usual.Height}. "
                + "Give the frames as they were shown, all at the display's size."
        );
    }

    private GreyStack LoadPhotographs(IProgress<Progression>? progress, CancellationToken cancel)
    {
        var photos = new GreyStack(files.Count);
        Cores.Tracked("Reading photographs", files.Count, progress, n => photos.Read(n, files[n]), cancel: cancel);
        return photos;
    }

    private int[] UsableFrames(ShownPattern[] patterns)
    {
        foreach (ShownPattern pattern in patterns.Where(pattern => !pattern.IsUsable))
            warnings.Add(
                $"{pattern.Path} varies both across and down, so it was left out. "
                    + "Only upright and level patterns are decoded."
            );
        int[] frames = [.. Enumerable.Range(0, patterns.Length).Where(frame => patterns[frame].IsUsable)];
        return frames.Length > 0 ? frames : throw Undetermined(0);
    }

    /// <summary>Leaves out the wrong photographs and fits the responses.</summary>
    private PatternModel Explain(PatternModel model)
    {
        RequireDetermined(model, leftOut: null);
        model = model.With(new ResponseFit(model).Improve());
        for (int count = 0; WrongFrames.Find(model) is { } wrong; count++)
        {
            if (count > MostWrong * files.Count)
                throw SourceMap.SomethingElse(folder);
            warnings.Add(
                $"{files[wrong]} does not show its pattern, and was left out. "
                    + "If the camera lags, wait longer after showing each frame."
            );
            model = model.Without(wrong);
            RequireDetermined(model, files[wrong]);
        }
        for (int round = 1; round < ResponseRounds; round++)
            model = model.With(new ResponseFit(model).Improve());
        return model.Misfit < MostMisfit ? model : throw SourceMap.SomethingElse(folder);
    }

    private void RequireDetermined(PatternModel model, string? leftOut)
    {
        int axis = Array.FindIndex(model.Axes, axis => !axis.IsDetermined());
        if (axis < 0)
            return;
        throw leftOut is null
            ? Undetermined(axis)
            : new CaptureRigException(
                $"{leftOut} does not show its pattern, and the others do not determine {NameOf(axis)}. "
                    + "Photograph that pattern again."
            );
    }

    private CaptureRigException Undetermined(int axis) =>
        new(
            $"{patternFolder}: the patterns do not determine {NameOf(axis)}, since several look the same in "
                + "all of them. "
                + $"Add {(axis == 0 ? "upright" : "level")} stripes, or three steps of a sinusoid as long as the "
                + "display."
        );

    private static string NameOf(int axis) => axis == 0 ? "the column (x)" : "the row (y)";
}
