using CaptureRig.Compositing;
using CaptureRig.Imaging;

namespace CaptureRig.Tests.Compositing;

public class LensBlurTests : Bench
{
    /// <summary>White to the left of 40, and black beyond.</summary>
    private static readonly Image Edge = Image.FromColours(80, 40, (x, _) => new(x < 40 ? 1 : 0));

    [Fact]
    public void A_moving_edge_becomes_a_ramp_on_both_sides_and_a_still_one_in_front_stays_sharp()
    {
        Image velocity = Image.FromColours(80, 40, (x, _) => new(x < 40 ? 40 : 0, 0, 0));
        Image blurred = LensBlur.OfMotion(Edge, velocity, shutter: 0.5f, depth: null);
        Assert.All([25, 32, 38, 44, 55], x =>
            Assert.Equal(Math.Clamp(0.5 - (x - 39.5) / 20, 0, 1), blurred.Colour(x, 20).X, 0.03)
        );
        Image behind = LensBlur.OfMotion(Edge, velocity, 0.5f, Image.FromValues(80, 40, (x, _) => x < 40 ? 9 : 1));
        Assert.Equal([1, 0], new[] { 39, 40 }.Select(x => MathF.Round(behind.Colour(x, 20).X, 3)));
    }

    [Fact]
    public void A_near_edge_out_of_focus_is_a_discs_segment_and_in_focus_it_stays_sharp()
    {
        Edge.Save(At("edge.exr"));
        Image.FromValues(80, 40, (x, _) => x < 40 ? 1 : 2).Save(At("z.exr"));
        Image Focused(string distance)
        {
            Succeeds(
                "blur",
                At("edge.exr"),
                "--depth",
                At("z.exr"),
                "--focus",
                distance,
                "--aperture",
                "8",
                "--out",
                At("out.exr")
            );
            return ImageFile.Load(At("out.exr"));
        }

        static double Segment(double t) => (Math.Acos(t) - t * Math.Sqrt(1 - t * t)) / Math.PI;
        Image far = Focused("2");
        Assert.All([35, 39, 44], x => Assert.Equal(Segment((x - 39.5) / 8), far.Colour(x, 20).X, 0.03));
        Image near = Focused("1");
        Assert.Equal([1, 0], new[] { 39, 40 }.Select(x => MathF.Round(near.Colour(x, 20).X, 3)));
    }
}
