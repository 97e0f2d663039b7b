using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Clips;

/// <summary>Video matting (Chuang et al. 2002): carried trimaps, a plate from the clip, and an alpha that is steady in time.</summary>
internal sealed class KeyframedClip(
    Reel reel,
    Keyframes keys,
    TrimapCarrier trimaps,
    ClipPlate plates,
    PullOptions options
)
{
    /// <summary>Frames each way whose alphas are averaged along the motion.</summary>
    private const int Reach = 5;

    /// <summary>Times the plate's usual error: a pixel that is nearer to it is background.</summary>
    private const float LikePlate = 1.6f;

    /// <summary>In sRGB's codes: cutouts that differ by more have not been brought together by the flow.</summary>
    private const float Alike = 0.1f;

    /// <summary>Averaging leaves a trace of each frame's stray specks, which is taken off.</summary>
    private const float Haze = 0.01f;

    public static KeyframedClip Of(Reel reel, Keyframes keys, PullOptions options, CancellationToken cancel)
    {
        var trimaps = new TrimapCarrier(reel, keys, cancel);
        return new(reel, keys, trimaps, new(reel, keys, trimaps.At), options);
    }

    public Image Cutout(int frame)
    {
        Image photo = reel.Light(frame);
        Image alpha = Steady(frame);
        return Keyer.Finish(ForegroundEstimation.Cutout(photo.ToRgb(), alpha), photo, options);
    }

    /// <summary>The subject alone, in sRGB's codes, so that its flow is not the background's.</summary>
    private Image Single(int frame) => reel.Stored($"single-{frame}", () =>
        {
            Trimap trimap = WithoutPlate(trimaps.At(frame), frame);
            Image cutout = Keyer.Pull(reel.Light(frame), options with { Trimap = trimap, Spill = 0 });
            return Image.FromRgba(cutout.Width, cutout.Height, (x, y) =>
                cutout.Premultiplied(x, y) is { W: > 0 } pixel
                    ? new(Srgb.EncodeClipped(pixel.AsVector3() / pixel.W) * pixel.W, pixel.W)
                    : default
            );
        });

    /// <summary>What was unknown and looks just as the background does there, is background.</summary>
    private Trimap WithoutPlate(Trimap trimap, int frame)
    {
        const float LeastError = 0.003f;
        Image codes = reel.Codes(frame);
        Image plate = plates.At(frame);
        Image mismatch = Flow.Mismatch(codes, plate, sigma: 1);
        var seen = Statistics
            .Spread(codes.Area)
            .Where(pixel => trimap.Regions[pixel] == Region.Background && plate.Alpha(pixel) > 0);
        float most = LikePlate * Math.Max(LeastError, seen.Select(pixel => mismatch.Samples[pixel]).Median());
        bool IsPlate(int pixel) =>
            trimap.Regions[pixel] == Region.Unknown && plate.Alpha(pixel) > 0 && mismatch.Samples[pixel] < most;
        return Trimap.From(codes.Width, codes.Height, trimap.Name, pixel =>
            IsPlate(pixel) ? Region.Background : trimap.Regions[pixel]
        );
    }

    private Image Steady(int frame)
    {
        Image own = Single(frame);
        Image sum = Image.FromValues(own.Width, own.Height, (x, y) => own.Premultiplied(x, y).W);
        Image total = Image.FromValues(own.Width, own.Height, (_, _) => 1);
        foreach (int direction in new[] { -1, 1 })
        {
            Image? flow = null;
            for (
                int other = frame + direction;
                Math.Abs(other - frame) <= Reach && keys.AreInOneScene(frame, other);
                other += direction
            )
            {
                Image step = Step(other - direction, other);
                flow = flow is null ? step : Flow.Then(flow, step);
                Add(own, Single(other).Along(flow, OpenCvSharp.InterpolationFlags.Cubic), sum, total);
            }
        }
        Trimap? painted = keys.Has(frame) ? keys.Load(frame) : null;
        float AlphaAt(int pixel) =>
            painted?.Regions[pixel] switch
            {
                Region.Foreground => 1,
                Region.Background => 0,
                _ => Math.Clamp((sum.Samples[pixel] / total.Samples[pixel] - Haze) / (1 - 2 * Haze), 0, 1),
            };
        return Image.FromValues(own.Width, own.Height, (x, y) => AlphaAt(y * own.Width + x));
    }

    private static void Add(Image own, Image followed, Image sum, Image total)
    {
        Image mismatch = Flow.Mismatch(own, followed, sigma: 4);
        for (int pixel = 0; pixel < own.Area; pixel++)
        {
            float weight = MathF.Exp(-MathF.Pow(mismatch.Samples[pixel] / Alike, 2));
            sum.Samples[pixel] += weight * followed.Alpha(pixel);
            total.Samples[pixel] += weight;
        }
    }

    private Image Step(int from, int to) => reel.Remembered($"step-{from}-{to}", () =>
        {
            const int Window = 25;
            // Half of it is the outline, so that a dark subject is followed too.
            Image Grey(Image cutout) =>
                Image.FromValues(cutout.Width, cutout.Height, (x, y) =>
                    cutout.Premultiplied(x, y) is var pixel ? 0.75f * pixel.AsVector3().Mean() + 0.25f * pixel.W : 0
                );
            return Flow.Between(Grey(Single(from)), Grey(Single(to)), Window);
        });
}
