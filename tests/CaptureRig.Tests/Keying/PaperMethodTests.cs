using CaptureRig.Imaging;
using CaptureRig.Keying.Natural;

namespace CaptureRig.Tests.Keying;

public sealed class PaperMethodTests : Bench
{
    private string Saved(Image image, string name)
    {
        image.Save(At(name));
        return At(name);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Spill_is_a_layer_that_takes_any_colour(bool painted)
    {
        static float Inside(int x, int y) => 14 - Math.Max(Math.Abs(x - 32), Math.Abs(y - 32));
        string Before(Vector3 backing, string name) =>
            Saved(
                Image.FromColours(64, 64, (x, y) => Inside(x, y) > 0 ? new Vector3(0.4f) + 0.2f * backing : backing),
                name
            );
        ImageFile.SaveCodes(Image.FromValues(64, 64, (x, y) => Inside(x, y) > 2 ? 1
                : Inside(x, y) > -3 ? 0.5f
                : 0), At("trimap.png"), 8);
        string[] triangulate =
        [
            "triangulate",
            "--photo",
            Before(Vector3.UnitZ, "a.exr"),
            "--backing",
            "blue",
            "--photo",
            Before(Vector3.UnitY, "b.exr"),
            "--backing",
            "#00ff00",
            "--out",
            At("subject.exr"),
            "--spill-layer",
            At("spill.exr"),
            .. painted ? ["--trimap", At("trimap.png")] : Array.Empty<string>(),
        ];
        Succeeds(triangulate);
        Assert.All([32, 45], x =>
            Near(new Vector4(0.5f, 0.5f, 0.5f, 1), ImageFile.Load(At("subject.exr")).Premultiplied(x, 32), 1e-3f)
        );
        Near(new Vector4(0, 0, 0.2f, 0.2f), ImageFile.Load(At("spill.exr")).Premultiplied(32, 32), 1e-3f);
        Assert.Equal(default, ImageFile.Load(At("spill.exr")).Premultiplied(5, 5));

        Succeeds([.. triangulate, "--spill-colour", "red"]);
        Succeeds("composite", At("spill.exr"), At("subject.exr"), "--over", "red", "--out", At("red.exr"));
        Near(new Vector3(0.6f, 0.4f, 0.4f), ImageFile.Load(At("red.exr")).Colour(32, 32), 1e-3f);
    }

    /// <summary>An oval with a soft edge, a pattern, and a window that lets half through.</summary>
    private static Vector4 Subject(Vector2 at)
    {
        Vector2 off = at - new Vector2(30, 40);
        float alpha =
            Math.Clamp((1 - (off / new Vector2(20, 14)).Length()) * 4, 0, 1)
            * (0.5f + Math.Clamp(off.Length() / 8 - 0.5f, 0, 0.5f));
        return new Vector4(0.6f + 0.3f * MathF.Sin(off.X / 3), 0.3f, 0.2f + 0.15f * MathF.Sin(off.Y / 2), 1) * alpha;
    }

    private string[] Crossing(Image plate, Vector2 step, float turn, string extension)
    {
        for (int n = 0; n < 12; n++)
        {
            Matrix3x2 back = Matrix3x2.CreateTranslation(-n * step) * Matrix3x2.CreateRotation(-n * turn, new(30, 40));
            Vector3 Seen(int x, int y) =>
                Subject(Vector2.Transform(new(x, y), back)) is var front
                    ? front.AsVector3() + (1 - front.W) * plate.Colour(x, y)
                    : default;
            Image.FromColours(plate.Width, plate.Height, Seen).Save(Path.Combine(Folder("pass"), $"{n}{extension}"));
        }
        return
        [
            "triangulate",
            "--moving",
            At("pass"),
            "--backing",
            Saved(plate, $"plate{extension}"),
            "--out",
            At("object.exr"),
        ];
    }

    [Theory]
    [InlineData(7, 1, 0, ".exr", 0.001f)]
    [InlineData(6.3f, 0.7f, 0.03f, ".png", 0.08f)]
    public void A_rigid_object_that_crosses_a_varied_backing_is_triangulated(
        float across,
        float down,
        float turn,
        string extension,
        float within
    )
    {
        var random = new Random(1);
        var noise = new Image(140, 90, 3);
        foreach (ref float sample in noise.Data)
            sample = random.NextSingle();
        Assert.DoesNotContain(
            "warning",
            Succeeds(
                Crossing(
                    turn == 0 ? noise : noise.Crop(0, 0, 35, 22).Resize(140, 90),
                    new(across, down),
                    turn,
                    extension
                )
            ).Errors
        );
        Image found = ImageFile.Load(At("object.exr"));
        Assert.All(new Box(0, 0, 140, 90).Pixels(), at =>
            Near(Subject(at), found.Premultiplied((int)at.X, (int)at.Y), within)
        );
    }

    [Fact]
    public void A_flat_backing_tells_nothing_of_a_moving_object() =>
        Assert.Contains(
            "hardly changes",
            Fails(Crossing(Image.FromColours(140, 90, (_, _) => Vector3.UnitZ), new(7, 1), 0, ".png"))
        );

    [Fact]
    public void Where_colours_tell_nothing_alpha_is_its_neighbours()
    {
        var grey = new ColourCluster(new(0.5f), default);
        Assert.Equal(
            0.3f,
            BayesianMatting.MostProbable(new(0.5f), grey, grey, 0.9f, new(Mean: 0.3f, Weight: 25)).Alpha,
            1e-4f
        );
        var white = new ColourCluster(new(1), default);
        Assert.Equal(
            0.5f,
            BayesianMatting.MostProbable(new(0.75f), white, grey, 0.9f, new(Mean: 0.3f, Weight: 0)).Alpha,
            1e-3f
        );
    }

    [Fact]
    public void Of_pairs_that_cross_or_run_together_the_shorter_is_kept()
    {
        ColourLine low = new(new(0, 0, 0), new(1, 0, 0)),
            high = new(new(0, 0.5f, 0), new(1, 0.5f, 0)),
            rising = new(low.Back, high.Front),
            falling = new(high.Back + new Vector3(0, 0.1f, 0), new(1, -0.1f, 0)),
            further = new(low.Back, new(1.5f, 0.1f, 0));
        Assert.Equal([low, high, rising], PairRejection.Accepted([further, falling, low, high, rising], line => line));
    }
}
