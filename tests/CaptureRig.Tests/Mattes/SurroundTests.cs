using CaptureRig.Compositing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;

namespace CaptureRig.Tests.Mattes;

public sealed class SurroundTests
{
    private static readonly Vector3 Studio = new(0.01f);
    private static readonly Vector3 Ruby = new(0.92f, 0.23f, 0.23f);

    /// <summary>Columns of clear glass and of ruby, each with a rim that sees the studio, and a black label.</summary>
    private readonly Matte objects = Matte.Build(400, 60, (y, row) =>
    {
        void Column(int left, Vector3 body)
        {
            for (int x = left; x < left + 60; x++)
            {
                bool isRim = x < left + 6;
                row.Add(x, isRim ? Studio : default, 1, new Lobe(isRim ? default : body, new(x + 3, y), default));
            }
        }

        Column(20, new(0.92f));
        Column(160, Ruby);
        for (int x = 300; x < 360; x++)
            row.Add(x, Studio, 1);
    });

    [Fact]
    public void Rims_see_the_surround_in_their_glasss_tint_and_paint_does_not()
    {
        var blue = new Vector3(0.2f, 0.4f, 1);
        Matte lit = objects.WithSurround(blue);
        Near(blue, lit.Foreground(23, 30), 0.03f);
        Near(blue * Ruby / 0.92f, lit.Foreground(163, 30), 0.03f);
        Assert.Equal(Studio, lit.Foreground(302, 30));
        Assert.True(lit.IsClear(10, 30));
    }

    [Fact]
    public void Clear_glass_vanishes_in_an_even_background_that_goes_all_around()
    {
        Image grey = Image.FromColours(400, 60, (_, _) => new(0.5f));
        Image composite = objects.WithBackgroundAround().Over(grey);
        Assert.All(Enumerable.Range(10, 80), x => Near(new Vector3(0.5f), composite.Colour(x, 30), 0.02f));
    }
}
