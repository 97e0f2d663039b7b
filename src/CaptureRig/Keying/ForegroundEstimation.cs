using System.Runtime.CompilerServices;
using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Keying;

/// <summary>
/// The foreground's own colour where it is mixed with the background, so that a cutout carries no fringe. Both colours
/// are taken to be smooth and to mix to what is seen; that is relaxed from coarse to fine (after Germer et al. 2020).
/// </summary>
internal sealed class ForegroundEstimation
{
    /// <summary>
    /// How hard neighbours pull a colour where alpha is flat, and how much harder per unit of change in alpha.
    /// </summary>
    private const float Smoothness = 2e-4f;
    private const float AtEdges = 0.5f;

    /// <summary>Pixels across a small level. There passes cost nothing, and colours must spread everywhere.</summary>
    private const int SmallSide = 64;
    private const int PassesIfSmall = 20;
    private const int Passes = 4;

    private readonly Image photo;
    private readonly float[] alpha;
    private readonly Image front;
    private readonly Image back;

    private ForegroundEstimation(Image photo, Image alpha)
    {
        this.photo = photo;
        this.alpha = alpha.Samples;
        bool isCoarsest = Math.Max(photo.Width, photo.Height) <= 2;
        ForegroundEstimation? coarser = isCoarsest ? null : new(Halved(photo), Halved(alpha));
        front = (coarser?.front ?? photo.Clone()).Resize(photo.Width, photo.Height);
        back = (coarser?.back ?? photo.Clone()).Resize(photo.Width, photo.Height);
        int passes = photo.Area < SmallSide * SmallSide ? PassesIfSmall : Passes;
        for (int pass = 0; pass < passes; pass++)
            Cores.Rows(photo.Height, y => RelaxRow(y, pass));
    }

    /// <summary>The premultiplied cutout of a linear photograph with this alpha.</summary>
    public static Image Cutout(Image photo, Image alpha)
    {
        Image foreground = new ForegroundEstimation(photo, alpha).front;
        return Image.FromRgba(photo.Width, photo.Height, (x, y) =>
        {
            float share = alpha.Samples[y * photo.Width + x];
            return new(share >= 1 ? photo.Colour(x, y) : share * foreground.Colour(x, y), share);
        });
    }

    private static Image Halved(Image image) => image.Resize((image.Width + 1) / 2, (image.Height + 1) / 2);

    /// <summary>Red and black squares take turns, so that rows can go in parallel and in any order.</summary>
    private void RelaxRow(int y, int pass)
    {
        int width = photo.Width;
        Span<Vector3> seen = photo.Rgb;
        Span<Vector3> fronts = front.Rgb;
        Span<Vector3> backs = back.Rgb;
        for (int x = (y + pass) & 1; x < width; x += 2)
        {
            int pixel = y * width + x;
            if (IsWellInside(pixel))
            {
                // The colour is what is seen, and the other is not needed.
                Span<Vector3> side = alpha[pixel] == 1 ? fronts : backs;
                side[pixel] = seen[pixel];
                continue;
            }
            int left = x > 0 ? pixel - 1 : pixel;
            int right = x < width - 1 ? pixel + 1 : pixel;
            int above = y > 0 ? pixel - width : pixel;
            int below = y < photo.Height - 1 ? pixel + width : pixel;
            Relax(pixel, [left, right, above, below], seen[pixel], fronts, backs);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsWellInside(int pixel) =>
        alpha[pixel] is 0 or 1
        && photo.Width > SmallSide
        && alpha[Math.Max(pixel - 1, 0)] == alpha[pixel]
        && alpha[Math.Min(pixel + 1, alpha.Length - 1)] == alpha[pixel];

    /// <summary>The two colours that best mix to what is seen and match their neighbours.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Relax(int pixel, ReadOnlySpan<int> neighbours, Vector3 seen, Span<Vector3> fronts, Span<Vector3> backs)
    {
        float own = alpha[pixel];
        Vector3 frontPull = own * seen;
        Vector3 backPull = (1 - own) * seen;
        float total = 0;
        foreach (int neighbour in neighbours)
        {
            float weight = Smoothness + AtEdges * Math.Abs(own - alpha[neighbour]);
            frontPull += weight * fronts[neighbour];
            backPull += weight * backs[neighbour];
            total += weight;
        }
        float frontFront = own * own + total;
        float backBack = (1 - own) * (1 - own) + total;
        float frontBack = own * (1 - own);
        float scale = 1 / (frontFront * backBack - frontBack * frontBack);
        fronts[pixel] = ((backBack * frontPull - frontBack * backPull) * scale).Positive();
        backs[pixel] = ((frontFront * backPull - frontBack * frontPull) * scale).Positive();
    }
}
