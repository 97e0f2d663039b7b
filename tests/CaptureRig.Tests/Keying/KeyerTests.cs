using CaptureRig.Imaging;
using CaptureRig.Keying;
using CaptureRig.Keying.Natural;
using CaptureRig.Keying.Screens;
using CsCheck;

namespace CaptureRig.Tests.Keying;

public class KeyerTests : Bench
{
    private static readonly Vector3 PaperBacking = new(0.1f, 0.2f, 0.98f),
        PaperColour = new(0.8f, 0.5f, 0.6f),
        Green = new(0.06f, 0.6f, 0.1f);

    [Fact]
    public void The_bounds_are_the_papers_example()
    {
        Assert.Equal(0.78, AlphaBounds.Lower(PaperColour, PaperBacking), 0.005);
        Assert.Equal(0.87, AlphaBounds.Upper(PaperColour, PaperBacking, 1), 0.005);
        Image.FromColours(40, 40, (x, y) => (x / 10, y / 10) == (2, 2) ? PaperColour : PaperBacking).Save(At("a.exr"));
        foreach (var (method, alpha) in new[] { ("lower-bound", 0.78), ("upper-bound", 0.87) })
        {
            Succeeds("pull", At("a.exr"), "--method", method, "--out", At("b.png"));
            Assert.Equal(alpha, ImageFile.Load(At("b.png")).Premultiplied(25, 25).W, 0.005);
        }
    }

    [Fact]
    public void The_true_alpha_lies_between_the_bounds() => ForAll(Gen.Float[0, 1].Array[4], v =>
        {
            Vector3 seen = Vector3.Lerp(PaperBacking, new(v[0], v[1], v[1] * v[2]), v[3]);
            Assert.InRange(
                v[3],
                AlphaBounds.Lower(seen, PaperBacking) - 1e-4f,
                AlphaBounds.Upper(seen, PaperBacking, 1) + 1e-4f
            );
        });

    [Fact]
    public void The_three_Vlahos_forms_are_the_papers_formulas()
    {
        var colour = new Vector3(0.5f, 0.3f, 0.8f);
        var a = new VlahosControls
        {
            A1 = 1.2f,
            A2 = 0.9f,
            A3 = 0.8f,
            A4 = 1.1f,
            A5 = 0.25f,
            A6 = 0.4f,
        };
        Assert.Equal(1 - 1.2 * (0.8 - 0.9 * 0.3), Vlahos.Alpha(colour, Vector3.UnitZ, a with { Form = 1 }), 1e-5);
        Assert.Equal(
            1 - 1.2 * (0.8 - 0.9 * (0.25 * 0.4 + 0.75 * 0.33)),
            Vlahos.Alpha(colour, Vector3.UnitZ, a with { Form = 2 }),
            1e-5
        );
        Assert.Equal(
            1 - (0.8 - 0.1 - 0.9 * 0.4 - 0.25 * 0.2),
            Vlahos.Alpha(colour, Vector3.UnitZ, a with { Form = 3, A1 = 0.1f }),
            1e-5
        );
    }

    [Fact]
    public void Theorem_1_is_exact_for_a_subject_that_meets_its_condition() => ForAll(Gen.Float[0, 1].Array[3], v =>
        {
            foreach (
                var (subject, colour) in new (Subject, Vector3)[]
                {
                    (Subject.Grey, new(v[0])),
                    (Subject.Flesh, new(v[0], v[0] / 2, v[0] / 2)),
                    (Subject.NoBlue, new(v[0], v[1], 0)),
                }
            )
                Assert.Equal(
                    v[2],
                    LinearKey.Alpha(
                        Vector3.Lerp(PaperBacking, colour, v[2]),
                        PaperBacking,
                        LinearKey.Condition(subject, PaperBacking)
                    ),
                    1e-5
                );
        });

    [Theory]
    [InlineData("vlahos", 0.06, 0.6, 0.1, 0.02)]
    [InlineData("vlahos", 0.05, 0.1, 0.7, 0.02)]
    [InlineData("vlahos", 0.7, 0.05, 0.6, 0.02)]
    [InlineData("linear", 0.7, 0.3, 0.02, 0.02)]
    [InlineData("mishima", 0.06, 0.6, 0.1, 0.05)]
    [InlineData("bayesian", 0.05, 0.1, 0.7, 0.03)]
    [InlineData("affinity", 0.06, 0.6, 0.1, 0.05)]
    [InlineData("affinity", 0.9, 0.9, 0.9, 0.12)]
    public void A_screen_of_any_colour_is_found_and_keyed(string method, float r, float g, float b, double most)
    {
        Image subject = Fur.Make((x, y) => new(0.2f + 0.1f * MathF.Sin(x / 30f)));
        Fur.Over(subject, (_, _) => new(r, g, b)).Save(At("a.png"), 16);
        Succeeds("pull", At("a.png"), "--method", method, "--out", At("b.png"));
        Image cutout = ImageFile.Load(At("b.png"));
        AtMost(most, Fur.AlphaError(subject, cutout));
        AtMost(most, Fur.ColourError(subject, cutout));
        AtMost(0.004, cutout.Samples.Take(4 * 10 * cutout.Width).Average());
    }

    [Theory]
    [InlineData(KeyMethod.Affinity, false, 0.09)]
    [InlineData(KeyMethod.Bayesian, false, 0.1)]
    [InlineData(KeyMethod.Bayesian, true, 0.06)]
    [InlineData(KeyMethod.Difference, true, 0.45)]
    public void A_natural_background_is_taken_off_without_a_fringe(KeyMethod method, bool withPlate, double most)
    {
        Image subject = Fur.Make((x, y) => new(0.1f, 0.45f + 0.15f * MathF.Sin(y / 17f), 0.08f));
        Image plate = Landscape.Paint(Fur.Side, 2 * Fur.Side).Cover(Fur.Side, Fur.Side);
        Image photo = Fur.Over(subject, plate.Colour);
        Image cutout = Keyer.Pull(
            photo,
            new()
            {
                Method = method,
                Trimap = withPlate ? null : Fur.Trimap(subject),
                Plate = withPlate ? plate : null,
            }
        );
        AtMost(most, Fur.AlphaError(subject, cutout));
        Assert.Equal((0, 1), (cutout.Premultiplied(20, 150).W, cutout.Premultiplied(100, 100).W));
        if (method != KeyMethod.Difference)
            AtMost(
                Fur.ColourError(
                    subject,
                    Image.FromRgba(Fur.Side, Fur.Side, (x, y) =>
                        new Vector4(photo.Colour(x, y), 1) * cutout.Premultiplied(x, y).W
                    )
                ) / 2,
                Fur.ColourError(subject, cutout)
            );
    }

    [Fact]
    public void A_large_unknown_region_is_solved_coarse_to_fine()
    {
        Image subject = Fur.Make((_, _) => new(0.5f, 0.2f, 0.1f)).Resize(1400, 1400);
        Trimap trimap = Fur.Trimap(subject);
        AtLeast(400_001, trimap.Count(Region.Unknown));
        AtMost(
            0.07,
            Fur.AlphaError(
                subject,
                Keyer.Pull(Fur.Over(subject, (x, _) => new(0.1f, 0.3f, x / 2000f)), new() { Trimap = trimap })
            )
        );
    }

    [Fact]
    public void The_alternating_solve_satisfies_the_papers_equations()
    {
        ColourCluster f = new(new(0.8f, 0.3f, 0.1f), new(new(0.02f, 0.01f, 0.004f), new(0.008f, 0.002f, 0.001f)));
        ColourCluster b = new(new(0.1f, 0.2f, 0.7f), new(new(0.003f), default));
        var colour = new Vector3(0.5f, 0.3f, 0.38f);
        var (alpha, front, back, _) = BayesianMatting.MostProbable(colour, f, b, 0.53f);
        Vector3 pullF = f.Covariance.Ridged(0.005f * 0.005f).Inverse() * (front - f.Mean);
        Vector3 pullB = b.Covariance.Ridged(0.005f * 0.005f).Inverse() * (back - b.Mean);
        Near(pullF / alpha, pullB / (1 - alpha), 0.05f);
        Assert.Equal(Vector3.Dot(colour - back, front - back) / Vector3.DistanceSquared(front, back), alpha, 1e-5);
    }

    [Fact]
    public void Spill_is_taken_off_only_where_it_exceeds_the_other_channels()
    {
        Near(new Vector3(0.5f, 0.5f, 0.4f), new Screen(Green).Despill(new(0.5f, 0.7f, 0.4f), 1, 1), 1e-6f);
        Assert.Equal(new(0.8f, 0.5f, 0.4f), new Screen(Green).Despill(new(0.8f, 0.5f, 0.4f), 1, 1));
    }

    [Theory]
    [InlineData("t.png", "")]
    [InlineData("t.png", "-fill gray(235) -opaque gray(128)")]
    [InlineData("t.png", "-fill gray(20) -opaque gray(128)")]
    [InlineData("t.png", "-fill red -opaque gray(128) -define png:color-type=3")]
    [InlineData("t.png", "-transparent gray(128)")]
    [InlineData("t.png", "+level 4%,97%")]
    [InlineData("t.png", "-blur 0x0.8 -depth 16")]
    [InlineData("t.JPG", "-quality 70")]
    public void Trimaps_are_read_as_people_paint_them(string name, string edit)
    {
        Trimap clean = Fur.Trimap(Fur.Make((_, _) => default));
        File.WriteAllBytes(
            At("clean.png"),
            ImageFile.Encode(
                Image.FromValues(Fur.Side, Fur.Side, (x, y) => (int)clean.Regions[y * Fur.Side + x] * 128 / 255f),
                ".png",
                8,
                data: true
            )
        );
        Outside([
            "convert",
            At("clean.png"),
            "-type",
            "TrueColor",
            .. edit.Split(' ', StringSplitOptions.RemoveEmptyEntries),
            At(name),
        ]);
        var pairs = clean.Regions.Zip(Trimap.Load(At(name)).Regions).ToList();
        AtMost(30, pairs.Count(p => p.First != p.Second && p.Second != Region.Unknown));
        AtLeast(0.93, pairs.Average(p => p.First == p.Second ? 1 : 0));
    }

    [Fact]
    public void A_folder_gives_a_folder_and_bad_files_are_named_without_stopping_the_rest()
    {
        Image subject = Fur.Make((_, _) => new(0.4f));
        Image painted = Fur.Trimap(subject).ToAlpha();
        var trimaps = new Dictionary<string, Image>
        {
            ["a size"] = painted.Resize(50, 50),
            ["b dark"] = Image.FromValues(Fur.Side, Fur.Side, (x, _) => x % 2 / 4f),
            ["c light"] = Image.FromValues(Fur.Side, Fur.Side, (x, _) => 1 - x % 2 / 2f),
            ["d good"] = painted,
        };
        foreach (var (name, trimap) in trimaps)
        {
            Fur.Over(subject, (_, _) => Green).Save(At($"in/{name}.jpg"));
            trimap.Save(At($"trimaps/{name}.png"));
        }
        Write("in/broken.jpg", "not a picture");
        Outcome outcome = Run("pull", At("in"), "--trimap", At("trimaps"), "--out", At("out"));
        Assert.Equal((1, "d good.png"), (outcome.Code, Path.GetFileName(Assert.Single(Directory.GetFiles(At("out"))))));
        Assert.All(
            [
                "a size.png is 50x50",
                "b dark.png has no foreground",
                "c light.png has no background",
                "broken.jpg",
                "5/5",
            ],
            phrase => Assert.Contains(phrase, outcome.Errors)
        );
        Assert.Contains("inputs", Fails("pull", At("in"), "--out", At("in")));
    }
}
