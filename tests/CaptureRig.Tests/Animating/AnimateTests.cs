using CaptureRig.Animating;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Video;

namespace CaptureRig.Tests.Animating;

public sealed class AnimateTests : Bench
{
    private const int Width = 240,
        Height = 160,
        Shore = 90;

    private static readonly Vector3 Leaf = new(0.02f, 0.5f, 0.02f),
        Hull = new(0.7f, 0.02f, 0.02f);

    /// <summary>Pixels inside the outline: a stem from row 149 up to row 30, and a hull.</summary>
    private static float InPlant(int x, int y) => Math.Min(4.5f - Math.Abs(x - 50), 60 - Math.Abs(y - 89.5f));

    private static float InBoat(int x, int y) => Math.Min(25.5f - Math.Abs(x - 160), 7.5f - Math.Abs(y - 135));

    /// <summary>Blue and grey throughout: a sky with one cloud, a bank, and striped water.</summary>
    private static Vector3 Scenery(int x, int y) =>
        y < 70
            ? new Vector3(0.2f, 0.2f, 0.6f)
                + new Vector3(0.35f * MathF.Exp(-Vector2.DistanceSquared(new(x, y), new(150, 30)) / 200))
        : y < Shore ? new(0.1f)
        : new Vector3(0.1f, 0.1f, 0.3f) * (1.2f + 0.5f * MathF.Sin(y / 2f));

    private string Painted(string name, Func<int, int, float> value)
    {
        ImageFile.SaveCodes(Image.FromValues(Width, Height, value), At(name), 8);
        return At(name);
    }

    private string Trimap(string name, Func<int, int, float> inside) => Painted(name, (x, y) => inside(x, y) > 2 ? 1
            : inside(x, y) > -3 ? 0.5f
            : 0);

    private string[] Animate(params string[] options)
    {
        Image
            .FromColours(Width, Height, (x, y) => InPlant(x, y) > 0 ? Leaf
                : InBoat(x, y) > 0 ? Hull
                : Scenery(x, y))
            .Save(At("still.png"));
        return ["animate", At("still.png"), .. options];
    }

    private string[] Layers() =>
        [
            "--plant",
            Trimap("plant.png", InPlant),
            "--boat",
            Trimap("boat.png", InBoat),
            "--water",
            Painted("water.png", (x, y) => y >= Shore && InBoat(x, y) < 0 ? 1 : 0),
            "--clouds",
            Painted("sky.png", (_, y) => y < 70 ? 1 : 0),
        ];

    private Image[] Frames(string name, params string[] options)
    {
        Succeeds(Animate([.. options, "--out", At(name)]));
        return [.. Directory.GetFiles(At(name), "*.png").Order().Select(file => ImageFile.Load(file))];
    }

    [Fact]
    public void A_clip_that_was_stopped_is_not_read_as_whole_and_can_be_finished()
    {
        string[] command = Animate([.. Layers(), "--seconds", "2", "--fps", "6", "--out", At("loop")]);
        Succeeds(command);
        string[] frames = [.. Directory.GetFiles(At("loop"), "*.png").Order()];
        Directory.Delete(At("loop"), recursive: true);

        // A folder in the place of its sixth frame stops it there.
        Directory.CreateDirectory(frames[5]);
        Fails(command);
        Directory.Delete(frames[5]);
        Refused(() => Clip.Open(At("loop"), _ => { }), "unfinished clip", "after 5 frames");
        Succeeds(command);
        Assert.Equal(12, Clip.Open(At("loop"), _ => { }).Length);
    }

    [Fact]
    public void Every_layer_moves_in_a_closed_loop_and_leaves_no_ghost()
    {
        Image[] frames = Frames("loop", [.. Layers(), "--seconds", "4", "--fps", "12", "--wind", "10"]);
        Assert.Equal(48, frames.Length);
        static float Green(Image frame, int x, int y) =>
            (frame.Colour(x, y).Y - frame.Colour(x, y).X) / (Leaf.Y - Leaf.X);
        static float Red(Image frame, int x, int y) =>
            (frame.Colour(x, y).X - frame.Colour(x, y).Y) / (Hull.X - Hull.Y);
        static float Mean(int count, Func<int, float> weight) =>
            Enumerable.Range(0, count).Sum(n => n * weight(n)) / Enumerable.Range(0, count).Sum(weight);
        static float Stem(Image frame, int y) => Mean(100, x => Green(frame, x, y)) - 50;

        Image furthest = frames.MaxBy(frame => Math.Abs(Stem(frame, 31)));
        AtLeast(6, Math.Abs(Stem(furthest, 31)));
        Assert.Equal(17 / 48f, Stem(furthest, 89) / Stem(furthest, 31), 0.04f);
        AtLeast(1, frames.Average(frame => Stem(frame, 31)));
        float[] keels = [.. frames.Select(frame => Mean(Height, y => Red(frame, 140, y)))];
        AtLeast(1, keels.Max() - keels.Min());
        Assert.All(frames, frame =>
        {
            Assert.Equal(0, Stem(frame, 148), 0.1f);
            // A ghost would add to the stem's 9 pixels, which a passing gust stretches a little; and a hole would darken the bank.
            Assert.All([40, 80, 110], y =>
                Assert.Equal(9, Enumerable.Range(0, 100).Sum(x => Green(frame, x, y)), 0.7f)
            );
            Assert.All(Enumerable.Range(0, Width), x =>
                Near(Vector3.Lerp(new(0.1f), Leaf, Green(frame, x, 80)), frame.Colour(x, 80), 0.012f)
            );
        });
        int CloudAt(Image frame) => Enumerable.Range(100, 140).MaxBy(x => frame.Colour(x, 30).X);
        Assert.InRange(CloudAt(frames[6]) - CloudAt(frames[0]), 25, 42);
        AtLeast(0.02, frames.Max(frame => Math.Abs(frame.Colour(220, 150).Z - frames[0].Colour(220, 150).Z)));
        AtLeast(frames.Zip(frames[1..], Psnr).Min() - 0.5, Psnr(frames[^1], frames[0]));
    }

    [Fact]
    public void A_seed_repeats_the_wind_turns_and_a_calm_leaves_the_picture()
    {
        string[] brief = [.. Layers(), "--seconds", "2", "--fps", "4"];
        Image[] first = Frames("a", brief);
        Assert.Equal(first[3].Samples, Frames("b", brief)[3].Samples);
        AtMost(45, Psnr(first[3], Frames("c", [.. brief, "--seed", "7"])[3]));
        AtLeast(0.45, Frames("d", [.. brief, "--direction", "180"])[1].Colour(116, 30).X);
        AtLeast(42, Psnr(ImageFile.Load(At("still.png")), Frames("e", [.. brief, "--wind", "0"])[3]));
    }

    [Fact]
    [Trait(Uses, "ffmpeg")]
    public void A_loop_can_be_a_small_video()
    {
        NeedsLinux("ffmpeg");
        Succeeds(
            Animate(
                "--plant",
                Trimap("plant.png", InPlant),
                "--seconds",
                "0.5",
                "--pixels",
                "120",
                "--out",
                At("loop.mp4")
            )
        );
        Assert.Equal(
            Enumerable.Repeat(120, 12),
            Clip.Open(At("loop.mp4"), _ => { }).Frames(default).Select(frame => frame.Load(null).Width)
        );
    }

    [Fact]
    public void What_cannot_be_animated_is_named()
    {
        string Refusal(params string[] options) => Fails(Animate([.. options, "--out", At("loop")]));
        new Image(30, 20, 1).Save(At("small.png"));
        Assert.Contains("marked to move", Refusal());
        Assert.Contains("small.png is 30x20", Refusal("--water", At("small.png")));
        Assert.Contains("small.png is 30x20", Refusal("--plant", At("small.png")));
        Assert.Contains("black.png has no white", Refusal("--clouds", Painted("black.png", (_, _) => 0)));
        Assert.Contains("to 600", Refusal([.. Layers(), "--seconds", "601"]));
        Assert.False(Directory.Exists(At("loop")));
    }

    [Fact]
    public void The_spring_and_the_sea_meet_their_closed_forms()
    {
        Assert.Equal(
            Math.Tau * 0.5 / Sway.Damping,
            Sway.Response(0.5, 0.5).Magnitude / Sway.Response(0.5, 0).Magnitude,
            1e-9
        );
        float peak = Enumerable
            .Range(1, 1000)
            .Select(n => n / 1000f)
            .MaxBy(k => Sea.Power(new(-k, 0), Vector2.UnitX, scale: 2));
        Assert.Equal(1 / (MathF.Sqrt(2) * 2), peak, 0.002f);
        var sea = Sea.In(new(5, 0, 6, Seed: 3));
        Assert.Equal(sea.At(0).Samples, sea.At(1).Samples);
        // Waves run with the wind.
        Image now = sea.At(0);
        Image soon = sea.At(0.01);
        AtMost(
            0,
            Enumerable.Range(0, now.Area).Sum(pixel => (soon.Rgb[pixel].X - now.Rgb[pixel].X) * now.Rgb[pixel].Y)
        );
    }

    [Fact]
    public void A_straight_edge_crosses_a_hole_exactly()
    {
        Image edge = Image.FromColours(80, 80, (x, y) => new(x + 2 * y < 120 ? 0.1f : 0.7f));
        Image hole = Image.FromValues(80, 80, (x, y) => Vector2.Distance(new(x, y), new(40)) < 11 ? 1 : 0);
        Image holed = Image.FromColours(80, 80, (x, y) => edge.Colour(x, y) * (1 - hole.Colour(x, y).X));
        Assert.Equal(edge.Samples, Inpainting.Fill(holed, hole, hole, depth: 20).Samples);
    }
}
