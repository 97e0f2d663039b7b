using CaptureRig.Imaging;

namespace CaptureRig.Keying.Clips;

/// <summary>
/// Carries keyframes through a clip by optical flow, forwards and backwards (Chuang et al. 2002). Each carried pixel
/// gathers doubt where its colour changes on the way, and the direction with less doubt is trusted.
/// </summary>
internal sealed class TrimapCarrier(Reel reel, Keyframes keys, CancellationToken cancel)
{
    /// <summary>In sRGB's codes: what noise and resampling leave between two frames that match.</summary>
    private const float Match = 0.025f;

    /// <summary>Pixels inside the subject's edge from which flow is its own, and not partly the background's.</summary>
    private const float Inside = 5;

    /// <summary>Doubt by which one direction must lead, to overrule the other; and past which neither counts.</summary>
    private const float Lead = 0.05f,
        Hopeless = 0.5f;

    /// <summary>A moved trimap is unknown unless it is this near to black or white.</summary>
    private const float Pure = 0.2f;

    /// <summary>The most that a pixel's own flow counts beside its neighbours'.</summary>
    private const float OwnShare = 0.05f;

    public Trimap At(int frame)
    {
        if (keys.Has(frame))
            return keys.Load(frame);
        Image[] carried =
        [
            .. new[] { keys.Nearest(frame, -1), keys.Nearest(frame, 1) }
                .OfType<int>()
                .Select(key => Carried(key, frame)),
        ];
        if (carried.Length == 0)
            throw new CaptureRigException(
                $"{reel.Path}: a cut parts {reel.NameOf(frame)} from every keyframe. Paint one for its scene too."
            );
        Region Choose(int pixel)
        {
            Vector3 one = carried[0].Colour(pixel);
            Vector3 other = carried[^1].Colour(pixel);
            Vector3 surer = one.Y <= other.Y ? one : other;
            bool isDisputed = Math.Abs(one.X - other.X) > 1 - Pure && Math.Abs(one.Y - other.Y) < Lead;
            return isDisputed || surer.Y > Hopeless ? Region.Unknown : RegionOf(surer.X);
        }

        return Trimap.From(carried[0].Width, carried[0].Height, $"The trimap carried to {reel.NameOf(frame)}", Choose);
    }

    private static Region RegionOf(float value) =>
        value < Pure ? Region.Background
        : value > 1 - Pure ? Region.Foreground
        : Region.Unknown;

    private static string KeyOf(int key, int frame) => $"carried-{key}-{frame}";

    private static Image AlphaOf(Image photo, Trimap trimap)
    {
        Image cutout = Keyer.Pull(photo, new() { Trimap = trimap });
        return cutout.Map(cutout.Alpha);
    }

    /// <summary>Red is the trimap, and green its doubt.</summary>
    private Image Carried(int key, int frame)
    {
        if (!reel.Has(KeyOf(key, frame)))
            Carry(key, Math.Sign(frame - key));
        return reel.Read(KeyOf(key, frame));
    }

    /// <summary>The steps are joined, and the painted trimap is moved once, so that it does not blur on the way.</summary>
    private void Carry(int key, int direction)
    {
        Trimap trimap = keys.Load(key);
        Image painted = trimap.ToAlpha();
        Image alpha = reel.Stored($"alpha-{key}", () => AlphaOf(reel.Light(key), trimap)).ToGrey();
        Image toKey = painted.Like(2);
        Image doubt = painted.Like();
        for (int frame = key + direction; keys.AreInOneScene(key, frame) && !keys.Has(frame); frame += direction)
        {
            cancel.ThrowIfCancellationRequested();
            var (before, now) = (reel.Codes(frame - direction), reel.Codes(frame));
            Image back = Flow.Reversed(SubjectFlow(before, now, alpha.Along(toKey)));
            toKey = Flow.Then(back, toKey);
            Image regions = painted.Along(toKey);
            doubt = doubt.Along(back);
            Image mismatch = Flow.Mismatch(now, before.Along(back), sigma: 2);
            // The background goes its own way, so only the subject is expected to match.
            for (int pixel = 0; pixel < doubt.Area; pixel++)
                doubt.Samples[pixel] +=
                    RegionOf(regions.Samples[pixel]) == Region.Foreground
                        ? Math.Max(0, mismatch.Samples[pixel] - Match)
                        : 0;
            float distance = Lead / 2 * Math.Min(Math.Abs(frame - key), Hopeless / Lead);
            var (values, doubts) = (regions, doubt);
            reel.Store(
                KeyOf(key, frame),
                Image.FromColours(now.Width, now.Height, (x, y) =>
                    new(values.Colour(x, y).X, doubts.Colour(x, y).X + distance, 0)
                )
            );
        }
    }

    /// <summary>The subject's flow where that is reliable, carried on past its edge: hair goes where the head does.</summary>
    private static Image SubjectFlow(Image before, Image after, Image alpha)
    {
        Image grey = before.ToGrey();
        Image flow = Flow.Between(grey, after.ToGrey());
        Image mismatch = Flow.Mismatch(before, after.Along(flow), sigma: 3);
        Image texture = Flow.Mismatch(grey, grey.Blur(2), sigma: 3);
        float[] depth = Trimap
            .From(grey.Width, grey.Height, "", pixel => RegionOf(alpha.Samples[pixel]))
            .DistanceFrom(region => region != Region.Foreground);
        float Trust(int pixel)
        {
            float detail = Math.Min(1, texture.Samples[pixel] / Match);
            float misfit = mismatch.Samples[pixel] / Match;
            float inside = Math.Min(1, depth[pixel] / Inside);
            return MathF.Pow(inside, 4) * detail * detail * MathF.Exp(-misfit * misfit);
        }

        return flow.Spread(Image.FromValues(grey.Width, grey.Height, (x, y) => OwnShare * Trust(y * grey.Width + x)));
    }
}
