using CaptureRig.Compositing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CsCheck;

namespace CaptureRig.Tests.Mattes;

public sealed class FloorTests : Bench
{
    private const int Foot = 119;
    private static readonly Image White = Image.FromColours(300, 200, (_, _) => Vector3.One);

    /// <summary>A block of green glass and one of red paint; with a mark on the stand, if asked.</summary>
    private static Matte Blocks(bool marked = false) => Matte.Build(300, 200, (y, row) =>
        {
            if (marked && y == Foot + 5)
                row.AddOnStand(80, y, default, new(0.5f));
            if (y is < 40 or > Foot)
                return;
            for (int x = 50; x < 110; x++)
                row.Add(x, default, 1, new Lobe(new(0.2f, 0.8f, 0.2f), new(x + 5, y), default));
            for (int x = 190; x < 250; x++)
                row.Add(x, new(0.7f, 0.1f, 0.1f), 1);
        });

    [Fact]
    public void A_shadow_lies_at_the_foot_in_the_glasss_tint_and_is_grey_under_paint()
    {
        Image picture = Blocks().WithFloor(shadow: 0.6f).Over(White);
        var (glass, paint) = (picture.Colour(80, Foot + 1), picture.Colour(220, Foot + 1));
        AtLeast(glass.X + 0.1, glass.Y);
        AtMost(0.8, paint.Y);
        Near(new Vector3(paint.Y), paint, 0.01f);
        Assert.Equal(Vector3.One, picture.Colour(80, 190));
        Assert.Equal(Vector3.One, picture.Colour(150, 60));
        Near(new Vector3(0.7f, 0.1f, 0.1f), picture.Colour(220, Foot - 1), 1e-4f);
    }

    [Fact]
    public void A_reflection_has_the_objects_colour_and_fades()
    {
        Image picture = Blocks().WithFloor(shadow: 0, reflection: 1).Over(White);
        // It is some mixture of the paint and the white floor.
        Vector3 shares = (Vector3.One - picture.Colour(220, Foot + 3)) / new Vector3(0.3f, 0.9f, 0.9f);
        Near(new Vector3(shares.Y), shares, 0.02f);
        AtLeast(0.7, shares.Y);
        AtLeast(picture.Colour(220, Foot + 3).Y + 0.3, picture.Colour(220, Foot + 25).Y);
        Assert.Equal(Vector3.One, picture.Colour(220, Foot + 45));
    }

    [Fact]
    public void A_measured_layer_takes_their_place() =>
        Assert.Equal(
            Blocks(marked: true).Over(White).Samples,
            Blocks(marked: true).WithFloor(1, 1).Over(White).Samples
        );

    [Fact]
    public void A_stored_seam_parts_into_the_object_and_the_layer_that_were_joined() =>
        ForAll(
            Gen.Select(Gen.Float[0.1f, 0.9f], Gen.Float[0, 0.5f], Gen.Float[0.1f, 0.9f]),
            drawn =>
            {
                var (past, light, opacity) = drawn;
                Matte With(float strength) => Matte.Build(3, 1, (y, row) => Seam.Join(
                            row,
                            new()
                            {
                                X = 1,
                                Foreground = new(0.2f),
                                Confidence = 1,
                            },
                            [new(new(0.1f), new(2, 0), default), new(new(past), new(1, 0), default, Path: 1)],
                            new(strength * light),
                            new(strength * opacity)
                        ));
                Image grey = Image.FromColours(3, 1, (_, _) => new(0.5f));
                With(1).Save(At("m.exr"));
                foreach (float strength in new[] { 0, 0.5f, 1 })
                {
                    float expected = 0.2f + 0.05f + past * (strength * light + 0.5f * (1 - strength * opacity));
                    Near(new Vector3(expected), Matte.Load(At("m.exr")).WithStand(strength).Over(grey).Rgb[1], 0.005f);
                }
            },
            count: 20
        );
}
