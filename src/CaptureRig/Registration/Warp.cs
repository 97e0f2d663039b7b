using CaptureRig.Imaging;
using OpenCvSharp;

namespace CaptureRig.Registration;

/// <summary>A point of the display and where a photograph shows it.</summary>
internal readonly record struct Sighting(int Marker, Vector2 Display, Vector2 Photo);

/// <summary>Between display pixels and a photograph's: the quad warp (a homography), then the lens.</summary>
internal sealed class Warp
{
    private readonly double[] forward,
        back;

    private Warp(double[] h, Lens lens)
    {
        forward = h;
        Lens = lens;
        // A homography's scale is free, so the adjugate serves as the inverse.
        back = new double[9];
        for (int i = 0; i < 9; i++)
        {
            int r1 = (i % 3 + 1) % 3 * 3;
            int r2 = (i % 3 + 2) % 3 * 3;
            int c1 = (i / 3 + 1) % 3;
            int c2 = (i / 3 + 2) % 3;
            back[i] = h[r1 + c1] * h[r2 + c2] - h[r1 + c2] * h[r2 + c1];
        }
    }

    public Lens Lens { get; }

    /// <summary>Whether the photograph shows the display as a mirror would.</summary>
    public bool IsMirrored
    {
        get
        {
            Vector2 middle = ToDisplay(Lens.Centre);
            return Vector2.Cross(
                    ToPhoto(middle + Vector2.UnitX) - ToPhoto(middle),
                    ToPhoto(middle + Vector2.UnitY) - ToPhoto(middle)
                ) < 0;
        }
    }

    public static Warp? Fit(IReadOnlyList<Sighting> seen, Lens lens, double outlier = 0)
    {
        static Point2d Point(Vector2 v) => new(v.X, v.Y);
        if (seen.Count < 4)
            return null;
        using Mat h = Cv2.FindHomography(
            seen.Select(s => Point(s.Display)),
            seen.Select(s => Point(lens.Straighten(s.Photo))),
            outlier > 0 ? HomographyMethods.Ransac : HomographyMethods.None,
            outlier
        );
        return h.Empty() ? null : new(Imaging.MatMemory.AsSpan<double>(h, 9).ToArray(), lens);
    }

    /// <summary>Fits the distortion too, where there are enough markers to tell it from perspective.</summary>
    public static Warp? FitWithLens(IReadOnlyList<Sighting> seen, Lens start)
    {
        const int FewestMarkers = 6;
        const float Step = 0.01f,
            Strongest = 0.4f;
        if (seen.DistinctBy(s => s.Marker).Count() < FewestMarkers)
            return Fit(seen, start);
        double Cost(float k) =>
            Fit(seen, start with { K = k }) is { } warp ? seen.Sum(s => warp.Miss(s).LengthSquared()) : double.NaN;
        float k = start.K;
        // The misses are nearly linear in K, so the cost is nearly a parabola.
        for (int i = 0; i < 2; i++)
        {
            double below = Cost(k - Step);
            double here = Cost(k);
            double above = Cost(k + Step);
            double curvature = below - 2 * here + above;
            k =
                curvature > 1e-3
                    ? Math.Clamp(k + (float)(Step * (below - above) / (2 * curvature)), -Strongest, Strongest)
                    : k;
        }
        return Fit(seen, start with { K = k });
    }

    /// <summary>The warp that shows at each point of the display what this one shows a little way off.</summary>
    public Warp Shifted(Vector2 by)
    {
        double[] h = [.. forward];
        for (int row = 0; row < h.Length; row += 3)
            h[row + 2] += h[row] * by.X + h[row + 1] * by.Y;
        return new(h, Lens);
    }

    public Vector2 ToPhoto(Vector2 display) => Lens.Distort(Project(forward, display));

    public Vector2 ToDisplay(Vector2 photo) => Project(back, Lens.Straighten(photo));

    /// <summary>How far a sighting is from this warp, in display pixels.</summary>
    public Vector2 Miss(Sighting seen) => ToDisplay(seen.Photo) - seen.Display;

    /// <summary>Photograph pixels per display pixel.</summary>
    public float ScaleAt(Vector2 display)
    {
        Vector2 at = ToPhoto(display);
        return MathF.Sqrt(
                MathF.Abs(
                    Vector2.Cross(ToPhoto(display + 8 * Vector2.UnitX) - at, ToPhoto(display + 8 * Vector2.UnitY) - at)
                )
            ) / 8;
    }

    /// <summary>How far a display pixel reaches along the photograph's x and y.</summary>
    public Vector2 PixelSizeAt(Vector2 display)
    {
        Vector2 at = ToPhoto(display);
        Vector2 across = ToPhoto(display + Vector2.UnitX) - at;
        Vector2 down = ToPhoto(display + Vector2.UnitY) - at;
        return Vector2.SquareRoot(across * across + down * down);
    }

    /// <summary>
    /// The photograph's pixels that cover a square of the display, or null if it is not wholly in view.
    /// </summary>
    public Box? Bounds(Vector2 centre, Vector2 reach)
    {
        Vector2 low = new(float.MaxValue);
        Vector2 high = -low;
        for (int corner = 0; corner < 4; corner++)
        {
            Vector2 at = ToPhoto(centre + reach * new Vector2(corner % 2 * 2 - 1, corner / 2 * 2 - 1));
            low = Vector2.Min(low, at);
            high = Vector2.Max(high, at);
        }
        return low.X >= 0 && low.Y >= 0 && high.X < Lens.Width - 1 && high.Y < Lens.Height - 1
            ? new((int)low.X, (int)low.Y, (int)high.X - (int)low.X + 2, (int)high.Y - (int)low.Y + 2)
            : null;
    }

    private static Vector2 Project(double[] h, Vector2 p)
    {
        double w = 1 / (h[6] * p.X + h[7] * p.Y + h[8]);
        return new((float)((h[0] * p.X + h[1] * p.Y + h[2]) * w), (float)((h[3] * p.X + h[4] * p.Y + h[5]) * w));
    }
}
