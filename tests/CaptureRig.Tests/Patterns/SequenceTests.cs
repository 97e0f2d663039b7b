using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CsCheck;

namespace CaptureRig.Tests.Patterns;

public class SequenceTests : Bench
{
    [Theory]
    [InlineData("solid", 4)]
    [InlineData("triangulation", 6)]
    [InlineData("binary", 3 + 10 + 9)]
    [InlineData("gray", 3 + 10 + 9)]
    [InlineData("gray-hamming", 3 + 19 + 5)]
    [InlineData("binary-hamming", 3 + 19 + 5)]
    [InlineData("gray-rgb", 3 + 7)]
    [InlineData("phase", 36)]
    [InlineData("multipath", 100)]
    [InlineData("standard", 40)]
    [InlineData("calibration-plain", 49)]
    [InlineData("calibration", 53)]
    public void Sequences_have_their_lengths(string name, int frames) =>
        Assert.Equal(frames, Sequence.For(Rig.Default, name).Count);

    [Fact]
    public void Gray_code_is_the_papers_table()
    {
        var code = new StripeCode(8, 2, gray: true, hamming: false);
        Assert.Equal(
            ["000", "001", "011", "010", "110", "111", "101", "100"],
            Enumerable
                .Range(0, 8)
                .Select(x => string.Concat(Enumerable.Range(0, 3).Select(bit => code.Bit(bit, x, 0) ? 1 : 0)))
        );
    }

    [Fact]
    public void Gray_neighbours_differ_in_one_bit_and_words_are_unique() =>
        ForAll(
            Gen.Int[2, 3000],
            width =>
            {
                var code = new StripeCode(width, 2, gray: true, hamming: false);
                Assert.All(Enumerable.Range(1, width - 1), x =>
                    Assert.Equal(1, BitOperations.PopCount(code.Word(0, x) ^ code.Word(0, x - 1)))
                );
                Assert.Equal(width, Enumerable.Range(0, width).Select(x => code.Word(0, x)).Distinct().Count());
            },
            30
        );

    [Fact]
    public void Five_check_bits_keep_sixteen_bit_words_three_apart()
    {
        var code = new StripeCode(256, 256, gray: true, hamming: true);
        Assert.Equal(5, code.CheckBits);
        ulong Word(int pixel) => code.Word(0, pixel % 256) ^ code.Word(1, pixel / 256);
        Assert.Equal(3, Enumerable.Range(1, 65535).Min(pixel => BitOperations.PopCount(Word(pixel) ^ Word(0))));
    }

    [Fact]
    public void Tags_read_back_and_five_wrong_bits_are_noticed() =>
        ForAll(
            Gen.Select(Gen.Int[0, 0x3FFF], Gen.Int[0, Limits.Frames], Gen.Int[0, Tag.Bits - 1].Array[1, 5]),
            c =>
            {
                var tag = new Tag(c.Item1, c.Item2);
                Assert.Equal(tag, Tag.Decode(tag.Encode()));
                Assert.Null(Tag.Decode(c.Item3.Distinct().Aggregate(tag.Encode(), (word, bit) => word ^ 1UL << bit)));
            },
            5000
        );

    [Fact]
    public void Every_margin_but_the_dark_one_gives_the_same_light()
    {
        Sequence sequence = Studio.Sequence("gray");
        Box b = sequence.Stage.Backdrop;
        long Light(int frame) =>
            sequence
                .Render(frame)
                .Pixels.Where((_, i) => i % 480 < b.X || i % 480 >= b.Right || i / 480 < b.Y || i / 480 >= b.Bottom)
                .Sum(c => (long)c.G);
        Assert.Single(Enumerable.Range(1, sequence.Count - 1).Select(Light).Distinct());
        AtMost(0.31 * Light(1), Light(Sequence.DarkIndex));
    }

    [Fact]
    public void The_margins_parts_fit_around_any_backdrop_without_touching() =>
        ForAll(
            Gen.Int[20, 700].Array[6],
            n =>
            {
                var stage = new Stage(
                    n[0] + 3 * n[1] + n[2] + 120,
                    n[3] + 2 * n[4] + n[5] + 60,
                    new(n[0], n[3], 3 * n[1], 2 * n[4])
                );
                var margin = new Margin(stage);
                Box[] boxes =
                [
                    stage.Backdrop,
                    .. margin.Tags,
                    .. margin.Markers.Select(m => m.Box),
                    .. margin.Strips.SelectMany(s => s.Patches).Select(p => p.Box),
                ];
                Assert.All(boxes, a =>
                    Assert.True(a.X >= 0 && a.Y >= 0 && a.Right <= stage.Width && a.Bottom <= stage.Height)
                );
                Assert.All(boxes, a =>
                    Assert.Equal(
                        1,
                        boxes.Count(b => a.X < b.Right && b.X < a.Right && a.Y < b.Bottom && b.Y < a.Bottom)
                    )
                );
            },
            60
        );

    [Fact]
    public void A_halftone_has_its_density() =>
        Assert.All(Enumerable.Range(0, 65), share =>
            Assert.Equal(
                share,
                Enumerable.Range(0, 64).Count(i => new Halftone(share).At(i % 8 + 3, i / 8 + 5) == Rgb8.White)
            )
        );

    [Fact]
    public void A_recipe_beside_the_rig_sets_colours_inverses_and_the_finest_stripe()
    {
        Write(
            "patterns/Mine.JSON",
            """{ "code": "gray", "colours": ["green", "#ff00ff"], "inverse": true, "finest": 8 }"""
        );
        var sequence = Sequence.For(Rig.Load(RigFile()), "mine");
        Stripes[] stripes = [.. sequence.Patterns.OfType<Stripes>()];
        Assert.Equal(2 * (7 + 6), stripes.Length);
        Assert.Equal([new(0, 255, 0), new(255, 0, 255)], new[] { stripes[0].At(0, 0), stripes[1].At(0, 0) });
        Assert.Equal(
            "0000111111110000",
            string.Concat(Enumerable.Range(0, 16).Select(x => stripes[12].At(x, 0).R / 255))
        );
    }

    [Theory]
    [InlineData("""{ "code": "grey" }""", "\"gray\"")]
    [InlineData("""{ "code": "gray", "colors": [] }""", "\"colours\"")]
    [InlineData("""{ "code": "gray", "colours": ["red", "magenta"] }""", "differ")]
    [InlineData(
        """{ "code": "waves", "waves": [{ "angle": 10, "count": 4 }, { "angle": 90, "count": 4 }] }""",
        "ambiguous"
    )]
    public void A_bad_recipe_is_explained(string text, string phrase) =>
        Refused(() => Sequence.For(Studio.Rig, Write("r.json", text)), "r.json", phrase);

    [Fact]
    public void Exported_frames_sort_in_show_order_and_never_replace_other_pictures()
    {
        string[] command = ["patterns", "--rig", RigFile(), "--sequence", "gray-rgb", "--out", At("frames")];
        Succeeds(command);
        Succeeds(command);
        string[] files = [.. Directory.GetFiles(At("frames")).Order(StringComparer.Ordinal)];
        Assert.All(files.Index(), file =>
            Assert.Equal(
                Studio.Sequence("gray-rgb").Render(file.Index).Pixels.Select(c => c.Linear),
                ImageFile.Load(file.Item).Rgb.ToArray()
            )
        );
        File.Copy(files[0], files[1], overwrite: true);
        Assert.Contains("0002-black.png", Fails(command));
    }
}
