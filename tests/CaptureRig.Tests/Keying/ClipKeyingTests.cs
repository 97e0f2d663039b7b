using CaptureRig.Imaging;
using CaptureRig.Keying;

namespace CaptureRig.Tests.Keying;

public class ClipKeyingTests : Bench
{
    private static readonly Vector3 Brown = new(0.5f, 0.2f, 0.08f);
    private static readonly Image Scenery = Landscape.Paint(260, Fur.Side);

    private string[] Pull => ["pull", At("take"), "--keyframes", At("keys"), "--out", At("out")];

    [Fact]
    [Trait(Speed, Slow)]
    public void One_keyframe_is_carried_both_ways_and_a_second_run_does_only_what_is_missing()
    {
        Film(7, keyframe: 3);
        Succeeds(Pull);
        Assert.All([0, 6], frame =>
        {
            Painted(frame).Save(At("true.png"));
            Image yardstick = Keyer.Pull(
                ImageFile.Load(At($"take/take.{frame + 1:D4}.png")),
                new() { Trimap = Trimap.Load(At("true.png")) }
            );
            AtMost(1.1 * Fur.AlphaError(Subject(frame), yardstick), Fur.AlphaError(Subject(frame), Result(frame)));
        });
        DateTime first = File.GetLastWriteTimeUtc(At("out/take.0001.png"));
        byte[] last = File.ReadAllBytes(At("out/take.0007.png"));
        File.Delete(At("out/take.0007.png"));
        Succeeds(Pull);
        Assert.Equal(first, File.GetLastWriteTimeUtc(At("out/take.0001.png")));
        Assert.Equal(last, File.ReadAllBytes(At("out/take.0007.png")));
    }

    [Fact]
    public void Bad_clips_and_keyframes_are_named_and_finished_frames_are_kept()
    {
        Film(4, keyframe: 0);
        File.Move(At("keys/take.0001.png"), At("keys/take.0009.png"));
        Assert.Contains("take.0009.png matches no frame", Fails(Pull));
        File.Move(At("keys/take.0009.png"), At("key.png"));
        Assert.Contains("holds no keyframe", Fails(Pull));
        File.Move(At("key.png"), At("keys/take.0001.png"));

        File.Move(At("take/take.0003.png"), At("third.png"));
        Assert.Contains("Frame 3 is missing", Fails(Pull));
        Landscape.Paint(50, 40).Save(At("take/take.0003.png"));
        Assert.Matches("take.0003.png is 50x40.*2 finished frames are kept", Fails(Pull));
        Image.FromColours(Fur.Side, Fur.Side, (x, _) => new(x / 400f)).Save(At("take/take.0003.png"));
        Assert.Contains("a cut parts take.0003", Fails(Pull));
        Assert.Equal(2, Directory.GetFiles(At("out"), "*.png").Length);
    }

    [Fact]
    public void Alternating_backings_beat_green_alone_on_a_yellow_subject()
    {
        Vector3 green = new(0.03f, 0.6f, 0.05f),
            magenta = new(0.6f, 0.03f, 0.6f);
        Image Greenish(int frame) => Fur.Moved(new(1.5f * frame, frame), new(0.45f, 0.4f, 0.12f));
        for (int frame = 0; frame < 3; frame++)
            Fur.Over(Greenish(frame), (_, _) => frame == 1 ? green : magenta, seed: frame)
                .Save(At($"take/take.{frame + 1:D4}.png"), 16);
        Succeeds("pull", At("take"), "--alternating", "--out", At("out"));
        double alone = Fur.AlphaError(Greenish(1), Keyer.Pull(ImageFile.Load(At("take/take.0002.png"))));
        AtMost(0.8 * alone, Fur.AlphaError(Greenish(1), Result(1)));
    }

    [Fact]
    public void Smoke_of_an_unknown_colour_is_unmixed_from_its_plate()
    {
        var grey = new Vector3(0.7f, 0.68f, 0.6f);
        Image plate = Scenery.Crop(0, 0, Fur.Side, Fur.Side);
        Image smoke = Image.FromRgba(Fur.Side, Fur.Side, (x, y) =>
            new Vector4(grey, 1) * Math.Max(0, 0.6f - Math.Abs(x - 100) / 60f)
        );
        Image cutout = Keyer.Pull(Fur.Over(smoke, plate.Colour), new() { Method = KeyMethod.Smoke, Plate = plate });
        AtMost(0.03, Fur.AlphaError(smoke, cutout));
    }

    [Theory]
    [InlineData(KeyMethod.Knockout)]
    [InlineData(KeyMethod.RuzonTomasi)]
    [InlineData(KeyMethod.Hillman)]
    public void The_older_keyers_recover_a_mix_of_two_plain_colours(KeyMethod method)
    {
        Vector3 front = new(0.8f, 0.4f, 0.2f),
            back = new(0.1f, 0.3f, 0.7f);
        Image subject = Fur.Make((_, _) => front);
        // They take colours to mix in sRGB's codes, as their papers do.
        Vector3 Mixed(int x, int y) => Vector3.Lerp(back, front, subject.Premultiplied(x, y).W);
        Image photo = Image.FromColours(Fur.Side, Fur.Side, (x, y) =>
            new(Srgb.Decode(Mixed(x, y).X), Srgb.Decode(Mixed(x, y).Y), Srgb.Decode(Mixed(x, y).Z))
        );
        AtMost(
            0.01,
            Fur.AlphaError(subject, Keyer.Pull(photo, new() { Method = method, Trimap = Fur.Trimap(subject) }))
        );
    }

    [Fact]
    public void A_shadow_that_sweeps_over_a_scene_gives_its_own_plates()
    {
        float Light(int x, int frame) => Math.Clamp(Math.Abs(x - 40 * frame) / 20f - 1.5f, 0, 1);
        for (int frame = 0; frame < 6; frame++)
            Image
                .FromColours(200, 40, (x, y) => Scenery.Colour(x, y) * (0.3f + 0.7f * Light(x, frame)))
                .Save(At($"take/{frame}.png"), 16);
        Succeeds("shadow", "pull", At("take"), "--out", At("out"));
        Image matte = ImageFile.LoadPainted(At("out/2.png"));
        Assert.All([80, 120, 160], x => Assert.Equal(Light(x, 2), matte.Colour(x, 20).X, 0.02));
    }

    private static Image Subject(int frame) => Fur.Moved(new(4 * (frame - 3), 3 - frame), Brown);

    private Image Result(int frame) => ImageFile.Load(At($"out/take.{frame + 1:D4}.png"));

    private void Film(int frames, int keyframe)
    {
        for (int frame = 0; frame < frames; frame++)
            Fur.Over(Subject(frame), (x, y) => Scenery.Colour(x + 2 * frame, y), seed: frame)
                .Save(At($"take/take.{frame + 1:D4}.png"));
        Painted(keyframe).Save(At($"keys/take.{keyframe + 1:D4}.png"));
    }

    private static Image Painted(int frame)
    {
        Image solid = Subject(frame).Blur(3);
        return Image.FromValues(Fur.Side, Fur.Side, (x, y) => solid.Premultiplied(x, y).W switch
            {
                < 0.001f => 0,
                > 0.999f => 1,
                _ => 0.2f,
            });
    }
}
