using CaptureRig.Imaging;
using CaptureRig.Mattes;

namespace CaptureRig.Simulation;

/// <summary>
/// A matte's outline against the true one, before a stand. A score over the whole object does not see these. Each is a
/// count of pixels, for each pixel of that outline's length.
/// </summary>
/// <param name="Whiskers">The matte hides what lies well outside the object.</param>
/// <param name="Nicks">It is clear well inside.</param>
/// <param name="Steps">How far the share that it covers is from the true share, in the pixels between.</param>
internal readonly record struct OutlineFaults(double Whiskers, double Nicks, double Steps)
{
    /// <summary>Pixels over which a camera and a solve may spread an edge.</summary>
    private const float Spread = 0.8f;

    public static OutlineFaults Of(Matte matte, Image coverage, Image stand)
    {
        Image soft = coverage.Blur(Spread);
        Image behind = stand.Blur(Spread);
        float Covered(int x, int y)
        {
            if (matte.IsClear(x, y))
                return 0;
            float past = 0;
            foreach (Lobe lobe in matte.Lobes(x, y))
                past += Vector2.Distance(lobe.Source, new(x, y)) < 1 ? lobe.Transmittance.Y : 0;
            return 1 - Math.Min(1, past);
        }

        (float True, float Found)[] shares =
        [
            .. new Box(0, 0, matte.Width, matte.Height)
                .Pixels()
                .Where(at => behind.Bilinear(at).X > 0.02f)
                .Select(at => (soft.Bilinear(at).X, Covered((int)at.X, (int)at.Y))),
        ];
        // One pixel across an edge lies between these shares.
        double length = shares.Count(share => share.True is > 0.27f and < 0.73f);
        return new(
            shares.Count(share => share is { True: < 0.02f, Found: > 0.2f }) / length,
            shares.Count(share => share is { True: > 0.98f, Found: 0 }) / length,
            shares.Where(share => share.True is >= 0.02f and <= 0.98f).Sum(share => Math.Abs(share.Found - share.True))
                / length
        );
    }
}
