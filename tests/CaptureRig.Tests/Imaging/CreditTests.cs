using CaptureRig.Imaging;
using CaptureRig.Imaging.Origins;
using CaptureRig.Rigs;
using CaptureRig.Shots;

namespace CaptureRig.Tests.Imaging;

/// <summary>Copyright, artist, camera and location, as oiiotool writes and reads them.</summary>
public class CreditTests : Bench
{
    private static readonly string[] Said =
    [
        "Copyright: \"(c) 2026 Studio Été\"",
        "Artist: \"The studio\"",
        "Model: \"X 100\"",
    ];

    private static void Credit(string from, string to, params string[] more) =>
        Outside([
            "oiiotool",
            from,
            "--attrib",
            "Copyright",
            "(c) 2026 Studio Été",
            "--attrib",
            "Artist",
            "The studio",
            "--attrib",
            "Make",
            "Maker",
            "--sattrib",
            "Model",
            "X 100",
            .. more,
            "-o",
            to,
        ]);

    private static string Info(string file) => Outside("oiiotool", "--info", "-v", file);

    private string Photo(string name, params string[] more)
    {
        Image
            .FromColours(48, 32, (x, y) =>
                x is > 15 and < 32 && y is > 8 and < 24 ? new(0.7f, 0.1f, 0.1f) : new(0.05f, 0.6f, 0.1f)
            )
            .Save(At("plain.png"));
        Credit(At("plain.png"), At(name), more);
        return At(name);
    }

    [Theory]
    [InlineData("jpg", "tif")]
    [InlineData("tif", "png")]
    [InlineData("png", "exr")]
    [InlineData("exr", "tif")]
    public void A_cutout_and_its_composite_keep_them_and_can_be_made_again(string from, string to)
    {
        string[] pull = ["pull", Photo($"in.{from}"), "--method", "vlahos", "--out", At($"cut.{to}")];
        Succeeds(pull);
        Succeeds(pull);
        Succeeds("composite", At($"cut.{to}"), "--over", "white", "--out", At("last.jpg"));
        Assert.All([Info(At($"cut.{to}")), Info(At("last.jpg"))], info =>
            Assert.All(Said, line => Assert.Contains(line, info))
        );
    }

    [Fact]
    public void A_location_is_dropped_unless_it_is_asked_for()
    {
        string photo = Photo(
            "in.jpg",
            "--attrib:type=float[3]",
            "GPS:Latitude",
            "48,51,30",
            "--attrib",
            "GPS:LatitudeRef",
            "N"
        );
        Succeeds("composite", photo, "--over", "white", "--out", At("without.jpg"));
        Assert.DoesNotContain("GPS", Info(At("without.jpg")));
        Succeeds("pull", photo, "--method", "vlahos", "--keep-location", "--out", At("cut.tif"));
        Succeeds("composite", At("cut.tif"), "--over", "white", "--keep-location", "--out", At("with.jpg"));
        Assert.Contains("GPS:Latitude: 48, 51, 30", Info(At("with.jpg")));
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void A_shots_credits_reach_its_matte_and_all_that_is_delivered()
    {
        string card = Copy(Stored("shot/photos"), "card");
        Credit(Stored("shot/photos/0001-dark.jpg"), Path.Combine(card, "0001-dark.jpg"));
        Shot.Import(card, Rig.Load(Stored("rig.json")), At("shot"), Stored("patterns/short.json"));
        Succeeds("solve", At("shot"));
        Succeeds("composite", At("shot"), "--over", "white", "--out", At("listing.jpg"));
        Succeeds("export", At("shot"), "--out", At("out"));
        Assert.All(["shot/matte.exr", "listing.jpg", "out/cutout.png", "out/layers.psd"], file =>
            Assert.All(Said, line => Assert.Contains(line, Info(At(file))))
        );
    }

    [Fact]
    public void Photographs_are_in_the_order_of_their_times_and_then_of_a_counter_that_starts_again()
    {
        List<string> Named(string names) => [.. names.Split(' ').Select(name => At($"IMG_{name}.jpg"))];
        List<string> byName = Named("0001 0002 9998 9999");
        byName.ForEach(file => new Image(8, 8, 3).Save(file));
        Assert.Equal(Named("9998 9999 0001 0002"), ShootingOrder.Of(byName));
        foreach (var (file, second) in byName.Zip([5, 1, 9, 5]))
            Outside("oiiotool", file, "--attrib", "Exif:DateTimeOriginal", $"2026:01:02 03:04:0{second}", "-o", file);
        Assert.Equal(Named("0002 9999 0001 9998"), ShootingOrder.Of(byName));
    }
}
