using CaptureRig.Numerics;

namespace CaptureRig.Decoding;

/// <summary>Finds photographs that do not show their pattern. Most often the camera was a frame behind.</summary>
internal static class WrongFrames
{
    /// <summary>
    /// Of the contrast. Where no photograph misses by this much none is wrong, even if the fit has shared its error
    /// out.
    /// </summary>
    private const float Suspicious = 0.05f;

    /// <summary>
    /// Left out, a wrong photograph misses by more than flicker could, and by several times what the others do.
    /// </summary>
    private const float Wrong = 0.2f,
        TimesTheOthers = 3;

    /// <summary>The fit spreads one photograph's error over its fellows, so the worst few are each tried.</summary>
    private const int Suspects = 4;

    /// <summary>Of the contrast: two photographs of one pattern differ by less.</summary>
    private const float Alike = 0.04f;

    /// <summary>The frame that is most clearly wrong, or null.</summary>
    public static int? Find(PatternModel model) => Misfitting(model) ?? Repeated(model);

    private static int? Misfitting(PatternModel model)
    {
        var misses = model.Frames.ToDictionary(frame => frame, model.MissOf);
        var trials =
            from frame in model
                .Frames.Where(frame => misses[frame] > Suspicious)
                .OrderByDescending(frame => misses[frame])
                .Take(Suspects)
            let without = model.Without(frame)
            let own = without.MissOf(frame)
            where own > Wrong && own > TimesTheOthers * without.Frames.Select(without.MissOf).Quantile(0.75)
            where without.Axes.All(axis => axis.IsDetermined())
            orderby without.Samples.Sum(axis => axis.Select(sample => sample.Misfit).Average())
            select (int?)frame;
        return trials.FirstOrDefault();
    }

    /// <summary>
    /// A code without redundancy decodes a stale photograph to a wrong place, so that is looked for by itself.
    /// </summary>
    private static int? Repeated(PatternModel model)
    {
        AxisSample[] samples = model.Samples[0];
        float[] Shares(int frame) =>
            Array.ConvertAll(samples, sample =>
                (model.Responses.LightOf(model.Photos.Planes[frame][sample.Pixel]) - sample.Offset) / sample.Gain
            );
        bool Repeats(int frame)
        {
            float[] own = Shares(frame);
            // Stripes too fine to be seen are all the same grey, and stripes wider than the view are all black or
            // white.
            bool showsPattern = own.Quantile(0.8) - own.Quantile(0.2) > 0.5f;
            return showsPattern
                && !IsSamePattern(model, frame, frame - 1)
                && own.Zip(Shares(frame - 1), (a, b) => Math.Abs(a - b)).Quantile(0.9) < Alike;
        }

        return model
            .Frames.Where(frame => model.Frames.Contains(frame - 1) && Repeats(frame))
            .Select(frame => (int?)frame)
            .FirstOrDefault();
    }

    /// <summary>Whether two patterns agree over most of the display, so that their photographs well might.</summary>
    private static bool IsSamePattern(PatternModel model, int a, int b) =>
        model
            .Patterns[a]
            .Profiles.Zip(model.Patterns[b].Profiles)
            .Any(pair =>
                pair is ({ } first, { } second)
                && first.Zip(second, (one, other) => Math.Abs(one - other)).Quantile(0.7) < Alike
            );
}
