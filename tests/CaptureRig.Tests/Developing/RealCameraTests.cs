using CaptureRig.Developing.Flaws;
using CaptureRig.Imaging;
using CaptureRig.Importing;
using CaptureRig.Shots;
using CaptureRig.Simulation;
using CaptureRig.Solving;
using CsCheck;
using OpenCvSharp;

namespace CaptureRig.Tests.Developing;

/// <summary>Cameras with many flaws at once.</summary>
public class RealCameraTests : Bench
{
    [Theory]
    [InlineData("everyday", 35)]
    [InlineData("phone", 35)]
    [Trait(Speed, Slow)]
    public void The_matte_is_good_and_a_calibration_never_makes_it_worse(string camera, double least)
    {
        var without = Studio.Truth().Score(Studio.Solved(flaws: camera).Matte);
        var with = Studio.Truth().Score(Studio.Solved(flaws: camera, calibrated: true).Matte);
        AtLeast(least, without.Psnr);
        AtLeast(without.Psnr - 0.2, with.Psnr);
        AtMost(1, Math.Max(with.ClearError, without.ClearError));
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void Sharpening_is_found_behind_a_monitor_that_is_out_of_focus() =>
        Warned(Studio.Solved(flaws: "everyday").TypedWarnings, WarningKind.Corrected, "sharpening");

    [Fact]
    [Trait(Speed, Slow)]
    public void Doctor_calibrate_and_solve_name_a_phones_flaws_and_the_way_out()
    {
        string doctor = Succeeds("doctor", "--rig", RigFile(""" "scene": "lens", "flaws": "phone" """)).Output;
        string calibrate = string.Join('\n', Studio.Calibration("phone").Advice);
        string solve = string.Join('\n', Studio.Solved(flaws: "phone").Warnings);
        foreach (string said in new[] { doctor, calibrate, solve })
        {
            Assert.All(["sharpens", "bands", "tone mapping", "exposure follows", "monitor dims", "glare"], cause =>
                Assert.Matches($"{cause}.*(was corrected|corrects).*To avoid it", said)
            );
        }
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void A_calibration_with_another_tone_curve_is_named_and_the_shots_own_is_used()
    {
        Shot shot = Studio.Shoot(
            Studio.Stage("lens", Flaws.Dslr with { Contrast = 0.6f }),
            Studio.Sequence("phase"),
            At("shot")
        );
        Solution solution = Solver.Solve(shot, new() { Calibration = Studio.Calibration() });
        OnlyWarned(solution.TypedWarnings, WarningKind.Calibration, "other camera");
        AtLeast(Studio.Quality(shot) - 0.2, Studio.Truth().Score(solution.Matte).Psnr);
    }

    [Theory]
    [InlineData(0, 36)]
    [InlineData(18, 18)]
    [Trait(Speed, Slow)]
    public void A_second_take_from_a_phone_is_still_refused(int skippedOfFirst, int takenOfSecond)
    {
        string[] PhotosOf(string scene) =>
            [.. Directory.GetFiles(Path.Combine(Studio.Shot("phase", scene, "phone").Folder, "photos")).Order()];
        foreach (
            var (n, photo) in PhotosOf("lens")
                .Skip(skippedOfFirst)
                .Concat(PhotosOf("difficult").Take(takenOfSecond))
                .Index()
        )
            File.Copy(photo, Path.Combine(Folder("card"), $"{n}.jpg"));
        Refused(() => Shot.Import(At("card"), Studio.Rig, At("shot")), "several takes");
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void Retakes_with_other_bands_are_one_take()
    {
        var stage = Studio.Stage("lens", Flaws.Phone with { BandDepth = 0.1f });
        Studio.Photograph(stage, Studio.Sequence("gray"), Folder("card"));
        Studio.Photograph(stage, Studio.Sequence("gray"), Folder("card"), first: 100);
        ImportReport report = Importer.Import(At("card"), Studio.Rig, At("shot"), sequenceName: null);
        Assert.True(report.Shot.IsComplete);
        Assert.Empty(report.Warnings);
        Assert.All(report.Skipped, line => Assert.Contains("taken again", line));
    }

    [Fact]
    public void An_unsharp_mask_is_undone_to_within_a_code() =>
        ForAll(
            Gen.Select(Gen.Float[0.2f, 1.5f], Gen.Float[0.7f, 3]),
            mask =>
            {
                var (amount, radius) = mask;
                Image plain = Image.FromValues(61, 230, (x, y) => (x / 9 + y / 13) % 2 == 0 ? 0.4f : 0.6f).Blur(0.8);
                Image blurred = plain.Through(plain.Like(), (from, to) => Cv2.GaussianBlur(from, to, default, radius));
                var codes = new Mat();
                plain.Through(blurred, (sharp, soft) =>
                    Cv2.AddWeighted(sharp, 65535 * (1 + amount), soft, -65535 * amount, 0, codes, MatType.CV_16U)
                );
                using var photo = new Photograph(codes, "chequers");
                float[] changes = new Unsharpener(photo, new(amount, radius)).Changes(0, 0, 61, 230).ToArray();
                // The inverse is exact on straight edges. At corners, the widest and strongest masks leave two codes.
                AtMost(
                    (amount * radius < 2.8 ? 1 : 2) / 255.0,
                    Enumerable
                        .Range(0, plain.Area)
                        .Max(i => Math.Abs(photo.CodeAt(i % 61, i / 61).Y + changes[i] - plain.Samples[i]))
                );
            },
            count: 20
        );
}
