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

    /// <summary>Pixels across. The pictures of a larger tile would count as large objects, which are collected late.</summary>
    private const int Tile = 72;

    private readonly Image photo;
    private readonly float[] alpha;
    private readonly Image front;
    private readonly Image back;

    private ForegroundEstimation(Image photo, Image alpha, Image front, Image back)
    {
        this.photo = photo;
        this.alpha = alpha.Samples;
        this.front = front;
        this.back = back;
    }

    /// <summary>The premultiplied cutout of a linear photograph with this alpha.</summary>
    public static Image Cutout(Image photo, Image alpha)
    {
        ForegroundEstimation coarse = Whole(Halved(photo), Halved(alpha));
        LargeArray.Reclaim(photo.Area);
        var cutout = new Image(photo.Width, photo.Height, 4, zeroed: false);
        Box[] tiles = [.. new Box(0, 0, photo.Width, photo.Height).Tiles(Tile)];
        Cores.For(tiles.Length, tile => coarse.FillTile(photo, alpha, tiles[tile], cutout));
        return cutout;
    }

    private static ForegroundEstimation Whole(Image photo, Image alpha)
    {
        bool isCoarsest = Math.Max(photo.Width, photo.Height) <= 2;
        ForegroundEstimation? coarser = isCoarsest ? null : Whole(Halved(photo), Halved(alpha));
        Image Start(Image? coarse) => (coarse ?? photo).Resize(photo.Width, photo.Height);
        int passes = photo.Area < SmallSide * SmallSide ? PassesIfSmall : Passes;
        return new ForegroundEstimation(photo, alpha, Start(coarser?.front), Start(coarser?.back)).Relaxed(passes);
    }

    /// <summary>The finest level goes tile by tile, since its two colours would take twice the photograph's memory.</summary>
    private void FillTile(Image finePhoto, Image fineAlpha, Box tile, Image cutout)
    {
        Box box = tile.Grow(Passes).Within(finePhoto.Width, finePhoto.Height);
        Image Part(Image image) => image.Crop(box.X, box.Y, box.Width, box.Height);
        Image Start(Image coarse) =>
            Image.FromColours(box.Width, box.Height, (x, y) =>
                coarse.Scaled(box.X + x, box.Y + y, finePhoto).AsVector3()
            );
        Image shares = Part(fineAlpha);
        bool isMixed = shares.Data.ContainsAnyExcept(0, 1);
        Image? fronts = isMixed
            ? new ForegroundEstimation(Part(finePhoto), shares, Start(front), Start(back)).Relaxed(Passes).front
            : null;
        for (int y = tile.Y; y < tile.Bottom; y++)
        {
            for (int x = tile.X; x < tile.Right; x++)
            {
                float share = fineAlpha.Samples[y * cutout.Width + x];
                Vector3 colour = share is > 0 and < 1 ? fronts!.Colour(x - box.X, y - box.Y) : finePhoto.Colour(x, y);
                cutout.Rgba[y * cutout.Width + x] = new(Math.Clamp(share, 0, 1) * colour, share);
            }
        }
    }

    private ForegroundEstimation Relaxed(int passes)
    {
        for (int pass = 0; pass < passes; pass++)
            Cores.Rows(photo.Height, y => RelaxRow(y, pass));
        return this;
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
