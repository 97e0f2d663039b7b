using CaptureRig.Imaging;
using CaptureRig.Rigs;

namespace CaptureRig.Patterns;

/// <summary>A pattern on a side screen. The backdrop is black meanwhile, and its margin goes on telling the frame.</summary>
internal sealed record Aside(SideScreen Screen, Pattern Shown) : Pattern
{
    /// <summary>Periods of the finest wave across the screen. A curved surface mirrors it far too small for more.</summary>
    private const double FinestPeriods = 40;

    private static readonly WaveSet[] Sets =
    [
        new(0, 4, 0, 1),
        new(90, 4, 0, 1),
        new(45, 2, 0.35, 0.8),
        new(135, 2, 0.45, 0.85),
    ];

    public override string Label => $"{Screen.Name}-{Shown.Label}";

    /// <summary>White, and then a cosine and a sine of each wave.</summary>
    public static IEnumerable<Aside> For(SideScreen screen)
    {
        var whole = new Box(0, 0, screen.Width, screen.Height);
        double finest = Math.Max(screen.Width, screen.Height) / FinestPeriods;
        var waves = Sets.SelectMany(set => set.WavesOn(whole, finest)).OrderBy(wave => wave.Fineness).Index();
        return waves
            .SelectMany(wave =>
                new Pattern[]
                {
                    new Wave(wave.Index, wave.Item.Frequency, 0),
                    new Wave(wave.Index, wave.Item.Frequency, 1),
                }
            )
            .Prepend(new Solid(Rgb8.White))
            .Select(pattern => new Aside(screen, pattern));
    }

    public override Rgb8 At(int x, int y) => Rgb8.Black;

    public Frame Render()
    {
        var pixels = new Rgb8[Screen.Width * Screen.Height];
        Numerics.Cores.Rows(Screen.Height, y =>
        {
            for (int x = 0; x < Screen.Width; x++)
                pixels[y * Screen.Width + x] = Shown.At(x, y);
        });
        return new(Screen.Width, Screen.Height, pixels);
    }
}
