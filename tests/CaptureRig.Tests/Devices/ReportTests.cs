using System.IO.Compression;
using System.Text;
using CaptureRig.Devices;
using CaptureRig.Imaging;

namespace CaptureRig.Tests.Devices;

public class ReportTests : CameraBench
{
    [Fact]
    public void A_camera_that_fails_is_reported_in_its_own_words_without_who_or_where()
    {
        string camera = Script(
            "camera",
            "echo 'Serial Number: 3018822'; echo 'cannot write /home/sam/a.jpg'; echo 'GPS Latitude: 48.85'; exit 3"
        );
        using var transcript = new CaptureRig.Files.Transcript();
        Refused(() => Shoot($$""" "command": ["{{camera}}", "{folder}"], "retakes": 0 """, name: "failed"));
        string said = Redaction.Of(transcript.ToString());
        Assert.Contains("cannot write /home/USER/a.jpg", said);
        Assert.DoesNotMatch("3018822|48.85", said);
    }

    [Theory]
    [InlineData(@"C:\Users\Sam Lee\Pictures\a.jpg", @"C:\Users\USER\Pictures\a.jpg")]
    [InlineData(@"""D:\\sam\\shots""", @"""D:\\USER\\shots""")]
    [InlineData(
        "/Users/kim/tethered /run/media/sam/CARD /srv/samples",
        "/Users/USER/tethered /run/media/USER/CARD /srv/samples"
    )]
    [InlineData("\"serialNumber\": \"0123\", \"iso\": 100", "\"serialNumber\": \"(dropped)\", \"iso\": 100")]
    public void Names_in_paths_and_serial_numbers_are_dropped(string text, string left) =>
        Assert.Equal(left, Redaction.Of(text, "sam", "/home/sam"));

    [Fact]
    public void A_rig_file_that_cannot_be_read_is_packed_with_the_message()
    {
        string listed = Succeeds(
            "doctor",
            "--rig",
            Write("rig.json", "{ \"display\": "),
            "--report",
            At("report.zip")
        ).Output;
        var files = Unpacked();
        Assert.All(files.Keys, name => Assert.Contains(name, listed));
        Assert.StartsWith("{ \"display\":", files["rig.json"]);
        Assert.StartsWith("error: ", files["messages.txt"]);
        Assert.Matches("CaptureRig 0.1(.|\n)*OpenCV: 4", files["versions.txt"]);
        Assert.Contains(".zip", Fails("doctor", "--report", At("report.txt")));
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void A_rigs_report_has_its_findings_and_small_photographs()
    {
        Succeeds("doctor", "--rig", RigFile(), "--report", At("report.zip"));
        var files = Unpacked();
        Assert.Contains("markers", files["messages.txt"]);
        Assert.InRange(files.Keys.Count(name => name.EndsWith(".jpg", StringComparison.Ordinal)), 2, 6);
    }

    [Fact]
    public void A_shots_report_has_what_LibRaw_said_and_no_cameras_metadata_and_leaves_the_shot_alone()
    {
        foreach (string photo in Directory.GetFiles(Studio.Photos("solid")))
            File.WriteAllBytes(
                Path.Combine(Folder("card"), $"{Path.GetFileNameWithoutExtension(photo)}.dng"),
                Tiff.Dng(ImageFile.Load(photo))
            );
        Succeeds("import", At("card"), "--rig", RigFile(), "--out", At("shot"));
        string[] before = Directory.GetFiles(At("shot"), "*", SearchOption.AllDirectories);
        Succeeds("doctor", At("shot"), "--report", At("report.zip"));
        var files = Unpacked();
        Assert.Contains("It solves", files["messages.txt"]);
        Assert.Contains("$ dcraw_emu", files["programs.txt"]);
        Assert.Contains("sha256", files["shot.json"]);
        Assert.All(files.Where(file => file.Key.EndsWith(".jpg", StringComparison.Ordinal)), file =>
            Assert.DoesNotContain("Exif", file.Value)
        );
        Assert.Equal(before, Directory.GetFiles(At("shot"), "*", SearchOption.AllDirectories));
    }

    private Dictionary<string, string> Unpacked()
    {
        using ZipArchive zip = ZipFile.OpenRead(At("report.zip"));
        return zip.Entries.ToDictionary(
            entry => entry.FullName,
            entry => new StreamReader(entry.Open(), Encoding.Latin1).ReadToEnd()
        );
    }
}
