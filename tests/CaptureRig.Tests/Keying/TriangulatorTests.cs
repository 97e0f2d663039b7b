using CaptureRig.Imaging;
using CaptureRig.Keying;
using CaptureRig.Mattes;

namespace CaptureRig.Tests.Keying;

public class TriangulatorTests : Bench
{
    private static readonly Image Subject = Fur.Make(Coat),
        Nothing = new(Fur.Side, Fur.Side, 4);

    [Fact]
    public void Backings_whose_channel_sums_are_equal_are_solved_by_Theorem_4()
    {
        Vector3 green = new(0, 0.8f, 0);
        Vector3 magenta = new(0.4f, 0, 0.4f);
        Image cutout = Triangulator
            .Solve([
                new(Fur.Over(Subject, (_, _) => green), green),
                new(Fur.Over(Subject, (_, _) => magenta, seed: 2), magenta),
            ])
            .Cutout;
        AtMost(0.005, Fur.AlphaError(Subject, cutout));
        AtMost(0.004, Fur.ColourError(Subject, cutout));
        Assert.All(cutout.Samples.Take(4 * 20 * Fur.Side), value => Assert.Equal(0, value));
    }

    [Fact]
    public void More_backings_lower_the_noise_and_rough_colour_names_are_enough()
    {
        (string Name, Vector3 Colour)[] backings =
        [
            ("red", new(0.7f, 0.04f, 0.03f)),
            ("blue", new(0.03f, 0.08f, 0.6f)),
            ("green", new(0.05f, 0.6f, 0.08f)),
            ("white", new(0.8f)),
            ("yellow", new(0.8f, 0.7f, 0.03f)),
        ];
        Array.ForEach(backings, b =>
            Fur.Over(Subject, (_, _) => b.Colour, seed: b.Name.Length).Save(At($"{b.Name}.png"), 16)
        );
        double Error(int count)
        {
            Succeeds([
                "triangulate",
                .. backings.Take(count).SelectMany(b => new[] { "--photo", At($"{b.Name}.png"), "--backing", b.Name }),
                "--out",
                At("cut.exr"),
            ]);
            return Fur.AlphaError(Subject, ImageFile.Load(At("cut.exr")));
        }

        AtMost(0.006, Error(2));
        AtMost(0.85 * Error(2), Error(5));
    }

    [Fact]
    public void Drift_and_shifts_between_the_photographs_are_corrected()
    {
        Image Shot(Func<float, float, Vector3> backing, bool subject, Vector2 shift, float gain) =>
            Fur.Over(
                subject ? Fur.Make((x, y) => Coat(x - shift.X, y - shift.Y), shift) : Nothing,
                (x, y) => backing(x - shift.X, y - shift.Y),
                gain,
                (int)(100 * gain)
            );
        Image cutout = Triangulator
            .Solve([
                new(Shot(Blue, true, default, 1), Shot(Blue, false, new(-1.4f, 0.7f), 1.1f)),
                new(Shot(Orange, true, new(1.6f, -1.2f), 0.88f), Shot(Orange, false, new(0.3f, 1), 1.05f)),
            ])
            .Cutout;
        AtMost(0.02, Fur.AlphaError(Subject, cutout));
        AtLeast(0.98, Enumerable.Range(70, 60).Average(x => cutout.Premultiplied(x, 100).W));
        AtMost(0.001, cutout.Samples.Skip(4 * 5 * Fur.Side).Take(4 * 20 * Fur.Side).Average());
    }

    [Theory]
    [InlineData(false, 0.4)]
    [InlineData(true, 0)]
    public void A_shadow_on_the_backing_is_kept_or_dropped(bool drop, double alpha)
    {
        static float Shade(int x, int y) =>
            1 - 0.4f * Math.Clamp((50 - Vector2.Distance(new(x, y), new(135, 135))) / 12, 0, 1);
        Image cutout = Triangulator
            .Solve(
                [
                    .. new[] { Blue, Orange }.Select(b => new Backed(
                        Fur.Over(Subject, (x, y) => b(x, y) * Shade(x, y)),
                        Fur.Over(Nothing, (x, y) => b(x, y), seed: 2)
                    )),
                ],
                new() { DropShadows = drop }
            )
            .Cutout;
        Near(new Vector4(0, 0, 0, (float)alpha), cutout.Premultiplied(158, 158), 0.02f);
        Near(Subject.Premultiplied(110, 110), cutout.Premultiplied(110, 110), 0.02f);
    }

    [Fact]
    public void Where_the_backings_agree_alpha_is_flagged_and_filled()
    {
        Vector3 Patched(int x, int y) =>
            Math.Abs(x - 100) < 8 && (Math.Abs(y - 100) < 8 || y is > 4 and < 16) ? Blue(x, y) : Orange(x, y);
        Triangulated result = Triangulator.Solve([
            .. new[] { (x, y) => Blue(x, y), new Func<int, int, Vector3>(Patched) }.Select(
                (b, n) => new Backed(Fur.Over(Subject, b, seed: n), Fur.Over(Nothing, b, seed: n + 2))
            ),
        ]);
        Assert.Equal(
            [1, 1, 0],
            new[] { (100, 100), (100, 10), (50, 50) }.Select(p => result.Undecided.Colour(p.Item1, p.Item2).X)
        );
        Near(Subject.Premultiplied(100, 100), result.Cutout.Premultiplied(100, 100), 0.02f);
        Assert.Equal(default, result.Cutout.Premultiplied(100, 10));
    }

    [Fact]
    public void A_gel_gets_an_alpha_per_channel_and_garbage_goes()
    {
        var gel = new Vector3(0.9f, 0.5f, 0.1f);
        foreach (var (name, level) in new[] { ("light", 0.8f), ("dark", 0.05f) })
        {
            Fur.Over(Nothing, (x, y) => level * (x is > 50 and < 150 && y is > 50 and < 150 ? gel : Vector3.One))
                .Save(At($"{name}.png"), 16);
            Fur.Over(Nothing, (_, _) => new(level), seed: 2).Save(At($"{name} plate.png"), 16);
        }
        Image.FromValues(100, 100, (x, _) => x > 60 ? 1 : 0).Save(At("garbage.png"));
        string[] command =
        [
            "triangulate",
            "--photo",
            At("light.png"),
            "--backing",
            At("light plate.png"),
            "--photo",
            At("dark.png"),
            "--out",
            At("gel.exr"),
            "--backing",
        ];
        Succeeds([.. command, At("dark plate.png"), "--per-channel", "--garbage", At("garbage.png")]);
        Near(gel, Matte.Load(At("gel.exr")).Transmittance(100, 100), 0.02f);
        Assert.True(Matte.Load(At("gel.exr")).IsClear(140, 100));
        Assert.Matches("light plate.png.*identical", Fails([.. command, At("light plate.png")]));
        Assert.Contains("garbage.png is 100x100", Fails([.. command, At("garbage.png")]));
    }

    private static Vector3 Coat(int x, int y) => Coat((float)x, y);

    private static Vector3 Coat(float x, float y) =>
        new(0.4f + 0.25f * MathF.Sin(x / 3), 0.35f + 0.25f * MathF.Sin(y / 4), 0.3f);

    private static Vector3 Blue(float x, float y) =>
        new Vector3(0.05f, 0.15f, 0.6f) * (1 + 0.3f * MathF.Sin(x / 3) * MathF.Sin(y / 3.7f));

    private static Vector3 Orange(float x, float y) =>
        new Vector3(0.7f, 0.3f, 0.04f) * (1 + 0.3f * MathF.Sin(x / 4.1f + 1) * MathF.Sin(y / 2.9f));
}
