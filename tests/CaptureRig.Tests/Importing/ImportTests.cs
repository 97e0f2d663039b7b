using CaptureRig.Compositing;
using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Shots;
using CaptureRig.Simulation;
using CaptureRig.Solving;
using CsCheck;
using OpenCvSharp;

namespace CaptureRig.Tests.Importing;

public class ImportTests : Bench
{
    private static double Tidy => Studio.Truth().Score(Studio.Solved().Matte).Psnr;

    [Fact]
    [Trait(Speed, Slow)]
    public void A_card_is_taken_as_it_is()
    {
        var random = new Random(3);
        var sequence = Studio.Sequence("phase");
        foreach (string photo in Directory.GetFiles(Studio.Photos()).Order())
            File.WriteAllBytes(
                Path.Combine(Folder("card/DCIM/100CANON"), $"Été {random.Next(1_000_000)}.JPG"),
                Tiff.WithExif(File.ReadAllBytes(photo), random.Next(1, 9))
            );
        Studio.Stage(seed: 2).Save(sequence.Render(9), At("card/retake"));
        Studio.Stage("lens", Flaws.Dslr with { Blur = 2 }).Save(sequence.Render(30), At("card/zz blurred"));
        Studio.Stage().Save(Studio.Sequence("gray").Render(4), At("card/other sequence"));
        Landscape.Paint(300, 200).Save(At("card/holiday.png"));
        File.WriteAllBytes(At("card/cut.jpg"), File.ReadAllBytes(At("card/retake.jpg"))[..9000]);
        Array.ForEach(["._IMG_1.JPG", "IMG_1.xmp", "Thumbs.db"], name => Write($"card/{name}", "sidecar"));

        var report = Succeeds("import", At("card"), "--rig", RigFile(), "--out", At("shot"), "--json").Json;
        Assert.Equal(
            ("phase", 36, 7),
            ((string)report["sequence"], report["used"].AsArray().Count, report["skipped"].AsArray().Count)
        );
        Assert.Contains("zz blurred", report["skipped"].ToString());
        Shot shot = Shot.Open(At("shot"));
        Assert.All(report["used"].AsArray(), used =>
            Assert.Equal(
                File.ReadAllBytes((string)used["file"]),
                shot.Read(shot.Exposures((int)used["frame"] - 1).Single())
            )
        );
        AtLeast(Tidy - 0.2, Studio.Quality(shot));
    }

    [Fact]
    public void Missing_frames_are_listed_and_can_be_added_or_shot()
    {
        string card = Copy(Studio.Photos("gray"), "card");
        foreach (string number in new[] { "0003", "0007", "0008", "0009" })
            File.Move(
                Directory.GetFiles(card, $"{number}*").Single(),
                Path.Combine(Folder(number == "0003" ? "lost" : "later"), $"{number}.jpg")
            );
        Assert.Contains("--only 3,7-9", Fails("import", card, "--rig", RigFile(), "--out", At("shot")));
        Assert.Contains("missing: 3,7-9", Fails("solve", At("shot")));
        Assert.Equal(
            4,
            (int)
                Succeeds(
                    "patterns",
                    "--rig",
                    RigFile(),
                    "--sequence",
                    "gray",
                    "--only",
                    "3,7-9",
                    "--out",
                    At("frames"),
                    "--json"
                ).Json["frames"]
        );
        Assert.Contains(
            "missing: 3.",
            Fails("import", At("later"), "--rig", RigFile(), "--out", At("shot"), "--resume")
        );
        Succeeds("capture", "--rig", RigFile(), "--out", At("shot"), "--resume");
        AtLeast(31, Studio.Quality(Shot.Open(At("shot"))));
    }

    [Theory]
    [InlineData(0, 36)]
    [InlineData(18, 18)]
    [InlineData(0, 6)]
    [Trait(Speed, Slow)]
    public void Several_takes_are_refused(int skippedOfFirst, int takenOfSecond)
    {
        foreach (
            var (i, photo) in Directory
                .GetFiles(Studio.Photos())
                .Order()
                .Skip(skippedOfFirst)
                .Concat(Directory.GetFiles(Studio.Photos("phase", "difficult")).Order().Take(takenOfSecond))
                .Index()
        )
            File.Copy(photo, Path.Combine(Folder("card"), $"{i}.jpg"));
        Refused(() => Shot.Import(At("card"), Studio.Rig, At("shot")), "several takes");
        Assert.False(Directory.Exists(At("shot")));
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void The_bottom_margin_may_be_hidden_and_the_camera_on_its_side()
    {
        foreach (string photo in Directory.GetFiles(Studio.Photos()))
        {
            Tiff.Edit(photo, Path.Combine(Folder("card"), $"{Path.GetFileName(photo)}.tif"), picture =>
            {
                Point[] table =
                [
                    .. new Vector2[] { new(-9, 263), new(240, 263), new(490, 263), new(490, 400), new(-9, 400) }
                        .Select(Studio.Stage().View.ToSensor)
                        .Select(p => new Point(p.X, p.Y)),
                ];
                picture.FillConvexPoly(table, Scalar.All(40));
                Cv2.Rotate(picture, picture, RotateFlags.Rotate90Clockwise);
            });
        }
        var (psnr, clearError) = Studio
            .Truth()
            .Score(Solver.Solve(Shot.Import(At("card"), Studio.Rig, At("shot"))).Matte);
        AtLeast(Tidy - 1, psnr);
        Assert.Equal(0, clearError);
    }

    [Fact]
    [Trait(Speed, Slow)]
    [Trait(Uses, "ffmpeg")]
    public void An_upside_down_video_with_blended_transitions_is_averaged()
    {
        Film.Of(Studio.Photos(), At("phone.MOV"), "tmix=3,hflip,vflip,format=yuv420p", "-preset veryfast -crf 12");
        Shot shot = Shot.Import(At("phone.MOV"), Studio.Rig, At("shot"));
        AtLeast(Tidy - 1.95, Studio.Quality(shot));
        File.WriteAllBytes(At("cut.mp4"), File.ReadAllBytes(At("phone.MOV"))[..50_000]);
        Refused(() => Shot.Import(At("cut.mp4"), Studio.Rig, At("other")), "cut.mp4", "cut off");
        Refused(
            () => Shot.Import(Write("list.mp4", "#EXTM3U\n" + new string('#', 400)), Studio.Rig, At("other")),
            "not a video"
        );
    }

    [Fact]
    [Trait(Speed, Slow)]
    [Trait(Uses, "ffmpeg")]
    public void Mirrored_photographs_give_a_matte_that_reads_the_right_way_round()
    {
        foreach (string photo in Directory.GetFiles(Studio.Photos("solid", "glass")))
            Tiff.Edit(
                photo,
                Path.Combine(Folder("card"), Path.ChangeExtension(Path.GetFileName(photo), ".png")),
                picture => OpenCvSharp.Cv2.Flip(picture, picture, OpenCvSharp.FlipMode.Y)
            );
        Shot mirrored = Shot.Import(At("card"), Studio.Rig, At("shot"));
        foreach (MatteView view in new[] { MatteView.Backdrop, MatteView.Camera })
        {
            Image OnWhite(Shot shot) =>
                Solver.Solve(shot, new() { View = view }).Matte is var matte
                    ? matte.Over(Image.FromColours(matte.Width, matte.Height, (_, _) => Vector3.One))
                    : null;
            AtLeast(40, Psnr(OnWhite(Studio.Shot("solid", "glass")), OnWhite(mirrored)));
        }
    }

    [Fact]
    public void Without_a_codecs_loss_hdr_is_within_a_decibel_of_ordinary_video()
    {
        (double Psnr, double ClearError) Score(string transfer, string format, string matrix)
        {
            foreach (string photo in Directory.GetFiles(Studio.Photos()))
                Film.SaveCoded(
                    ImageFile.Load(photo),
                    transfer,
                    At($"{transfer}/{Path.GetFileNameWithoutExtension(photo)}.png")
                );
            string filters = $"framestep=6,{Film.Planes(format, transfer, matrix)}";
            string film = Film.Of(
                At(transfer),
                At($"{transfer}.mov"),
                filters,
                $"-r 5 -preset ultrafast -qp 0 {Film.Tags(transfer, matrix)}"
            );
            return Studio.Truth().Score(Solver.Solve(Shot.Import(film, Studio.Rig, At($"{transfer} shot"))).Matte);
        }

        double ordinary = Score(Film.Ordinary, "yuv420p", "bt709").Psnr;
        foreach (string transfer in new[] { Film.Hlg, Film.Pq })
        {
            var (psnr, clearError) = Score(transfer, "yuv420p10le", "bt2020nc");
            AtLeast(ordinary - 1, psnr);
            AtMost(2, clearError);
        }
    }

    [Fact]
    [Trait(Uses, "ffmpeg")]
    public void The_exported_video_holds_every_frame()
    {
        Succeeds("patterns", "--rig", RigFile(), "--sequence", "gray-rgb", "--video", At("tv.mp4"), "--every", "0.4");
        Assert.Contains("h264", Outside("ffprobe", At("tv.mp4")));
        Assert.Equal(
            ("gray-rgb", true),
            Shot.Import(At("tv.mp4"), Studio.Rig, At("shot")) is var shot
                ? (shot.Sequence.Name, shot.IsComplete)
                : default
        );
    }

    [Fact]
    public void Of_a_RAW_and_JPEG_pair_the_RAW_is_solved_and_both_are_kept()
    {
        var stage = Studio.Stage("pane");
        var sequence = Studio.Sequence("solid");
        Studio.Photograph(stage, sequence, Folder("card"));
        for (int i = 0; i < sequence.Count; i++)
        {
            Image light = stage.Radiance(sequence.Render(i));
            File.WriteAllBytes(
                At($"card/IMG_{i + 1:D4}.DNG"),
                Tiff.Dng(
                    Image.FromColours(light.Width, light.Height, (x, y) =>
                        light.Colour(x, y) * new Vector3(0.4f, 0.8f, 0.5f)
                    )
                )
            );
        }
        Shot shot = Shot.Import(At("card"), Studio.Rig, At("shot"));
        Assert.Equal(
            [.. Enumerable.Repeat((".DNG", false), 4), .. Enumerable.Repeat((".jpg", true), 4)],
            shot.Photos.OrderBy(p => p.Spare).Select(p => (Path.GetExtension(p.File), p.Spare))
        );
        Near(new Vector3(0.923f), Solver.Solve(shot).Matte.Transmittance(180, 110), 0.01f);
    }

    [Fact]
    public void Linear_EXR_photographs_solve_too()
    {
        var stage = Studio.Stage("pane");
        var sequence = Studio.Sequence("solid");
        for (int i = 0; i < sequence.Count; i++)
        {
            Image light = stage.Radiance(sequence.Render(i));
            Image
                .FromColours(light.Width, light.Height, (x, y) => 5 * light.Colour(x, y))
                .Save(Path.Combine(Folder("card"), $"{i}.exr"));
        }
        Near(
            new Vector3(0.923f),
            Solver.Solve(Shot.Import(At("card"), Studio.Rig, At("shot"))).Matte.Transmittance(180, 110),
            0.01f
        );
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void A_bracket_recovers_highlights_that_one_exposure_clips()
    {
        Material lamp = new(Paint: new(14));
        var stage = new SimulatedRig(
            Studio.Rig.Stage,
            [Body.Convex(new(0, 0, -0.1f), Quaternion.Identity, 0.08f, lamp, Quadric.Sphere(0.08f))],
            Flaws.Dslr
        );
        foreach (var (step, exposure) in new[] { 0.75f, 0.12f, 2.5f }.Index())
        {
            stage.Flaws = Flaws.Dslr with { Exposure = exposure };
            Studio.Photograph(stage, Studio.Sequence("triangulation"), Folder("card"), first: 100 * step);
        }
        Vector3 truth = new Truth(stage).Before(new(360, 220, 3)).Colour(175, 105);
        AtLeast(3.5, truth.X);
        Near(
            truth,
            Solver.Solve(Shot.Import(At("card"), Studio.Rig, At("shot"))).Matte.Foreground(175, 105),
            0.08f * truth.X
        );
    }

    [Fact]
    public void Bad_cards_are_explained()
    {
        string Import(string card, params string[] more) =>
            Fails(["import", card, "--rig", RigFile(), "--out", At("shot"), .. more]);
        Assert.Contains("no photographs", Import(Folder("empty")));
        Landscape.Paint(300, 200).Save(At("holiday/a.jpg"));
        Assert.Contains("markers", Import(At("holiday")));
        Assert.Contains("\"gray\", not of \"phase\"", Import(Studio.Photos("gray"), "--sequence", "phase"));
        string card = Copy(Studio.Photos("gray"), "mixed");
        string odd = Directory.GetFiles(card, "0005*").Single();
        Tiff.Edit(odd, odd, picture => Cv2.Resize(picture, picture, default, 1.25, 1.25));
        Assert.Matches("mixed sizes.*0005", Import(card));
        Copy(Studio.Shot("gray").Folder, "shot");
        Assert.Contains("already holds a shot", Import(Studio.Photos("gray")));
    }

    [Fact]
    public void Frame_lists_read_back() =>
        ForAll(Gen.Int[0, 59].Array[1, 40], frames =>
            Assert.Equal(frames.Distinct().Order(), FrameList.Parse(FrameList.Format(frames), 60))
        );

    [Theory]
    [InlineData("../secret.jpg")]
    [InlineData("/etc/hostname")]
    [InlineData(@"..\\secret.jpg")]
    public void A_manifest_cannot_name_a_file_outside_its_shot(string name)
    {
        string manifest = Path.Combine(Copy(Studio.Shot("solid").Folder, "shot"), "shot.json");
        File.WriteAllText(manifest, File.ReadAllText(manifest).Replace("0002-black.jpg", name));
        Assert.Contains("outside its folder", Fails("solve", At("shot")));
        Assert.Contains("outside its folder", Fails("capture", "--rig", RigFile(), "--out", At("shot"), "--resume"));
    }

    [Theory]
    [InlineData("photos")]
    [InlineData("incoming")]
    [InlineData(".lock")]
    public void A_link_in_a_shot_is_not_followed(string name)
    {
        using (ShotWriter.Create(At("shot"), Studio.Sequence("solid"), "simulated"))
            File.Delete(At("shot/.lock"));
        Directory.CreateSymbolicLink(At($"shot/{name}"), Folder("outside"));
        Assert.Contains("is a link", Fails("capture", "--rig", RigFile(), "--out", At("shot"), "--resume"));
        Assert.Empty(Directory.GetFileSystemEntries(At("outside")));
    }

    [Fact]
    public void A_shots_camera_command_is_never_run()
    {
        ShotWriter.Create(At("shot"), Sequence.For(Studio.Rig, "solid"), "command").Dispose();
        string command =
            $"\"camera\": {{ \"driver\": \"command\", \"command\": [\"touch\", \"{At("ran")}\", \"{{folder}}\"] }},";
        File.WriteAllText(
            At("shot/shot.json"),
            File.ReadAllText(At("shot/shot.json")).Replace("\"rig\": {", "\"rig\": {" + command)
        );
        Write("shot/rig.json", $"{{{command}}}");
        Succeeds("capture", "--rig", RigFile(), "--out", At("shot"), "--resume");
        Assert.False(File.Exists(At("ran")));
    }
}
