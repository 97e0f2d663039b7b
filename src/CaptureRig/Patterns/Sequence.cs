using System.Runtime.InteropServices;
using System.Text;
using CaptureRig.Imaging;
using CaptureRig.Rigs;
using OpenCvSharp;

namespace CaptureRig.Patterns;

/// <summary>One display-size picture of a sequence.</summary>
internal sealed record Frame(int Width, int Height, Rgb8[] Pixels)
{
    /// <summary>A copy in OpenCV's channel order.</summary>
    public Mat ToMat()
    {
        var mat = new Mat(Height, Width, MatType.CV_8UC3);
        MemoryMarshal.AsBytes(Pixels.AsSpan()).CopyTo(mat.AsSpan<byte>(Width * Height * 3));
        Cv2.CvtColor(mat, mat, ColorConversionCodes.RGB2BGR);
        return mat;
    }
}

/// <summary>A recipe laid out on a stage: the frames to show, in order.</summary>
internal sealed class Sequence
{
    /// <summary>Every sequence opens with the dark frame and then the black one.</summary>
    public const int DarkIndex = 0,
        BlackIndex = 1;

    public Sequence(Recipe recipe, Stage stage)
    {
        (Recipe, Stage, Margin) = (recipe, stage, new Margin(stage));
        IEnumerable<Pattern> coded = recipe.Code switch
        {
            "binary" or "gray" => StripeFrames(),
            "waves" => WaveFrames(),
            "calibration" => CalibrationFrames(),
            _ => [],
        };
        Patterns =
        [
            new Dark(),
            new Solid(Rgb8.Black),
            .. recipe.Colours.Where(c => c != Rgb8.Black).Select(c => new Solid(c)),
            .. coded,
        ];
        Number = Tag.SequenceNumber(
            Encoding.UTF8.GetBytes(recipe.Definition().ToJsonString() + stage.ToJson().ToJsonString())
        );
    }

    public Recipe Recipe { get; }

    public Stage Stage { get; }

    public Margin Margin { get; }

    public IReadOnlyList<Pattern> Patterns { get; }

    public string Name => Recipe.Name;

    public int Count => Patterns.Count;

    /// <summary>What the tags call this sequence. It covers the stage, so frames of another rig do not pass for these.</summary>
    public int Number { get; }

    public static Sequence For(Rig rig, string? name) =>
        new(Recipe.Find(name ?? Recipe.DefaultName, rig.Folder), rig.Stage);

    /// <summary>A name that sorts in show order. People count frames from 1.</summary>
    public string FrameName(int index) => $"{index + 1:D4}-{Patterns[index].Label}";

    /// <summary>The frames that show one kind of pattern, in order.</summary>
    public IEnumerable<(int Frame, T Pattern)> FramesOf<T>()
        where T : Pattern =>
        Patterns.Index().Where(frame => frame.Item is T).Select(frame => (frame.Index, (T)frame.Item));

    /// <summary>About how much light a frame gives, in units of a white backdrop's.</summary>
    public float MeanLight(int index)
    {
        const int Samples = 256;
        var size = new Vector2(Stage.Backdrop.Width, Stage.Backdrop.Height);
        float LightAt(Vector2 at) => Patterns[index].At((int)at.X, (int)at.Y).Linear.Mean();
        return Enumerable.Range(0, Samples).Average(n => LightAt(Statistics.Scatter(n) * size))
            + Margin.LitArea / (size.X * size.Y);
    }

    public Frame Render(int index)
    {
        var pixels = new Rgb8[Stage.Width * Stage.Height];
        var (box, pattern) = (Stage.Backdrop, Patterns[index]);
        Cores.Rows(box.Height, y =>
        {
            for (int x = 0; x < box.Width; x++)
                pixels[(box.Y + y) * Stage.Width + box.X + x] = pattern.At(x, y);
        });
        Margin.Draw(pixels, new(Number, index), pattern is Dark ? Dark.Dimming : 1);
        return new(Stage.Width, Stage.Height, pixels);
    }

    private IEnumerable<Pattern> StripeFrames()
    {
        // The narrowest stripe of a Gray code is two code words wide.
        bool gray = Recipe.Code == "gray";
        var code = new StripeCode(
            Stage.Backdrop.Width,
            Stage.Backdrop.Height,
            gray,
            Recipe.Hamming,
            Math.Max(1, gray ? (Recipe.Finest + 1) / 2 : Recipe.Finest)
        );
        int perFrame = Recipe.Rgb ? 3 : 1;
        for (int bit = 0; bit < code.Bits; bit += perFrame)
        {
            var stripes = new Stripes(
                code,
                bit,
                Math.Min(perFrame, code.Bits - bit),
                false,
                Recipe.Colours[0],
                Recipe.Colours[1]
            );
            yield return stripes;
            if (Recipe.Inverse)
                yield return stripes with
                {
                    Inverse = true,
                };
        }
    }

    /// <summary>A cosine and a sine per frequency, coarse to fine. Black and white give the mean, so no third shift is needed.</summary>
    private IEnumerable<Pattern> WaveFrames()
    {
        Box box = Stage.Backdrop;
        double finest = Recipe.Finest > 0 ? Recipe.Finest : Math.Max(10, Math.Max(box.Width, box.Height) / 96.0);
        var frequencies = Recipe
            .Waves.SelectMany(set =>
                Enumerable
                    .Range(0, set.Count)
                    .Select(i =>
                    {
                        var (sin, cos) = double.SinCosPi(set.Angle / 180);
                        // A quarter longer than the backdrop, so that its two edges cannot be confused.
                        double coarsest = 1.25 * (Math.Abs(cos) * box.Width + Math.Abs(sin) * box.Height);
                        double t = set.From + (set.To - set.From) * i / Math.Max(1, set.Count - 1);
                        double period = coarsest * Math.Pow(finest / coarsest, t);
                        return (
                            Order: Math.Round(t, 6),
                            Frequency: new Vector2((float)(Math.Tau / period * cos), (float)(Math.Tau / period * sin))
                        );
                    })
            )
            .OrderBy(wave => wave.Order);
        return
        [
            .. frequencies.SelectMany(
                (wave, i) => new Pattern[] { new Wave(i, wave.Frequency, 0), new Wave(i, wave.Frequency, 1) }
            ),
            new CheckPicture(box.Width),
        ];
    }

    private static IEnumerable<Pattern> CalibrationFrames()
    {
        Vector2[] frequencies =
        [
            .. new[] { 96, 12 }.SelectMany(period =>
                new[] { Vector2.UnitX, Vector2.UnitY }.Select(axis => axis * MathF.Tau / period)
            ),
        ];
        return
        [
            .. new[] { "red", "green", "blue" }.Select(name => new Solid(Rgb8.Parse(name)!.Value)),
            .. new[] { 1, 2, 4, 8, 16, 24, 32, 40, 48, 56 }.Select(share => new Halftone(share)),
            .. Enumerable.Range(1, 15).Select(i => new Solid(Rgb8.Grey(16 * i))),
            .. Enumerable.Range(0, 16).Select(i => new Wave(i / 4, frequencies[i / 4], i % 4)),
            // Black and white again: the differences are the noise.
            new Solid(Rgb8.Black),
            new Solid(Rgb8.White),
        ];
    }
}
