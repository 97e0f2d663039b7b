using CaptureRig.Devices;
using CaptureRig.Patterns;
using CaptureRig.Rigs;

namespace CaptureRig.Tests.Rigs;

public class GamutTests
{
    [Fact]
    public void P3_converts_to_sRGB_by_the_published_matrix()
    {
        Near(new Vector3(1.2249f, -0.0421f, -0.0196f), Vector3.Transform(Vector3.UnitX, Gamut.P3.ToSrgb), 1e-3f);
        Near(Vector3.One, Vector3.Transform(Vector3.One, Gamut.AdobeRgb.ToSrgb), 1e-4f);
        Assert.True(Gamut.Srgb.ToSrgb.IsIdentity);
    }

    [Theory]
    [InlineData("\"Adobe-RGB\"")]
    [InlineData("[0.64, 0.33, 0.21, 0.71, 0.15, 0.06]")]
    public void It_is_a_name_or_six_numbers_and_leaves_the_frames_as_they_are(string gamut)
    {
        Rig rig = WithGamut(gamut);
        Assert.Equal(Gamut.AdobeRgb, rig.Gamut);
        Assert.Equal(Sequence.For(Rig.Default, "standard").Number, Sequence.For(rig, "standard").Number);
    }

    [Theory]
    [InlineData("[0.6, 0.3, 0.4, 0.3, 0.2, 0.3]", "not a triangle")]
    [InlineData("[0.3, 0.6, 0.64, 0.33, 0.15, 0.06]", "not a triangle")]
    [InlineData("[0.9, 0.5, 0.3, 0.6, 0.15, 0.06]", "not a triangle")]
    [InlineData("[0.64, 0.33]", "6")]
    [InlineData("\"p4\"", "p3")]
    public void A_bad_one_is_explained(string gamut, string phrase) =>
        Refused(() => WithGamut(gamut), "display.gamut", phrase);

    [Fact]
    public void Init_takes_it_from_the_monitor_that_it_chose_and_names_the_standard_sequence()
    {
        // sRGB's ten-bit chromaticities, as most monitors give them; and those of a P3 panel.
        Edid laptop = Edid.Parse(Block("", [0xEE, 0x91, 0xA3, 0x54, 0x4C, 0x99, 0x26, 0x0F]));
        Edid wide = Edid.Parse(Block("WIDE 27", [0x0F, 0x91, 0xAE, 0x52, 0x43, 0xB0, 0x26, 0x0F]));
        Assert.Equal((new Edid("", 1920, 1080, Gamut.Srgb), Gamut.P3), (laptop, wide.Gamut));
        Rig Written(Screen screen, params Edid[] known) => Rig.Parse(RigTemplate.Write([screen], known, [], []));
        Assert.Equal(Gamut.P3, Written(new(0, "WIDE 27 27\"", 1920, 1080), laptop, wide).Gamut);
        Assert.Equal(Gamut.Srgb, Written(new(0, "eDP-1", 1920, 1080), laptop).Gamut);
        Rig unsure = Written(new(0, "HDMI-1", 1920, 1080), laptop, wide);
        Assert.Equal((null, "standard"), (unsure.Gamut, Sequence.For(unsure, name: null).Name));
        Assert.Equal("phase", Sequence.For(Rig.Default, name: null).Name);
    }

    [Fact]
    public void A_damaged_or_colourless_EDID_is_passed_over()
    {
        byte[] damaged = Block("A", [0xEE, 0x91, 0xA3, 0x54, 0x4C, 0x99, 0x26, 0x0F]);
        damaged[30]++;
        Assert.All([damaged, Block("A", new byte[8]), []], block => Assert.Null(Edid.Parse(block)));
    }

    private static Rig WithGamut(string gamut) => Rig.Parse($$"""{ "display": { "gamut": {{gamut}} } }""");

    /// <summary>A 1920x1080 monitor's first block, as VESA's E-EDID 1.4 lays it out.</summary>
    private static byte[] Block(string name, byte[] chromaticities)
    {
        byte[] block = new byte[128];
        block.AsSpan(1, 6).Fill(255);
        chromaticities.CopyTo(block, 25);
        ((byte[])[0x02, 0x3A, 0x80, 0x18, 0x71, 0x38, 0x2D, 0x40]).CopyTo(block, 54);
        if (name.Length > 0)
            ((byte[])[0, 0, 0, 0xFC, 0, .. System.Text.Encoding.ASCII.GetBytes($"{name}\n".PadRight(13))]).CopyTo(
                block,
                90
            );
        block[127] = (byte)-block.Sum(b => b);
        return block;
    }
}
