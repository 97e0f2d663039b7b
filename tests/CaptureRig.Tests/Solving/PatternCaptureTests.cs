using CaptureRig.Imaging;
using CaptureRig.Numerics;
using static CaptureRig.Tests.Solving.ForeignRig;

namespace CaptureRig.Tests.Solving;

public class PatternCaptureTests : Bench
{
    private string[] Decode => ["decode", At("photos"), "--patterns", At("patterns"), "--out", At("map.flo")];

    private static IEnumerable<Func<int, int, float>> Named(string kind) =>
        kind switch
        {
            "stripes" => Stripes(9),
            "three steps" => Sinusoids(3, 450, 90, 18),
            "four steps" => Sinusoids(4, 450, 90, 18),
            "seven steps" => Sinusoids(7, 500, 32),
            "close periods" => Sinusoids(4, 20, 22, 25),
            _ => Sinusoids(3, 32).Concat(Stripes(5)),
        };

    [Theory]
    [InlineData("stripes")]
    [InlineData("three steps")]
    [InlineData("four steps")]
    [InlineData("seven steps")]
    [InlineData("close periods")]
    [InlineData("a mix")]
    [Trait(Speed, Slow)]
    public void Any_patterns_decode_to_a_fraction_of_a_pixel_and_a_shadow_stays_unknown(string kind)
    {
        Shoot(Named(kind), Folder("patterns"), Folder("photos"));
        Assert.DoesNotContain("warning", Succeeds(Decode).Errors);
        var errors = Errors(At("map.flo"))
            .Index()
            .ToLookup(pixel => IsShadow(pixel.Index % Width, pixel.Index / Width), pixel => pixel.Item);
        AtLeast(0.995, errors[false].Average(error => error < 1 ? 1 : 0));
        // One set of three steps leaves a single reading from which to tell the response from the blur.
        AtMost(
            kind == "a mix" ? 0.35 : 0.2,
            errors[false].Where(error => error < 1).Select(error => error.Value).Rms()
        );
        AtLeast(0.97, errors[true].Average(error => error is null ? 1 : 0));
    }

    [Fact]
    public void Glare_from_white_squares_does_not_move_the_rims_of_dark_ones()
    {
        static bool IsDark(int x, int y) => (x / 14 + y / 14) % 2 == 0;
        Shoot(
            Named("four steps"),
            Folder("patterns"),
            Folder("photos"),
            (x, y) => IsDark(x, y) ? 0.07f : 0.8f,
            glare: 0.12f
        );
        Succeeds(Decode);
        var dark = Errors(At("map.flo"))
            .Where((_, i) => IsDark(i % Width, i / Width) && !IsShadow(i % Width, i / Width));
        AtLeast(0.95, dark.Average(error => error < 1 ? 1 : 0));
    }

    [Theory]
    [InlineData("stripes")]
    [InlineData("four steps")]
    public void Neighbours_decide_dim_pixels_without_smearing_across_an_edge(string kind)
    {
        // Half of the panel, and the wall beside that half, swing by about twice the noise.
        static bool IsDim(int x, int y) => x is >= 80 and < 150 && y is >= 40 and < 100;
        Shoot(Named(kind), Folder("patterns"), Folder("photos"), (x, y) => IsDim(x, y) ? 0.016f : 0.8f);
        Succeeds(Decode);
        float?[] dim = [.. Errors(At("map.flo")).Where((_, i) => IsDim(i % Width, i / Width))];
        AtLeast(0.85, dim.Average(error => error < 1 ? 1 : 0));
        AtMost(0.03, dim.Average(error => error > 5 ? 1 : 0));
    }

    [Theory]
    [InlineData("four steps", 6)]
    [InlineData("stripes", 7)]
    public void A_stale_photograph_is_named_and_left_out(string kind, int stale)
    {
        Shoot(Named(kind), Folder("patterns"), Folder("photos"));
        File.Copy(At($"photos/{stale - 1}.png"), At($"photos/{stale}.png"), overwrite: true);
        Assert.Contains(
            $"{stale}.png",
            Assert.Single(Succeeds(Decode).Errors.Split('\n'), line =>
                line.StartsWith("warning", StringComparison.Ordinal)
            )
        );
        AtLeast(
            0.995,
            Errors(At("map.flo")).Where((_, i) => !IsShadow(i % Width, i / Width)).Average(error => error < 1 ? 1 : 0)
        );
    }

    [Fact]
    public void Bad_input_is_named_and_no_map_is_written()
    {
        Shoot(
            Sinusoids(4, 450, 90, 18).Take(12).Concat(Sinusoids(4, 90, 45, 18).Skip(12)),
            Folder("patterns"),
            Folder("photos")
        );
        Assert.Contains("do not determine the row", Fails(Decode));

        Shoot(Named("four steps"), Folder("patterns"), Folder("others"));
        string[] others = Directory.GetFiles(At("others"));
        new Random(1).Shuffle(others);
        foreach (var (n, other) in others.Index())
            File.Copy(other, At($"photos/{n}.png"), overwrite: true);
        Assert.Contains("do not show these patterns", Fails(Decode));

        new Image(50, 40, 1).Save(At("photos/3.png"));
        Assert.Matches("3.png is 50x40", Fails(Decode));
        new Image(50, 40, 1).Save(At("patterns/5.png"));
        Assert.Matches("5.png is 50x40", Fails(Decode));
        File.Delete(At("photos/3.png"));
        Assert.Matches("25 photographs.*26 patterns", Fails(Decode));
        Assert.False(File.Exists(At("map.flo")));
    }
}
