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

    /// <summary>One run serves for all, since oiiotool takes a second to start.</summary>
    private static string[] Infos(params string[] files)
    {
        string[] infos = Outside(["oiiotool", "--info", "-v", .. files]).Split("Reading ")[1..];
        Assert.Equal(files.Length, infos.Length);
        return infos;
    }

    private static void AreCredited(params string[] files) =>
        Assert.All(Infos(files), info => Assert.All(Said, line => Assert.Contains(line, info)));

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

    [Fact]
    public void A_cutout_and_its_composite_keep_them_and_can_be_made_again()
    {
        Photo("in.jpg", "-o", At("in.tif"), "-o", At("in.png"), "-o", At("in.exr"));
        List<string> made = [];
        foreach (var (from, to) in new[] { ("jpg", "tif"), ("tif", "png"), ("png", "exr"), ("exr", "tif") })
        {
            var (cutout, composite) = (At($"{from}-cut.{to}"), At($"{from}-last.jpg"));
            string[] pull = ["pull", At($"in.{from}"), "--method", "vlahos", "--out", cutout];
            Succeeds(pull);
            Succeeds(pull);
            Succeeds("composite", cutout, "--over", "white", "--out", composite);
            made.AddRange(cutout, composite);
        }
        AreCredited([.. made]);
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
        Succeeds("pull", photo, "--method", "vlahos", "--keep-location", "--out", At("cut.tif"));
        Succeeds("composite", At("cut.tif"), "--over", "white", "--keep-location", "--out", At("with.jpg"));
        string[] infos = Infos(At("without.jpg"), At("with.jpg"));
        Assert.DoesNotContain("GPS", infos[0]);
        Assert.Contains("GPS:Latitude: 48, 51, 30", infos[1]);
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
        AreCredited(At("shot/matte.exr"), At("listing.jpg"), At("out/cutout.png"), At("out/layers.psd"));
    }

    [Fact]
    public void Photographs_are_in_the_order_of_their_times_and_then_of_a_counter_that_starts_again()
    {
        List<string> Named(string names) => [.. names.Split(' ').Select(name => At($"IMG_{name}.jpg"))];
        List<string> byName = Named("0001 0002 9998 9999");
        byName.ForEach(file => new Image(8, 8, 3).Save(file));
        Assert.Equal(Named("9998 9999 0001 0002"), ShootingOrder.Of(byName));
        string[] Dated(string file, int second) =>
            [file, "--attrib", "Exif:DateTimeOriginal", $"2026:01:02 03:04:0{second}", "-o", file];
        Outside(["oiiotool", .. byName.Zip([5, 1, 9, 5], Dated).SelectMany(words => words)]);
        Assert.Equal(Named("0002 9999 0001 9998"), ShootingOrder.Of(byName));
    }
}
