using CaptureRig.Imaging;
using CaptureRig.Imaging.Origins;
using CaptureRig.Mattes;
using CaptureRig.Mattes.Revising;

namespace CaptureRig.Delivery;

/// <summary>
/// One frame for a line of products: every object stands on the same baseline, at its true size beside the others.
/// Lengths are shares of the mattes' width, so that small copies of them can be measured.
/// </summary>
/// <param name="HalfWidth">From an object's middle to the frame's side.</param>
/// <param name="Above">From its lowest point to the frame's top.</param>
/// <param name="Below">And to the frame's bottom, for a shadow or a reflection.</param>
internal readonly record struct LineUp(float HalfWidth, float Above, float Below)
{
    /// <summary>The least frame that holds each of them. One that cannot be read is left for its own turn to name.</summary>
    /// <param name="paths">Solved shots, or mattes' files.</param>
    /// <param name="measure">Gives one's own least frame, as <see cref="Around(string, Look)"/> does.</param>
    public static LineUp Of(IReadOnlyList<string> paths, Func<string, LineUp> measure)
    {
        List<SetUp> setUps = [.. paths.Select(path => OrNothing(() => SetUp.Of(path))).OfType<SetUp>()];
        setUps.ForEach(setUp => setUp.RequireSameAs(setUps[0]));
        if (paths.FirstOrDefault(path => !ShotMatte.IsMatte(path)) is { } picture)
            throw new CaptureRigException(
                $"{picture} is not a matte, so nothing says at what scale it was shot. Move it away, or leave out the line-up."
            );
        return setUps.Select(setUp => OrNothing(() => measure(setUp.Path))).Aggregate(default(LineUp), Holding);
    }

    /// <summary>Of a folder's shots or mattes; or of one shot and those beside it. Null unless the look lines them up.</summary>
    public static LineUp? For(string input, Look look)
    {
        if (!look.LineUp)
            return null;
        string? shot = ShotMatte.ShotOf(input);
        string folder = shot is null ? input : Path.GetDirectoryName(shot)!;
        if (File.Exists(folder) && !look.Each)
            throw new CaptureRigException($"{input} is one file, and a line-up is of several. Give their folder.");
        List<string> all =
            File.Exists(folder) ? [folder]
            : Directory.Exists(folder) && ShotMatte.ShotsIn(folder) is [_, ..] shots ? shots
            : PictureFolder.List(folder, _ => { });
        return Of(all, path => Around(path, look));
    }

    /// <summary>The least frame of one shot in a look.</summary>
    public static LineUp Around(string path, Look look)
    {
        var small = MatteRows.Of(ShotMatte.LoadSmall(path));
        IEnumerable<Look> looks = look.Each
            ? Enumerable.Range(1, Separation.Of(small).Count).Select(n => look.For(n))
            : [look];
        return looks
            .Select(each => Around(each.ForFraming.Dressing.Apply(small, path), look.Canvas.FramesBody))
            .Aggregate(default(LineUp), Holding);
    }

    /// <summary>The frame on one of the mattes; null if none has an object.</summary>
    public Box? On(MatteRows matte)
    {
        if (this == default)
            return null;
        int Pixels(float share) => (int)MathF.Ceiling(share * matte.Width);
        Box body = matte.FindBody() ?? new(0, 0, matte.Width, matte.Height);
        int left = (int)MathF.Round(body.Centre.X + 0.5f) - Pixels(HalfWidth);
        return new(left, body.Bottom - Pixels(Above), 2 * Pixels(HalfWidth), Pixels(Above) + Pixels(Below));
    }

    private static LineUp Around(MatteRows matte, bool isOfBody)
    {
        if (matte.FindBody() is not { } body || matte.Bounds.Value is not { } bounds)
            return default;
        // A small copy may have stepped over the outermost pixels.
        Box all = (isOfBody ? body : bounds).Grow(1);
        float half = Math.Max(body.Centre.X - all.X, all.Right - 1 - body.Centre.X) + 0.5f;
        return new(
            half / matte.Width,
            (body.Bottom - all.Y) / (float)matte.Width,
            (all.Bottom - body.Bottom) / (float)matte.Width
        );
    }

    private static LineUp Holding(LineUp one, LineUp other) =>
        new(
            Math.Max(one.HalfWidth, other.HalfWidth),
            Math.Max(one.Above, other.Above),
            Math.Max(one.Below, other.Below)
        );

    private static T? OrNothing<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (CaptureRigException)
        {
            return default;
        }
    }
}
