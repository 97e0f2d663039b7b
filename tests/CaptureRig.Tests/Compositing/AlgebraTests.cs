using CaptureRig.Compositing;
using CaptureRig.Imaging;
using CsCheck;
using static CaptureRig.Compositing.PorterDuffOperator;

namespace CaptureRig.Tests.Compositing;

public class AlgebraTests : Bench
{
    private static readonly Gen<Vector4> Pixels = Gen.Float[0, 1]
        .Array[4]
        .Select(v => new Vector4(v[0], v[1], v[2], 1) * v[3]);

    [Fact]
    public void Over_is_associative() =>
        ForAll(
            Pixels.Array[3],
            p =>
                Near(
                    PorterDuff.Combine(PorterDuff.Combine(p[0], p[1], Over), p[2], Over),
                    PorterDuff.Combine(p[0], PorterDuff.Combine(p[1], p[2], Over), Over),
                    1e-6f
                ),
            2000
        );

    /// <summary>
    /// The two cover the pixel independently. Each operator picks what shows where only one is, and where both are.
    /// </summary>
    [Theory]
    [InlineData("clear", "---")]
    [InlineData("src", "a-a")]
    [InlineData("dst", "-bb")]
    [InlineData("over", "aba")]
    [InlineData("dst-over", "abb")]
    [InlineData("in", "--a")]
    [InlineData("dst-in", "--b")]
    [InlineData("out", "a--")]
    [InlineData("dst-out", "-b-")]
    [InlineData("atop", "-ba")]
    [InlineData("dst-atop", "a-b")]
    [InlineData("xor", "ab-")]
    public void Each_operator_is_its_choice_of_areas(string name, string shown)
    {
        Vector4 a = new(1, 0.5f, 0, 1);
        Vector4 b = new(0, 0.25f, 1, 1);
        Flat(a * 0.75f).Save(At("a.exr"));
        Flat(b * 0.4f).Save(At("b.exr"));
        Succeeds("composite", At("a.exr"), "--over", At("b.exr"), "--operator", name, "--out", At("c.exr"));
        Near(
            shown
                .Zip([0.75f * 0.6f, 0.25f * 0.4f, 0.75f * 0.4f], (who, area) => area
                    * (
                        who == 'a' ? a
                        : who == 'b' ? b
                        : default
                    ))
                .Aggregate(Vector4.Add),
            ImageFile.Load(At("c.exr")).Premultiplied(1, 1),
            1e-6f
        );
    }

    [Fact]
    public void Half_white_over_black_is_half_the_light_and_not_half_the_code()
    {
        Flat(new(0.5f)).Save(At("a.png"), 16);
        Flat(Vector4.UnitW).Save(At("b.jpg"));
        Succeeds("composite", At("a.png"), "--over", At("b.jpg"), "--out", At("c.png"));
        Assert.Equal(188, 255 * ImageFile.LoadPainted(At("c.png")).Colour(1, 1).X, 0.6);
    }

    [Fact]
    public void Depth_orders_the_layers_at_each_pixel()
    {
        Flat(new(0.5f, 0, 0, 0.5f)).Save(At("a.exr"));
        Flat(new(0, 0, 1, 1)).Save(At("b.exr"));
        Image.FromValues(4, 4, (x, _) => x + 1).Save(At("za.exr"));
        Outside(
            "oiiotool",
            "--pattern",
            "constant:color=9,9,9,2.5",
            "4x4",
            "4",
            "--chnames",
            "R,G,B,Z",
            "-o",
            At("zb.exr")
        );
        Succeeds(
            "merge",
            "--layer",
            At("a.exr"),
            "--depth",
            At("za.exr"),
            "--layer",
            At("b.exr"),
            "--depth",
            At("zb.exr"),
            "--out",
            At("c.exr")
        );
        Assert.Equal(
            (new Vector3(0.5f, 0, 0.5f), Vector3.UnitZ),
            (ImageFile.Load(At("c.exr")).Colour(1, 0), ImageFile.Load(At("c.exr")).Colour(2, 0))
        );
    }

    [Fact]
    public void A_shadow_pulled_from_one_scene_is_cast_on_another()
    {
        Vector4 lit = new(0.8f, 0.7f, 0.5f, 1);
        Vector4 shade = new(0.1f, 0.12f, 0.2f, 1);
        Vector4 newLit = new(0.2f, 0.9f, 0.3f, 1);
        foreach (
            var (name, colour) in new[]
            {
                ("c", Vector4.Lerp(shade, lit, 0.3f)),
                ("l", lit),
                ("s", shade),
                ("l2", newLit),
            }
        )
            Flat(colour).Save(At($"{name}.exr"));
        Succeeds(
            "shadow",
            "pull",
            At("c.exr"),
            "--lit",
            At("l.exr"),
            "--shadowed",
            At("s.exr"),
            "--out",
            At("beta.png")
        );
        Succeeds(
            "shadow",
            "cast",
            At("beta.png"),
            "--lit",
            At("l2.exr"),
            "--shadowed",
            At("s.exr"),
            "--out",
            At("new.exr")
        );
        Near(Vector4.Lerp(shade, newLit, 0.3f), ImageFile.Load(At("new.exr")).Premultiplied(1, 1), 1e-4f);
        Assert.Contains(
            "identical",
            Fails(
                "shadow",
                "pull",
                At("c.exr"),
                "--lit",
                At("l.exr"),
                "--shadowed",
                At("l.exr"),
                "--out",
                At("beta.png")
            )
        );
    }

    [Fact]
    public void Differential_rendering_over_a_perfect_proxy_gives_the_full_render() =>
        ForAll(
            Gen.Select(Pixels, Pixels, Gen.Float[0, 1]),
            c =>
            {
                Vector4 floor = c.Item2 with { W = 1 };
                Vector4 together = PorterDuff.Combine(c.Item1, (floor * c.Item3) with { W = 1 }, Over);
                Near(
                    together,
                    ShadowMatting
                        .Differential(Flat(c.Item1), Flat(floor), Flat(together), Flat(floor))
                        .Premultiplied(0, 0),
                    1e-5f
                );
            },
            50
        );

    private static Image Flat(Vector4 colour) => Image.FromRgba(4, 4, (_, _) => colour);
}
