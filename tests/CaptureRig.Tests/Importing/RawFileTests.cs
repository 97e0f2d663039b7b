using System.Text;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;
using CaptureRig.Shots;
using CaptureRig.Tests.Devices;

namespace CaptureRig.Tests.Importing;

/// <summary>RAW files that LibRaw cannot develop, or that look like nothing that is known.</summary>
public class RawFileTests : CameraBench
{
    private const string Fallback = "The JPEGs are used for the whole shot";

    [Theory]
    [InlineData(false, "LibRaw could not develop it")]
    [InlineData(true, "shows no markers")]
    public void A_card_whose_RAW_files_are_no_use_is_imported_by_its_JPEGs(bool developsToNoise, string cause)
    {
        string said = Succeeds("import", Card(developsToNoise), "--rig", RigFile(), "--out", At("shot")).Errors;
        Assert.Matches($"{cause}.*{Fallback}", Assert.Single(said.Split('\n'), line => line.Contains(Fallback)));
        HasJpegsWithSpareRaws(Shot.Open(At("shot")));
    }

    [Fact]
    public void A_live_shoot_does_the_same()
    {
        string camera = Script("camera", $"cp '{Card(developsToNoise: false)}'/$(cat '{At("frame")}').* \"$1\"");
        HasJpegsWithSpareRaws(Shoot($$""" "command": ["{{camera}}", "{folder}"] """));
    }

    [Fact]
    public void The_doctor_tries_the_RAW_file_of_a_pair()
    {
        string camera = Script("camera", $"cp '{Card(developsToNoise: false)}'/3.* \"$1\"");
        var rig = CaptureRig.Rigs.Rig.Load(RigFile($$""" "command": ["{{camera}}", "{folder}"], "settle": 0 """));
        using var hardware = CaptureRig.Devices.Hardware.Open(rig, _ => { }, default, new NoScreen());
        var (findings, _, _) = new CaptureRig.Devices.TestPictures(rig, hardware, _ => { }, default).CheckAim();
        Assert.Contains(Fallback, Assert.Single(findings, finding => finding.Check == "RAW").Text);
    }

    [Fact]
    public void LibRaws_complaint_is_a_failure_in_its_own_words()
    {
        byte[] whole = Tiff.Dng(Landscape.Paint(200, 100));
        int strip = whole.AsSpan().LastIndexOf<byte>([.. Tiff.Bytes<ushort>(273, 4), .. Tiff.Bytes(1)]);
        Tiff.Bytes(whole.Length - 1000).CopyTo(whole, strip + 8);
        Refused(() => RawDeveloper.Develop(whole, "a.dng", forViewing: false), "a.dng", "nexpected end of file");
    }

    /// <summary>LibRaw knows this camera, a Creative PC-CAM 600, only by its files' length.</summary>
    [Fact]
    public void A_file_that_LibRaw_reads_is_not_refused_for_its_ending()
    {
        NeedsLinux("dcraw_emu");
        byte[] mosaic = [.. Enumerable.Range(0, 1024 * 768).Select(pixel => (byte)(60 + pixel % 1024 / 8))];
        File.WriteAllBytes(At("old.raw"), mosaic);
        Assert.True(ImageHeader.IsPicture(At("old.raw")));
        Assert.Equal(1024, ImageFile.Load(At("old.raw")).Width);
        File.WriteAllBytes(At("other.raw"), mosaic[1..]);
        Assert.False(ImageHeader.IsPicture(At("other.raw")));
    }

    [Theory]
    [InlineData("\0\0\0\u0018ftypcrx \0\0\0\u0001crx isom\0\0\0\u0040CMT1")]
    [InlineData("FUJIFILMCCD-RAW 0201FF129502\u00FF\u00D8\u00FF\u00E1\0\u0040Exif\0\0")]
    public void A_RAW_file_that_is_no_TIFF_has_its_orientation(string opening)
    {
        byte[] file = [.. Encoding.Latin1.GetBytes(opening), .. Tiff.Write([], (274, 3, Tiff.Bytes<ushort>(8)))];
        Assert.Equal(
            (ImageFormat.Raw, 8),
            ImageHeader.Read(file, "a") is var header ? (header.Format, header.Orientation) : default
        );
    }

    private static void HasJpegsWithSpareRaws(Shot shot)
    {
        Assert.True(shot.IsComplete);
        Assert.All(shot.Photos, photo =>
            Assert.Equal(photo.Spare ? ".dng" : ".jpg", Path.GetExtension(photo.File).ToLowerInvariant())
        );
        Assert.Equal(shot.Sequence.Count, shot.Photos.Count(photo => photo.Spare));
    }

    private string Card(bool developsToNoise)
    {
        foreach (var (frame, photo) in Directory.GetFiles(Studio.Photos("solid")).Order().Index())
        {
            var random = new Random(frame);
            byte[] raw = Tiff.Dng(new Image(120, 80, 3).Map(_ => random.NextSingle()));
            // A compression that LibRaw lacks.
            if (!developsToNoise)
                Tiff.Bytes<ushort>(52546)
                    .CopyTo(raw, raw.AsSpan().LastIndexOf<byte>([.. Tiff.Bytes<ushort>(259, 3), .. Tiff.Bytes(1)]) + 8);
            File.WriteAllBytes(Path.Combine(Folder("card"), $"{frame + 1}.dng"), raw);
            File.Copy(photo, At($"card/{frame + 1}.jpg"));
        }
        return At("card");
    }

    private sealed class NoScreen : CaptureRig.Capture.IProjector
    {
        public void Show(CaptureRig.Patterns.Frame frame) { }

        public void Dispose() { }
    }
}
