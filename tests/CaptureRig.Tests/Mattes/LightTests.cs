using CaptureRig.Compositing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;

namespace CaptureRig.Tests.Mattes;

public sealed class LightTests
{
    private static Matte Goblet => Studio.Solved(scene: "glass").Matte;

    private static Image On(Matte matte, float grey) =>
        matte.Over(Image.FromColours(matte.Width, matte.Height, (_, _) => new(grey)));

    /// <summary>The share of the true outline that has a pixel beside it 20 levels from the background.</summary>
    private static double SeenShare(Image picture, string scene, float grey)
    {
        Image coverage = Studio.Truth(scene).Coverage();
        bool IsInside(Vector2 at) => coverage.Bilinear(at).X > 0.5f;
        bool Shows(Vector2 at) =>
            Vector3.Abs(Srgb.EncodeClipped(picture.Bilinear(at).AsVector3()) - new Vector3(grey)).Largest() > 20 / 255f;
        IEnumerable<Vector2> Around(Vector2 at) => new Box((int)at.X - 1, (int)at.Y - 1, 3, 3).Pixels();
        return new Box(0, 0, picture.Width, picture.Height)
            .Pixels()
            .Where(at => IsInside(at) && !Around(at).All(IsInside))
            .Average(at => Around(at).Any(Shows) ? 1.0 : 0);
    }

    [Theory]
    [InlineData("glass", StudioLight.BrightField, 1)]
    [InlineData("glass", StudioLight.DarkField, 0)]
    [InlineData("bottles", StudioLight.BrightField, 1)]
    [InlineData("bottles", StudioLight.DarkField, 0)]
    [Trait(Speed, Slow)]
    public void The_whole_outline_shows_and_the_background_is_untouched(string scene, StudioLight light, float grey)
    {
        Matte matte = Studio.Solved(scene: scene).Matte;
        Image picture = On(matte.WithLight(light), grey);
        AtLeast(0.97, SeenShare(picture, scene, grey));
        Assert.All(Enumerable.Range(0, picture.Area).Where(i => matte.IsClear(i % matte.Width, i / matte.Width)), i =>
            Assert.Equal(new Vector3(grey), picture.Rgb[i])
        );
    }

    [Fact]
    public void Unlit_glass_is_lost_on_black() => AtMost(0.7, SeenShare(On(Goblet, 0), "glass", 0));

    [Fact]
    public void More_weight_gives_darker_edges()
    {
        double Light(float weight) => On(Goblet.WithLight(StudioLight.BrightField, weight), 1).Samples.Sum();
        AtMost(Light(0.1f) - 20, Light(0.5f));
        AtMost(Light(0.5f) - 20, Light(0.9f));
    }

    /// <summary>A rod with a label on it, beside a pane that bends nothing.</summary>
    private static Matte RodAndPane() => Matte.Build(300, 120, (y, row) =>
        {
            if (y is < 10 or >= 110)
                return;
            for (int x = 30; x <= 110; x++)
            {
                // Snell's law, through a cylinder of index 1.5.
                float across = (x - 70) / 40.5f;
                float turn = 2 * (MathF.Asin(across) - MathF.Asin(across / 1.5f));
                if (y is >= 50 and < 70)
                    row.Add(x, new(0.6f, 0.1f, 0.1f), 1);
                else
                    row.Add(x, default, 1, new Lobe(new(0.9f), new(x - 60 * MathF.Tan(turn), y), default));
            }
            for (int x = 180; x < 260; x++)
                row.Add(x, default, 1, new Lobe(new(0.9f), new(x, y), default));
        });

    [Theory]
    [InlineData(StudioLight.BrightField, 1)]
    [InlineData(StudioLight.DarkField, 0)]
    public void Edges_come_from_bent_rays_so_a_label_and_a_flat_pane_get_none(StudioLight light, float grey)
    {
        Image before = On(RodAndPane(), grey);
        Image after = On(RodAndPane().WithLight(light), grey);
        float Change(int x, int y) => Vector3.Abs(after.Colour(x, y) - before.Colour(x, y)).Largest();
        AtLeast(0.4, Change(31, 30));
        AtLeast(0.4, Change(109, 30));
        AtMost(0.01, Change(70, 30));
        AtMost(0.01, Enumerable.Range(30, 81).Max(x => Change(x, 60)));
        AtMost(0.01, new Box(180, 10, 80, 100).Pixels().Max(at => Change((int)at.X, (int)at.Y)));
    }

    [Theory]
    [InlineData(StudioLight.BrightField, 1)]
    [InlineData(StudioLight.DarkField, 0)]
    public void A_light_leaves_a_label_and_a_lamps_reflection_and_wine_stays_red(StudioLight light, float grey)
    {
        Image before = On(Delivery.RevisionTests.Bottles(), grey);
        Image after = On(Delivery.RevisionTests.Bottles().WithLight(light, weight: 1), grey);
        Assert.All(Enumerable.Range(40, 60), x => Near(before.Colour(x, 135), after.Colour(x, 135), 0.002f));
        AtLeast(0.699, after.Colour(82, 65).Smallest());
        Assert.All(Enumerable.Range(43, 30), x => AtMost(0.25 * after.Colour(x, 70).X + 0.01, after.Colour(x, 70).Y));
    }

    [Fact]
    public void A_given_surround_is_what_missed_rays_go_on_seeing()
    {
        Matte red = Goblet.WithSurround(Vector3.UnitX);
        Matte lit = red.WithLight(StudioLight.BrightField);
        Assert.All(new Box(0, 0, red.Width, red.Height).Pixels(), at =>
            Assert.Equal(red.Foreground((int)at.X, (int)at.Y), lit.Foreground((int)at.X, (int)at.Y))
        );
    }

    [Fact]
    public void A_matte_without_a_map_and_controls_out_of_range_are_refused()
    {
        Matte flat = Matte.Build(20, 20, (y, row) => row.Add(9, default, 1, new Lobe(new(0.5f), new(9, y), default)));
        Refused(() => flat.WithLight(StudioLight.DarkField), "no map", "\"standard\"");
        Refused(() => RodAndPane().WithLight(StudioLight.DarkField, weight: 1.1f), "from 0 to 1");
        Refused(() => RodAndPane().WithLight(StudioLight.DarkField, softness: float.NaN), "from 0 to 1");
    }
}
