using CaptureRig.Delivery.Exporting;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Simulation;
using CaptureRig.Solving;

namespace CaptureRig.Tests.Solving;

public class SolverTests : Bench
{
    [Theory]
    [InlineData("binary", "lens", "dslr", false, 29)]
    [InlineData("gray", "lens", "dslr", false, 31)]
    [InlineData("gray-rgb", "lens", "dslr", false, 26)]
    [InlineData("phase", "lens", "dslr", false, 37)]
    [InlineData("phase", "lens", "dslr", true, 37)]
    [InlineData("phase", "lens", "webcam", true, 32)]
    [InlineData("phase", "difficult", "dslr", true, 33)]
    [InlineData("multipath", "difficult", "dslr", true, 35)]
    [Trait(Speed, Slow)]
    public void A_composite_passes_for_the_truth_and_leaves_the_rest_untouched(
        string sequence,
        string scene,
        string flaws,
        bool calibrated,
        double least
    )
    {
        Solution solution = Studio.Solved(sequence, scene, flaws, calibrated);
        var (psnr, clearError) = Studio.Truth(scene, flaws).Score(solution.Matte);
        AtLeast(least, psnr);
        Assert.Equal(0, clearError);
        Assert.Empty(solution.Warnings);
    }

    /// <summary>
    /// These are two shots with their own noise; <see cref="DecoderTests"/> compares on the very same bits.
    /// </summary>
    [Theory]
    [InlineData("binary")]
    [InlineData("gray")]
    [Trait(Speed, Slow)]
    public void Check_bits_never_make_it_worse(string code) =>
        AtLeast(
            Studio.Truth().Score(Studio.Solved(code).Matte).Psnr - 0.15,
            Studio.Truth().Score(Studio.Solved($"{code}-hamming").Matte).Psnr
        );

    [Theory]
    [InlineData("gray", 0.3)]
    [InlineData("phase", 0.1)]
    public void Sources_are_where_the_rays_go(string sequence, double rms) =>
        AtMost(
            rms,
            InLens
                .Select(p =>
                    Vector2.Distance(
                        Studio.Solved(sequence).Matte.Source(p.X, p.Y).Value,
                        Studio.Truth().MainPath(Scenes.All["lens"], p.X, p.Y).Value.Source
                    )
                )
                .Rms()
        );

    [Theory]
    [InlineData("solid")]
    [InlineData("triangulation")]
    [InlineData("gray")]
    [InlineData("phase")]
    [Trait(Speed, Slow)]
    public void A_thin_flat_pane_is_kept_with_Fresnels_transmittance_and_no_cast(string sequence)
    {
        Matte matte = Studio.Solved(sequence, "pane").Matte;
        var inside = Enumerable.Range(0, 10_000).Select(i => (X: 132 + i % 100, Y: 62 + i / 100)).ToList();
        Assert.DoesNotContain(inside, p => matte.IsClear(p.X, p.Y));
        // Two surfaces that each reflect 4%: (1 − R) / (1 + R). One step of JPEG's colour is 1.5% of a solid green or
        // magenta.
        Near(
            new Vector3(0.96f / 1.04f),
            inside.Select(p => matte.Transmittance(p.X, p.Y)).Median(),
            sequence == "solid" ? 0.02f : 0.012f
        );
        Assert.Equal(0, Studio.Truth("pane").Score(matte).ClearError);
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void The_margin_that_glass_refracts_stays_out_of_its_own_light()
    {
        Matte matte = Studio.Solved("phase", "difficult", calibrated: true).Matte;
        Image own = Studio.Truth("difficult").Before(new(360, 220, 3));
        Image coverage = Studio.Truth("difficult").Coverage();
        AtMost(
            0.02,
            Enumerable
                .Range(0, own.Area)
                .Where(i => coverage.Colour(i).X > 0.5f && own.Colour(i).Largest() < 0.5f)
                .Select(i => (matte.Foreground(i % 360, i / 360) - own.Colour(i)).Mean())
                .Quantile(0.99)
        );
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void A_prism_gives_each_channel_its_own_source()
    {
        Matte matte = Studio.Solved("phase", "difficult", calibrated: true).Matte;
        Vector2 Truly(int channel) =>
            Studio.Truth("difficult").MainPath(Scenes.All["difficult"], 198, 72, channel).Value.Source;
        AtLeast(2, Vector2.Distance(Truly(0), Truly(2)));
        Assert.All([0, 1, 2], channel =>
            Near(Truly(channel), Matte.Carrier(matte.Lobes(198, 72), 0, channel).Value.Source, 0.5f)
        );
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void Frost_widens_the_footprint_and_a_lens_keeps_one_sharp_lobe()
    {
        Matte frosted = Studio.Solved("multipath", "difficult", calibrated: true).Matte;
        Matte lens = Studio.Solved(calibrated: true).Matte;
        AtLeast(1.4, frosted.Lobes(94, 75)[0].Footprint.Minor);
        AtMost(0.8, InLens.Select(p => lens.Lobes(p.X, p.Y)[0].Footprint.Major).Median());
        AtLeast(0.9, InLens.Average(p => lens.Lobes(p.X, p.Y).Length == 1 ? 1 : 0));
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void The_self_check_falls_when_the_object_is_nudged_and_the_warning_says_so()
    {
        var stage = Studio.Stage();
        Body[] nudged =
        [
            .. Scenes.All["lens"].Select(body => body with { Position = body.Position + new Vector3(0.006f, 0, 0) }),
        ];
        Solution solution = Solver.Solve(Studio.Shoot(stage, Studio.Sequence("phase"), At("shot"), frame =>
            {
                if (frame == 18)
                    stage.Place(nudged);
            }));
        AtMost(Studio.Solved().SelfCheck.Value - 6, solution.SelfCheck);
        OnlyWarned(solution.TypedWarnings, WarningKind.SelfCheck);
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void The_check_frame_does_not_reach_the_matte()
    {
        Sequence sequence = Studio.Sequence("phase");
        var stage = Studio.Stage();
        Solution solution = Solver.Solve(
            Studio.Shoot(stage, sequence, At("shot"), frame =>
                stage.Place(frame == sequence.Count - 1 ? [] : Scenes.All["lens"])
            )
        );
        AtMost(22, solution.SelfCheck);
        Assert.Equal(Studio.Truth().Score(Studio.Solved().Matte).Psnr, Studio.Truth().Score(solution.Matte).Psnr, 0.02);
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void Scale_keeps_a_fine_cameras_detail()
    {
        var stage = Studio.Stage("lens", Flaws.Dslr with { Resolution = 2.6f });
        Matte matte = Solver.Solve(Studio.Shoot(stage, Studio.Sequence("gray"), At("shot")), new() { Scale = 2 }).Matte;
        Image own = new Truth(stage).Before(new(360, 220, 3), 2);
        Assert.Equal((720, 440), (matte.Width, matte.Height));
        AtLeast(Psnr(own, matte.Foreground().Resize(360, 220).Resize(720, 440)) + 2, Psnr(own, matte.Foreground()));
        Near(2 * Studio.Truth().MainPath(Scenes.All["lens"], 150, 120).Value.Source, matte.Source(300, 240).Value, 1);
    }

    [Theory]
    [InlineData("mask.jpg", false)]
    [InlineData("layer.png", true)]
    [Trait(Speed, Slow)]
    public void A_garbage_matte_removes_what_it_covers(string name, bool layer)
    {
        Image
            .FromRgba(720, 440, (x, _) => x > 440
                    ? layer
                        ? new(0, 0, 0, 1)
                        : Vector4.One
                    : new(0, 0, 0, layer ? 0 : 1))
            .Save(At(name));
        Succeeds("solve", Studio.Shot("gray").Folder, "--garbage", At(name), "--out", At("m.exr"));
        Matte matte = Matte.Load(At("m.exr"));
        Assert.Equal(
            (false, true, false),
            (Studio.Solved("gray").Matte.IsClear(260, 110), matte.IsClear(260, 110), matte.IsClear(140, 110))
        );
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void Coloured_stripes_with_inverses_decode_too()
    {
        var sequence = Sequence.For(
            Studio.Rig,
            Write("paper.json", """{ "code": "gray", "colours": ["magenta", "green"], "inverse": true, "finest": 4 }""")
        );
        AtLeast(28, Studio.Quality(Studio.Shoot(Studio.Stage(), sequence, At("shot"))));
    }

    private static IEnumerable<(int X, int Y)> InLens =>
        Enumerable.Range(0, 100).Select(i => (120 + i % 10 * 5, 90 + i / 10 * 5));
}
