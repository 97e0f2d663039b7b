using CaptureRig.Compositing.Scanning;
using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Tests.Compositing;

public sealed class ShadowScanTests : Bench
{
    /// <summary>The shadow of a lattice.</summary>
    private static float Lattice(Vector2 at) =>
        Math.Clamp(0.5f + 1.5f * MathF.Sin(at.X / 5 + at.Y / 11) * MathF.Cos(at.Y / 6), 0, 1);

    private string Saved(Image image, string name)
    {
        image.Save(At(name), 16);
        return At(name);
    }

    private string[] Scan(SunlitScene scene, string first, string second) =>
        ["shadow", "scan", first, second, "--plane", Saved(scene.Ground, "ground.png"), "--out", At("scan.exr")];

    [Theory]
    [InlineData("dome", 80, 1.5f, 4)]
    [InlineData("box", 80, 1.5f, 4)]
    [InlineData("dome", 45, 0, 1.5f)]
    [InlineData("box", 45, 3, 2)]
    [Trait(Speed, Slow)]
    public void A_shadow_bends_over_a_shape_as_the_closed_form_says(
        string shape,
        int frames,
        float noise,
        float softness
    )
    {
        var scene = new SunlitScene(shape);
        Succeeds(
            Scan(
                scene,
                scene.Sweep(Folder("a"), 10, frames, noise, softness),
                scene.Sweep(Folder("b"), 95, frames, noise, softness)
            )
        );
        var render = scene.Renderer();
        Image truth = render(Lattice);
        string[] cast =
        [
            "shadow",
            "cast",
            Saved(Image.FromValues(160, 120, (x, y) => Lattice(new(x, y))), "beta.exr"),
            "--lit",
            Saved(render(_ => 1), "lit.png"),
            "--shadowed",
            Saved(render(_ => 0), "shadowed.png"),
        ];
        Succeeds([.. cast, "--scan", At("scan.exr"), "--out", At("bent.png")]);
        Succeeds([.. cast, "--out", At("flat.png")]);

        var onShape = Enumerable
            .Range(0, truth.Area)
            .ToLookup(pixel => scene.HeightAt(new(pixel % 160, pixel / 160)) > 0);
        double Score(string name, IEnumerable<int> pixels)
        {
            Image seen = ImageFile.Load(At(name)).Encoded();
            return Statistics.Psnr(
                pixels.Average(pixel =>
                    Vector3.DistanceSquared(seen.Rgb[pixel], Srgb.EncodeClipped(truth.Rgb[pixel])) / 3
                )
            );
        }

        AtLeast(32, Score("bent.png", onShape[true]));
        AtLeast(38, Score("bent.png", onShape[false]));
        AtMost(20, Score("flat.png", onShape[true]));
        Near(scene.OnGround(76, 58) - new Vector2(76, 58), ScanFile.Read(At("scan.exr")).Steps.Xy[58 * 160 + 76], 0.7f);
    }

    [Fact]
    [Trait(Uses, "ffmpeg")]
    [Trait(Speed, Slow)]
    public void Videos_scan_as_folders_do()
    {
        var scene = new SunlitScene("box");
        string Filmed(string name, float degrees)
        {
            Outside(
                "ffmpeg",
                "-v",
                "error",
                "-i",
                Path.Combine(scene.Sweep(Folder(name), degrees, 60, 1), "%03d.png"),
                "-crf",
                "16",
                "-pix_fmt",
                "yuv420p",
                At($"{name}.mp4")
            );
            return At($"{name}.mp4");
        }

        Succeeds(Scan(scene, Filmed("a", 200), Filmed("b", 80)));
        Image steps = ScanFile.Read(At("scan.exr")).Steps;
        float Miss(Vector2 at) =>
            Vector2.Distance(scene.OnGround((int)at.X, (int)at.Y), at + steps.Xy[(int)at.Y * 160 + (int)at.X]);
        AtMost(0.7, new Box(50, 36, 61, 49).Pixels().Select(Miss).Quantile(0.8));
    }

    [Fact]
    public void What_cannot_be_scanned_is_named()
    {
        var scene = new SunlitScene("box");
        string sweep = scene.Sweep(Folder("a"), 10, 30, 0);
        Assert.Contains("sweep in one direction", Fails(Scan(scene, sweep, scene.Sweep(Folder("back"), 185, 30, 0))));
        string WithMask(Image mask) =>
            Fails("shadow", "scan", sweep, sweep, "--plane", Saved(mask, "mask.png"), "--out", At("scan.exr"));
        Assert.Matches("mask.png.*too small", WithMask(Image.FromValues(160, 120, (x, y) => x < 9 && y < 9 ? 1 : 0)));
        Assert.Matches("mask.png.*too small", WithMask(Image.FromValues(160, 120, (x, y) => x < 40 && y < 9 ? 1 : 0)));
        Assert.Contains("mask.png is 80x60", WithMask(Image.FromValues(80, 60, (_, _) => 1)));
        File.Copy(Path.Combine(sweep, "000.png"), Path.Combine(Folder("still"), "1.png"));
        Assert.Contains("no shadow is seen", Fails(Scan(scene, At("still"), sweep)));
        Assert.Contains("is not a clip", Fails(Scan(scene, At("mask.png"), sweep)));
        Assert.False(File.Exists(At("scan.exr")));
        Assert.Contains(
            "not a shadow scan",
            Fails(
                "shadow",
                "cast",
                At("mask.png"),
                "--lit",
                At("mask.png"),
                "--shadowed",
                At("mask.png"),
                "--scan",
                Saved(scene.Ground, "other.exr"),
                "--out",
                At("c.png")
            )
        );
    }
}
