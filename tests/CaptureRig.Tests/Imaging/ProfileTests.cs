using System.Buffers.Binary;
using CaptureRig.Imaging;
using OpenCvSharp;

namespace CaptureRig.Tests.Imaging;

public class ProfileTests : Bench
{
    private static readonly double[] AdobeRgb =
    [
        0.60974,
        0.31111,
        0.01947,
        0.20528,
        0.62567,
        0.06087,
        0.14919,
        0.06322,
        0.74457,
    ];
    private static readonly double[] DisplayP3 =
    [
        0.51512,
        0.24120,
        -0.00105,
        0.29198,
        0.69225,
        0.04189,
        0.15710,
        0.06657,
        0.78407,
    ];

    [Theory]
    [InlineData(true, 1.39836f, 0)]
    [InlineData(false, 1.22494f, -0.04206f)]
    public void A_wide_gamut_profile_is_converted(bool isAdobe, float red, float green)
    {
        Image image = ImageFile.Load(Reds(Profile(isAdobe ? AdobeRgb : DisplayP3)), Assert.Fail);
        Near(new Vector2(red, green), image.Colour(4, 4).AsVector2(), 0.02f);
        Near(new Vector3(MathF.Pow(0.4f, 2.2f)), image.Colour(4, 28), 0.003f);
    }

    [Fact]
    public void A_damaged_profile_is_named()
    {
        List<string> warnings = [];
        ImageFile.Load(Reds(new byte[200]), warnings.Add);
        Assert.Contains("colour profile", Assert.Single(warnings));
    }

    [Theory]
    [InlineData("a.png")]
    [InlineData("a.tif")]
    public void A_composite_keeps_its_backgrounds_codes_profile_and_resolution(string name)
    {
        byte[] profile = Profile(DisplayP3);
        string background = Reds(profile);
        Image.FromRgba(64, 32, (_, _) => default).Save(At("clear.png"));
        Succeeds("composite", At("clear.png"), "--over", background, "--out", At(name));
        using Mat before = Cv2.ImDecode(File.ReadAllBytes(background), ImreadModes.Color);
        using Mat after = Cv2.ImDecode(File.ReadAllBytes(At(name)), ImreadModes.Color);
        AtMost(1, Cv2.Norm(before, after, NormTypes.INF));
        using var written = NetVips.Image.NewFromBuffer(File.ReadAllBytes(At(name)));
        Assert.Equal(profile, (byte[])written.Get("icc-profile-data"));
        Assert.Equal(300, written.Xres * 25.4, 0.1);
    }

    [Theory]
    [InlineData("a.png")]
    [InlineData("a.tif")]
    [InlineData("a.jpg")]
    public void Every_picture_is_tagged_with_a_profile_that_littlecms_takes_for_srgb(string name)
    {
        Image.FromColours(16, 16, (_, _) => new(0.5f, 0.2f, 0.05f)).Save(At(name));
        using var written = NetVips.Image.NewFromBuffer(File.ReadAllBytes(At(name)));
        Assert.True(written.Contains("icc-profile-data"));
        Assert.All(written[8, 8].Zip(written.IccTransform("srgb", embedded: true)[8, 8]), pair =>
            Assert.Equal(pair.First, pair.Second, 1.01)
        );
    }

    /// <summary>A display profile of three colorants and a gamma of 2.2, laid out as ICC.1 has it.</summary>
    private static byte[] Profile(double[] colorants)
    {
        static byte[] Big(params IEnumerable<int> values) =>
            Tiff.Bytes([.. values.Select(BinaryPrimitives.ReverseEndianness)]);
        static byte[] Fixed(params double[] values) => Big(values.Select(value => (int)Math.Round(value * 65536)));
        const int ColorantsAt = 204,
            CurveAt = 264,
            Length = 280;
        return
        [
            .. Big(Length, 0, 0x02100000),
            .. "mntrRGB XYZ "u8,
            .. new byte[12],
            .. "acsp"u8,
            .. new byte[28],
            .. Fixed(0.9642, 1, 0.8249),
            .. new byte[48],
            .. Big(6),
            .. "rgb".SelectMany(
                (c, i) =>
                    (byte[])
                        [
                            (byte)c,
                            .. "XYZ"u8,
                            .. Big(ColorantsAt + 20 * i, 20),
                            (byte)c,
                            .. "TRC"u8,
                            .. Big(CurveAt, 14),
                        ]
            ),
            .. colorants.Chunk(3).SelectMany(xyz => (byte[])[.. "XYZ "u8, .. Big(0), .. Fixed(xyz)]),
            .. "curv"u8,
            .. Big(0, 1, 0x02330000),
        ];
    }

    /// <summary>A JPEG at 300 pixels an inch: reds that fade to the right, above grey.</summary>
    private string Reds(byte[] profile)
    {
        using var codes = new Mat(32, 64, MatType.CV_8UC3, Scalar.All(102));
        for (int x = 0; x < 64; x++)
            codes[0, 16, x, x + 1].SetTo(new Scalar(0, 0, 255 - Math.Max(0, x - 16)));
        byte[] jpeg = codes.ImEncode(".jpg", new ImageEncodingParam(ImwriteFlags.JpegQuality, 100));
        const int DensityAt = 13;
        new byte[] { 1, 1, 44, 1, 44 }.CopyTo(jpeg, DensityAt);
        File.WriteAllBytes(At("reds.jpg"), Tiff.WithSegment(jpeg, 0xE2, [.. "ICC_PROFILE\0"u8, 1, 1, .. profile]));
        return At("reds.jpg");
    }
}
