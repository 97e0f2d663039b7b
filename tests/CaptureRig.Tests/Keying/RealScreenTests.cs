using CaptureRig.Imaging;
using CaptureRig.Keying;
using CaptureRig.Numerics;

namespace CaptureRig.Tests.Keying;

/// <summary>Photographs as people take them, keyed with no settings.</summary>
public class RealScreenTests : Bench
{
    private const int Width = 400,
        Height = 300;

    /// <summary>A round subject with a soft edge, and an arm six pixels thick.</summary>
    private static float Alpha(int x, int y) =>
        y is >= 147 and < 153 && x is > 200 and < 360
            ? 1
            : Math.Clamp((90 - Vector2.Distance(new(x, y), new(190, 150))) / 6, 0, 1);

    /// <summary>Skin, white cloth and fine checks.</summary>
    private static Vector3 Own(int x, int y) =>
        y < 130 ? new(0.62f, 0.38f, 0.27f)
        : y < 170 ? new(0.75f)
        : new(0.7f * (x % 8 < 3 ? 0.3f : 1) * (y % 8 < 3 ? 0.3f : 1));

    private static Image Before(Func<int, int, Vector3> backing, Vector3 light, int shift = 0) =>
        Noisy((x, y) => Vector3.Lerp(backing(x, y), Own(x - shift, y) * light, Alpha(x - shift, y)));

    private static Image Noisy(Func<int, int, Vector3> colour) =>
        Image.FromColours(Width, Height, (x, y) =>
            Srgb.Decode(
                Srgb.EncodeClipped(colour(x, y))
                    + new Vector3(0.012f * (Statistics.Scatter((y * Width + x) * 7919 % 100_003).X - 0.5f))
            )
        );

    private static void IsTrue(Image cutout, double mostError)
    {
        var all = Enumerable
            .Range(0, cutout.Area)
            .Select(i => (True: Alpha(i % Width, i / Width), Found: cutout.Alpha(i)));
        AtMost(0.01, all.Where(pixel => pixel.True == 1).Average(pixel => pixel.Found < 0.9 ? 1 : 0));
        AtMost(0.002, all.Where(pixel => pixel.True == 0).Average(pixel => pixel.Found > 0.1 ? 1 : 0));
        AtMost(
            mostError,
            all.Where(pixel => pixel.True is > 0 and < 1).Average(pixel => Math.Abs(pixel.Found - pixel.True))
        );
    }

    /// <summary>A scene with corners all over it, from any place.</summary>
    private static Vector3 Scene(Vector2 at, int seed = 0)
    {
        Vector2 cell = at / 14 + 0.4f * Vector2.Sin(new Vector2(at.Y, at.X) / 23);
        var random = new Random((int)MathF.Floor(cell.X) * 7919 + (int)MathF.Floor(cell.Y) * 104_729 + seed);
        return new(
            0.02f + 0.1f * random.NextSingle(),
            0.05f + 0.3f * random.NextSingle(),
            0.25f + 0.3f * random.NextSingle()
        );
    }

    [Theory]
    [InlineData("#d8e634")]
    [InlineData("#1ea096")]
    [InlineData("#78beeb")]
    [InlineData("#5fa046")]
    [InlineData("#d030b0")]
    public void Any_screen_with_folds_a_dark_side_and_spill_leaves_the_subject_solid(string name)
    {
        Vector3 screen = ColourText.Parse(name).Value;
        Vector3 Folded(int x, int y) => screen * (1 - 0.5f * x / Width + 0.08f * MathF.Sin(x / 9f + y / 60f));
        IsTrue(Keyer.Pull(Before(Folded, new Vector3(0.88f) + 0.12f * screen / screen.Mean())), 0.12);
    }

    [Fact]
    public void A_picture_without_a_screen_is_refused() =>
        Refused(
            () =>
                Keyer.Pull(
                    Before((x, y) => Scene(new(x, y)) is var c && x % 100 < 50 ? c : new(c.Z, c.X, c.Y), Vector3.One)
                ),
            "no even screen",
            "trimap"
        );

    [Fact]
    public void A_hand_held_plate_is_aligned_and_matched_in_exposure_and_white_balance()
    {
        Matrix3x2 turn =
            Matrix3x2.CreateRotation(0.025f, new(150, 100))
            * Matrix3x2.CreateScale(1.02f)
            * Matrix3x2.CreateTranslation(-14, 9);
        static Image Soft(Func<int, int, Vector2> place) =>
            Image.FromColours(3 * Width, 3 * Height, (x, y) => Scene(place(x, y))).Resize(Width, Height).Blur(0.8);
        Image behind = Soft((x, y) => new Vector2(x, y) / 3);
        Image moved = Soft((x, y) => Vector2.Transform(new Vector2(x, y) / 3, turn));
        Image plate = Noisy((x, y) => moved.Colour(x, y) * new Vector3(1.5f, 1.3f, 1.1f));
        double ErrorWith(Image some) =>
            Keyer.Pull(
                Before(behind.Colour, Vector3.One),
                new() { Plate = some, Warn = warning => Assert.Fail(warning.Text) }
            )
                is var cutout
                ? Enumerable.Range(0, cutout.Area).Average(i => Math.Abs(cutout.Alpha(i) - Alpha(i % Width, i / Width)))
                : 0;
        AtMost(Math.Min(0.004, 1.25 * ErrorWith(Noisy(behind.Colour))), ErrorWith(plate));
    }

    [Fact]
    public void A_face_that_matches_the_wall_here_and_there_stays_solid_and_a_real_gap_stays_open()
    {
        static bool IsGap(int x, int y) => Vector2.Distance(new(x, y), new(190, 200)) < 7;
        static Vector3 Wall(int x, int y) =>
            Vector3.Lerp(Own(0, 0), Scene(new(x, y)), Ease.Between(3, 50, Vector2.Distance(new(x, y), new(190, 105))));
        Image photo = Noisy((x, y) => Vector3.Lerp(Wall(x, y), Own(0, 0), IsGap(x, y) ? 0 : Alpha(x, y)));
        Image cutout = Keyer.Pull(photo, new() { Plate = Noisy(Wall) });
        AtLeast(0.99, Enumerable.Range(170, 40).Min(x => cutout.Premultiplied(x, 105).W));
        AtMost(0.05, cutout.Premultiplied(190, 200).W);
    }

    [Fact]
    public void A_white_product_before_white_names_the_trimap()
    {
        Image photo = Noisy(
            (x, y) =>
                Alpha(x, y) <= 0 ? new(0.9f)
                : y is > 180 and < 200 ? new(0.05f)
                : new(0.87f - 0.25f * MathF.Pow((x - 190) / 170f, 2) - 0.2f * MathF.Pow((y - 150) / 90f, 2))
        );
        List<Warning> warnings = [];
        Keyer.Pull(photo, new() { Warn = warnings.Add });
        Assert.Contains("--trimap", Warned(warnings, WarningKind.Subject, "camouflage").Text);
    }

    [Fact]
    public void A_plate_of_another_scene_is_named()
    {
        Before((x, y) => Scene(new(x, y)), Vector3.One).Save(At("photo.png"));
        Landscape.Paint(Width, Height).Save(At("other.png"));
        Assert.Matches(
            "other.png.*another scene",
            Fails("pull", At("photo.png"), "--plate", At("other.png"), "--out", At("c.png"))
        );
    }

    private static Backed Shot(Vector3 backing, float spill, int shift = 0) =>
        new(Before((_, _) => backing, new Vector3(0.9f) + spill * backing, shift), Noisy((_, _) => backing));

    [Fact]
    public void In_triangulation_what_reflects_the_backings_stays_opaque()
    {
        Backed[] shots = [Shot(new(0.02f, 0.05f, 0.8f), spill: 0.15f), Shot(new(0.03f, 0.7f, 0.05f), spill: 0.15f)];
        Triangulated result = Triangulator.Solve(shots);
        IsTrue(result.Cutout, 0.08);
        OnlyWarned(result.TypedWarnings, WarningKind.Subject, "spill");
        Assert.Equal(
            1 - 0.15 * 0.75,
            Triangulator.Solve(shots, new() { IsExact = true }).Cutout.Premultiplied(190, 150).W,
            0.02
        );
    }

    [Theory]
    [InlineData(0.4f)]
    [InlineData(0.12f)]
    public void A_printed_label_that_the_backings_light_is_opaque_beside_a_cap_that_they_do_not_and_a_veil(float paper)
    {
        static bool IsInk(int x, int y) => x is > 150 and < 230 && y is > 130 and < 190 && y % 14 < 7 && x % 9 < 4;
        Vector3 Seen(int x, int y, Vector3 backing) =>
            (x, y) switch
            {
                (> 130 and < 250, > 30 and <= 110) => new(0.5f, 0.1f, 0.1f),
                (> 130 and < 250, > 110 and < 210) => (IsInk(x, y) ? 0.1f : 1) * (new Vector3(paper) + 0.11f * backing),
                (> 300 and < 370, > 60 and < 240) => Vector3.Lerp(backing, new(0.6f), 0.8f + 0.05f * MathF.Sin(y / 4f)),
                _ => backing,
            };
        Vector3[] backings = [new(0.02f, 0.05f, 0.8f), new(0.03f, 0.7f, 0.05f)];
        Image cutout = Triangulator
            .Solve([
                .. backings.Select(backing => new Backed(
                    Noisy((x, y) => Seen(x, y, backing)),
                    Noisy((_, _) => backing)
                )),
            ])
            .Cutout;
        AtLeast(0.98, Enumerable.Range(0, 110 * 90).Average(n => cutout.Premultiplied(135 + n % 110, 115 + n / 110).W));
        Assert.Equal(0.8, Enumerable.Range(70, 150).Average(y => cutout.Premultiplied(335, y).W), 0.01);
        AtMost(0.01, cutout.Premultiplied(60, 150).W);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(8, false)]
    [InlineData(40, true)]
    public void An_object_that_moved_is_aligned_or_named(int shift, bool isNamed)
    {
        Triangulated result = Triangulator.Solve([
            Shot(new(0.02f, 0.05f, 0.8f), 0),
            Shot(new(0.03f, 0.7f, 0.05f), 0, shift),
        ]);
        Assert.Equal(isNamed, result.TypedWarnings.Any(warning => warning.Name == "moved"));
        if (!isNamed)
            IsTrue(result.Cutout, 0.05);
    }
}
