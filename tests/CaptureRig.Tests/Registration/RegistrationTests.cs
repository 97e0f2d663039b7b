using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Simulation;
using OpenCvSharp;

namespace CaptureRig.Tests.Registration;

public class RegistrationTests
{
    private static readonly Sequence Sequence = Studio.Sequence("phase");

    [Theory]
    [InlineData("dslr")]
    [InlineData("webcam")]
    public void A_nudged_camera_is_undone_to_a_tenth_of_a_pixel(string flaws)
    {
        var stage = Studio.Stage("lens", Flaws.All[flaws]);
        View hint = null;
        foreach (int frame in new[] { 1, 0, 2, 20, 34, 35 })
        {
            stage.Knock = new(frame * 0.37f - 5, 4 - frame * 0.21f);
            using Photograph photo = Take(stage, Sequence.Render(frame));
            hint = MarkerFinder.Require(photo, Sequence.Margin, hint);
            AtMost(0.1, Error(stage, hint));
            Assert.Equal(
                new TagReading(new(Sequence.Number, frame), 0).Tag,
                TagReader.Read(photo, Sequence.Margin, hint).Tag
            );
        }
    }

    [Theory]
    [InlineData(0, 4, 9, 13)]
    [InlineData(0, 4, 7, 8)]
    [InlineData(2, 5, 6, 11)]
    public void Four_well_spread_markers_suffice(params int[] kept)
    {
        var stage = Studio.Stage("lens", Flaws.Dslr with { Distortion = 0 });
        using Photograph photo = Take(stage, Without(Sequence.Render(5), kept));
        View view = MarkerFinder.Require(photo, Sequence.Margin);
        Assert.Equal(kept, view.Markers.Select(m => m.Marker));
        AtMost(0.1, Error(stage, view));
    }

    [Fact]
    public void Markers_along_one_edge_do_not()
    {
        using Photograph photo = Take(Studio.Stage(), Without(Sequence.Render(5), [0, 1, 2, 3, 4]));
        Refused(() => MarkerFinder.Require(photo, Sequence.Margin), "markers were not found");
    }

    [Theory]
    [InlineData(RotateFlags.Rotate90Clockwise)]
    [InlineData(RotateFlags.Rotate180)]
    public void Orientation_comes_from_the_markers(RotateFlags turn)
    {
        var stage = Studio.Stage();
        var reader = new FrameReader(Sequence.Margin);
        using Photograph upright = Take(stage, Sequence.Render(35));
        var codes = new Mat();
        Cv2.Rotate(upright.Codes, codes, turn);
        using var turned = new Photograph(codes, "turned");
        AtLeast(
            50,
            Psnr(
                reader.Thumbnail(upright, reader.Read(upright), 360),
                reader.Thumbnail(turned, reader.Read(turned), 360)
            )
        );
    }

    [Theory]
    [InlineData(0, 0, false)]
    [InlineData(0.2, 0.2, true)]
    [InlineData(0.4, 0.4, true)]
    [InlineData(0, 1, true)]
    public void A_photograph_of_two_frames_is_noticed(float aboveMiddle, float belowMiddle, bool mixed)
    {
        var stage = Studio.Stage("lens", Flaws.Webcam);
        Image a = stage.Radiance(Sequence.Render(7));
        Image b = stage.Radiance(Sequence.Render(8));
        using var photo = new Photograph(
            stage.Record(
                Image.FromColours(a.Width, a.Height, (x, y) =>
                    Vector3.Lerp(a.Colour(x, y), b.Colour(x, y), y < a.Height / 2 ? aboveMiddle : belowMiddle)
                ),
                false
            ),
            "a"
        );
        Assert.Equal(mixed, new FrameReader(Sequence.Margin).Read(photo).Reading.IsMixed);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(6)]
    public void Areas_are_averaged_in_linear_light(int scale)
    {
        var codes = new Mat(240, 240, MatType.CV_8UC3, Scalar.All(0));
        for (int y = 0; y < 240; y += 2)
            codes.Line(0, y, 239, y, Scalar.All(255));
        using var photo = new Photograph(codes, "lines");
        Image grey = new Rectifier(photo, ToneCurve.Standard, at => at * scale + new Vector2(7.3f)).Fill(
            new(35, 35, 3)
        );
        Assert.All(grey.Samples, value => Assert.Equal(0.5, value, 1e-3));
    }

    private static Photograph Take(SimulatedRig stage, Frame frame) =>
        new(stage.Record(stage.Radiance(frame), deep: false), "test");

    private static Frame Without(Frame frame, int[] kept)
    {
        foreach (var box in Sequence.Margin.Markers.Where(m => !kept.Contains(m.Id)).Select(m => m.Box))
        {
            for (int y = box.Y; y < box.Bottom; y++)
                frame.Pixels.AsSpan(y * frame.Width + box.X, box.Width).Clear();
        }
        return frame;
    }

    private static float Error(SimulatedRig stage, View view) =>
        Enumerable
            .Range(0, 100)
            .Select(i => new Vector2(60 + i % 10 * 40, 40 + i / 10 * 24))
            .Select(at => Vector2.Distance(at, view.Warp.ToDisplay(stage.View.ToSensor(at) + stage.Displacement)))
            .Rms();
}
