using CaptureRig.Compositing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CsCheck;

namespace CaptureRig.Tests.Compositing;

public class CompositorTests : Bench
{
    [Theory]
    [InlineData(8, "0.9", "250.3,170")]
    [InlineData(16, "0.31", "100,300")]
    [InlineData(8, "1.7", "300,200")]
    public void Away_from_the_object_the_background_is_bit_identical_at_any_place_and_size(
        int bits,
        string size,
        string at
    )
    {
        var random = new Random(1);
        var noise = new Image(600, 400, 3);
        Array.ForEach([.. Enumerable.Range(0, noise.Samples.Length)], i => noise.Samples[i] = random.NextSingle());
        noise.Save(At("b.png"), bits);
        Studio.Solved().Matte.Save(At("m.exr"));
        Succeeds("composite", At("m.exr"), "--over", At("b.png"), "--size", size, "--at", at, "--out", At("c.png"));
        Image before = ImageFile.LoadPainted(At("b.png"));
        Image after = ImageFile.LoadPainted(At("c.png"));
        double area =
            Studio.Solved().Matte.Rows.Sum(row => row.Pixels.Length)
            * Math.Pow(double.Parse(size, System.Globalization.CultureInfo.InvariantCulture) * 600 / 360, 2);
        Assert.InRange(
            Enumerable.Range(0, before.Area).Count(i => before.Colour(i) != after.Colour(i)) / area,
            0.7,
            1.15
        );
    }

    [Fact]
    public void An_oriented_footprint_damps_a_wave_as_a_Gaussian_does() =>
        ForAll(
            Gen.Select(
                Gen.Float[0.5f, 25],
                Gen.Float[0.15f, 1],
                Gen.Float[0, 3.14f],
                Gen.Float[0, 3.14f],
                Gen.Float[0.01f, 0.3f]
            ),
            c =>
            {
                var footprint = Footprint.FromAngle(c.Item1, Math.Max(0.45f, c.Item1 * c.Item2), c.Item3);
                Vector2 w = c.Item5 * new Vector2(MathF.Cos(c.Item4), MathF.Sin(c.Item4));
                Vector2 source = new(128.3f, 127.6f);
                Image waves = Image.FromColours(256, 256, (x, y) =>
                    new(0.5f + 0.5f * MathF.Cos(Vector2.Dot(w, new(x, y))))
                );
                float along = Vector2.Dot(w, footprint.Axis) * footprint.Major;
                float across = Vector2.Cross(w, footprint.Axis) * footprint.Minor;
                Assert.Equal(
                    0.5 + 0.5 * Math.Cos(Vector2.Dot(w, source)) * Math.Exp(-(along * along + across * across) / 2),
                    Only(256, new(Vector3.One, source, footprint)).Over(waves).Colour(0, 0).X,
                    0.04
                );
            },
            150
        );

    [Fact]
    public void A_fine_chequer_does_not_alias_under_a_wide_footprint()
    {
        Image chequer = Image.FromColours(128, 128, (x, y) => new((x + y) % 2));
        ForAll(
            Gen.Select(Gen.Float[1.3f, 20], Gen.Float[40, 80]),
            c =>
                Assert.Equal(
                    0.5,
                    Only(128, new(Vector3.One, new(c.Item2), Footprint.FromAngle(c.Item1, 1.3f, c.Item2)))
                        .Over(chequer)
                        .Colour(0, 0)
                        .X,
                    0.01
                ),
            50
        );
    }

    [Fact]
    public void Sources_move_and_scale_with_the_matte()
    {
        Matte mirror = Matte.Build(20, 20, (y, row) =>
            Enumerable
                .Range(0, 20)
                .ToList()
                .ForEach(x => row.Add(x, default, 1, new Lobe(Vector3.One, new(19 - x, y), default)))
        );
        Image ramp = Image.FromColours(200, 100, (x, y) => new(x, y, 0));
        Near(new Vector3(2 * 59.5f - 50, 45, 0), mirror.Over(ramp, new(new(60, 40), 0.5f)).Colour(50, 45), 0.05f);
        Assert.Equal(ramp.Colour(90, 45), mirror.Over(ramp, new(new(60, 40), 0.5f)).Colour(90, 45));
    }

    [Fact]
    public void In_a_stack_the_nearer_glass_refracts_the_farther()
    {
        Only(16, new(new(0.5f), new(8, 8), default)).Save(At("near.exr"));
        Image.FromRgba(16, 16, (x, y) => (x, y) == (8, 8) ? new(0.5f, 0, 0, 0.5f) : default).Save(At("far.exr"));
        Image.FromColours(16, 16, (_, _) => Vector3.UnitZ).Save(At("b.exr"));
        Succeeds("composite", At("near.exr"), At("far.exr"), "--over", At("b.exr"), "--out", At("c.exr"));
        Near(new Vector3(0.25f, 0, 0.25f), ImageFile.Load(At("c.exr")).Colour(0, 0), 1e-3f);
    }

    /// <summary>A matte whose first pixel has this lobe.</summary>
    private static Matte Only(int side, Lobe lobe) => Matte.Build(side, side, (y, row) =>
        {
            if (y == 0)
                row.Add(0, default, 1, lobe);
        });
}
