using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Simulation;

namespace CaptureRig.Tests.Jobs;

/// <summary>Products on a table, through a camera's look and sharpening, from the card to a lit shop picture.</summary>
[Trait(Speed, Slow)]
public sealed class ReadmeWayTests : Bench
{
    [Fact]
    public void A_card_of_standard_becomes_a_matte_at_the_cameras_resolution_and_a_lit_picture()
    {
        Flaws camera = Flaws.Styled with { Sharpening = 0.8f, SharpeningRadius = 1.2f, Shake = 0 };
        Studio.Photograph(Studio.Stage("products+card", camera), Studio.Sequence("standard"), At("small"));
        // Tracing so many pixels would take minutes.
        const int Enlargement = 4;
        foreach (string photo in Directory.GetFiles(At("small")))
            Tiff.Edit(photo, Path.Combine(Folder("card"), Path.GetFileName(photo)), picture =>
                OpenCvSharp.Cv2.Resize(
                    picture,
                    picture,
                    default,
                    Enlargement,
                    Enlargement,
                    OpenCvSharp.InterpolationFlags.Cubic
                )
            );
        Succeeds("import", At("card"), "--rig", RigFile(), "--out", At("shot"));
        Outcome solved = Succeeds("solve", At("shot"), "--view", "camera");
        Assert.Contains("Adding detail", solved.Errors);
        Assert.Contains("table removed", solved.Output);
        Assert.DoesNotContain("warning", solved.Errors);

        Matte matte = Matte.Load(At("shot/matte.exr"));
        Assert.Equal(ImageFile.Load(Directory.GetFiles(At("card"))[0]).Width, matte.Width);
        Matte small = new Lattice(new(0, 0, matte.Width, matte.Height), Enlargement).Sample(
            MatteRows.Of(matte.WithStand(0))
        );
        AtLeast(27, new Truth(Studio.Stage("products", camera)).ScoreInCamera(small).Psnr);

        Image Picture(string name, params string[] look)
        {
            Succeeds(["composite", At("shot"), "--over", "white", "--preset", "amazon", .. look, "--out", At(name)]);
            return ImageFile.Load(At(name));
        }

        Image lit = Picture("lit.png", "--light", "bright-field");
        Assert.Equal((2000, 2000, Vector3.One), (lit.Width, lit.Height, lit.Colour(5, 5)));
        static int Dark(Image picture) =>
            Enumerable.Range(0, picture.Area).Count(pixel => picture.Colour(pixel).Y < 0.2f);
        AtLeast(1.01 * Dark(Picture("plain.png")), Dark(lit));
        // The second time, the light is not measured again.
        Assert.Equal(lit.Samples, Picture("again.png", "--light", "bright-field").Samples);

        Landscape.Paint(matte.Width, matte.Height).Save(At("large.png"));
        Landscape.Paint(matte.Width, matte.Height).Resize(matte.Width / 4, matte.Height / 4).Save(At("reduced.png"));
        Image Over(string background)
        {
            Succeeds(
                "composite",
                At("shot"),
                "--over",
                At(background),
                "--light",
                "bright-field",
                "--out",
                At("over.png")
            );
            return ImageFile.Load(At("over.png")).Resize(matte.Width / 4, matte.Height / 4).Encoded();
        }

        AtMost(
            1,
            255
                * Over("large.png")
                    .Samples.Zip(Over("reduced.png").Samples, (full, reduced) => Math.Abs(full - reduced))
                    .Average()
        );
    }
}
