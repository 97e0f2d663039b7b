using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Keying;

/// <summary>
/// The foreground's own colour where it is mixed with the background, so that a cutout carries no fringe. Both colours
/// are taken to be smooth and to mix to what is seen; that is relaxed from coarse to fine (after Germer et al. 2020).
/// </summary>
internal static class ForegroundEstimation
{
    /// <summary>
    /// How hard neighbours pull a colour where alpha is flat, and how much harder per unit of change in alpha.
    /// </summary>
    private const float Smoothness = 2e-4f,
        AtEdges = 0.5f;

    /// <summary>The premultiplied cutout of a linear photograph with this alpha.</summary>
    public static Image Cutout(Image photo, Image alpha)
    {
        Image foreground = Estimate(photo, alpha).Foreground;
        return Image.FromRgba(photo.Width, photo.Height, (x, y) =>
        {
            float a = alpha.Samples[y * photo.Width + x];
            return new(a >= 1 ? photo.Colour(x, y) : a * foreground.Colour(x, y), a);
        });
    }

    private static (Image Foreground, Image Background) Estimate(Image photo, Image alpha)
    {
        var width = photo.Width;
        var height = photo.Height;
        bool coarsest = Math.Max(width, height) <= 2;
        var (front, back) = coarsest
            ? (photo.Clone(), photo.Clone())
            : Estimate(
                photo.Resize((width + 1) / 2, (height + 1) / 2),
                alpha.Resize((width + 1) / 2, (height + 1) / 2)
            );
        front = front.Resize(width, height);
        back = back.Resize(width, height);
        float[] a = alpha.Samples;
        // Red and black squares in turn, so that rows can go in parallel and the result does not depend on their order.
        for (int pass = 0; pass < (photo.Area < 4096 ? 20 : 4); pass++)
        {
            Cores.Rows(height, y =>
            {
                Span<Vector3> f = front.Rgb;
                Span<Vector3> b = back.Rgb;
                Span<Vector3> seen = photo.Rgb;
                for (int x = (y + pass) & 1, i = y * width + x; x < width; x += 2, i += 2)
                {
                    // Well inside either side, the colour is what is seen, and the other is not needed.
                    if (
                        a[i] is 0 or 1
                        && width > 64
                        && a[Math.Max(i - 1, 0)] == a[i]
                        && a[Math.Min(i + 1, a.Length - 1)] == a[i]
                    )
                    {
                        (a[i] == 1 ? ref f[i] : ref b[i]) = seen[i];
                        continue;
                    }
                    Vector3 pullF = a[i] * seen[i];
                    Vector3 pullB = (1 - a[i]) * seen[i];
                    float total = 0;
                    foreach (
                        int j in (ReadOnlySpan<int>)
                            [
                                x > 0 ? i - 1 : i,
                                x < width - 1 ? i + 1 : i,
                                y > 0 ? i - width : i,
                                y < height - 1 ? i + width : i,
                            ]
                    )
                    {
                        float weight = Smoothness + AtEdges * Math.Abs(a[i] - a[j]);
                        pullF = pullF + weight * f[j];
                        pullB = pullB + weight * b[j];
                        total = total + weight;
                    }
                    float ff = a[i] * a[i] + total;
                    float bb = (1 - a[i]) * (1 - a[i]) + total;
                    float fb = a[i] * (1 - a[i]);
                    float scale = 1 / (ff * bb - fb * fb);
                    f[i] = ((bb * pullF - fb * pullB) * scale).Positive();
                    b[i] = ((ff * pullB - fb * pullF) * scale).Positive();
                }
            });
        }
        return (front, back);
    }
}
