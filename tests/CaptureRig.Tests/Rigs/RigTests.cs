using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using CaptureRig.Devices;
using CaptureRig.Files;
using CaptureRig.Patterns;
using CaptureRig.Rigs;

namespace CaptureRig.Tests.Rigs;

public class RigTests : Bench
{
    private const string Clean =
        "{\n\"display\": { \"width\": 800, \"height\": 600 },\n\"backdrop\": { \"x\": 90, \"width\": "
        + "600 },\n\"camera\": { \"driver\": \"folder\", \"settle\": 0.25 }\n}";

    public static TheoryData<byte[]> Savings =>
        [
            [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(Clean)],
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Clean)],
            [.. Encoding.BigEndianUnicode.Preamble, .. Encoding.BigEndianUnicode.GetBytes(Clean)],
            Encoding.Unicode.GetBytes(Clean),
            Encoding.UTF8.GetBytes(Clean.Replace("\n", " // für später\r\n").Replace(" }", ", /* more */ }")),
            Encoding.UTF8.GetBytes(Clean.ToUpperInvariant()),
            Encoding.UTF8.GetBytes(Clean.Replace("800", "\" 800\"").Replace("0.25", "\"0.25\"").Replace("90", "90.0")),
        ];

    [Theory]
    [MemberData(nameof(Savings))]
    public void A_rig_reads_alike_however_it_was_saved_and_under_any_locale(byte[] file)
    {
        File.WriteAllBytes(At("rig.json"), file);
        int number = Sequence.For(Rig.Parse(Clean), "multipath").Number;
        foreach (string locale in new[] { "de-DE", "tr-TR", "ar-SA" })
        {
            CultureInfo.CurrentCulture = new(locale);
            var rig = Rig.Load(At("rig.json"));
            Assert.Equal(
                (new Stage(800, 600, new(90, 80, 600, 440)), "folder", 250),
                (rig.Stage, rig.Camera.Driver, rig.Camera.Settle.TotalMilliseconds)
            );
            Assert.Equal(number, Sequence.For(rig, "MULTIPATH").Number);
        }
    }

    [Theory]
    [InlineData("""{ "display": { "widht": 900 } }""", "\"display.widht\". Did you mean \"width\"")]
    [InlineData("""{ "camra": {} }""", "Did you mean \"camera\"")]
    [InlineData("""{ "camera": { "driver": "webcom" } }""", "Did you mean \"webcam\"")]
    [InlineData("""{ "backdrop": { "x": 0, "y": 0, "width": 960, "height": 600 } }""", "leaves no margin")]
    [InlineData("""{ "backdrop": { "x": 500, "width": 720 } }""", "leaves no margin")]
    [InlineData("""{ "camera": { "settle": "0,5" } }""", "point for decimals")]
    [InlineData("""{ "display": { "width": 900, "WIDTH": 800 } }""", "twice")]
    [InlineData("""{ "version": 2, "new": 1 }""", "Update CaptureRig")]
    [InlineData("{\n\n \"display\" 5 }", "line 3")]
    [InlineData("{ “version”: 1 }", "curly quotes")]
    [InlineData("[1]", "one JSON object")]
    public void A_mistake_is_named(string text, string phrase) =>
        Refused(() => Rig.Load(Write("rig.json", text)), "rig.json", phrase);

    [Fact]
    public void Input_past_the_limits_is_refused()
    {
        Refused(() => Rig.Load(Write("big.json", new string(' ', Limits.JsonBytes) + "{}")), "limit");
        Refused(() => Rig.Load(Write("deep.json", "{\"camera\":" + new string('[', 5000))), "depth");
        File.WriteAllBytes(At("latin.json"), Encoding.Latin1.GetBytes("{\n\"camera\": { \"folder\": \"été\" } }"));
        Refused(() => Rig.Load(At("latin.json")), "line 2", "UTF-8");
    }

    [Fact]
    public void Init_describes_what_it_found_and_every_alternative_is_valid()
    {
        string text = RigTemplate.Write(
            [new(0, "Laptop", 1440, 900), new(1, "Studio \"4K\"\n}", 3840, 2160)],
            identities: [],
            [("Canon \"EOS\"", "usb:001,004")],
            ["/dev/video0"]
        );
        Rig rig = Rig.Parse(text);
        Assert.Equal(
            (1, 3840, "gphoto2", "Canon \"EOS\""),
            (rig.Monitor, rig.Stage.Width, rig.Camera.Driver, rig.Camera.Json["model"].Text())
        );
        Assert.Equal(
            CameraSettings.Drivers.Order(),
            text.Split('\n')
                .Where(line => line.Contains("\"camera\":"))
                .Select(line => Rig.Parse($"{{{line.TrimStart(' ', '/')}}}").Camera.Driver)
                .Order()
        );
    }

    [Fact]
    public void The_schema_has_every_camera_key_and_driver()
    {
        JsonObject camera = JsonNode.Parse(RigTemplate.Schema)["properties"]["camera"]["properties"].AsObject();
        Assert.Equal(CameraSettings.Keys.Order(), camera.Select(key => key.Key).Order());
        Assert.Equal(CameraSettings.Drivers, camera["driver"]["enum"].AsArray().Select(driver => (string)driver));
    }
}
