using CaptureRig.Imaging;
using CaptureRig.Keying.Natural;
using CaptureRig.Keying.Plates;
using CaptureRig.Keying.Screens;

namespace CaptureRig.Keying;

/// <summary>The ways to pull a matte from one photograph.</summary>
public enum KeyMethod
{
    /// <summary>Sampling, then a sparse solve with local and non-local affinities. The most accurate.</summary>
    Affinity,

    /// <summary>Chuang's Bayesian matting, for a natural background, a screen or a clean plate.</summary>
    Bayesian,

    /// <summary>Vlahos's colour difference.</summary>
    Vlahos,

    /// <summary>Smith and Blinn's Theorem 1, for a subject of a known kind of colour.</summary>
    Linear,

    /// <summary>Mishima's nested polyhedra.</summary>
    Mishima,

    /// <summary>The difference from a clean plate.</summary>
    Difference,

    /// <summary>The least alpha that the photograph allows.</summary>
    LowerBound,

    /// <summary>The most alpha that Vlahos's assumption allows.</summary>
    UpperBound,
}

/// <summary>How to pull a matte. Whatever is left out is found from the photograph.</summary>
public sealed record PullOptions
{
    /// <summary>By default <see cref="KeyMethod.Affinity"/>, or <see cref="KeyMethod.Bayesian"/> with a plate.</summary>
    public KeyMethod? Method { get; init; }

    /// <summary>What is surely foreground and background.</summary>
    public Trimap? Trimap { get; init; }

    /// <summary>A photograph of the background alone.</summary>
    public Image? Plate { get; init; }

    /// <summary>The screen's colour in linear light, exactly or roughly.</summary>
    public Vector3? Screen { get; init; }

    /// <summary>For <see cref="KeyMethod.Vlahos"/>; its A2 also sets the upper bound and the spill's limit.</summary>
    public VlahosControls Vlahos { get; init; } = new();

    /// <summary>For <see cref="KeyMethod.Linear"/>.</summary>
    public Subject Subject { get; init; }

    /// <summary>For <see cref="KeyMethod.Linear"/>, in place of <see cref="Subject"/>: any t with t · (R, G, B, α) = 0 for the subject.</summary>
    public Vector4? Condition { get; init; }

    /// <summary>From 0 to 1: how much of the screen's spill to take off the subject. By default 1 for Vlahos, and otherwise 0.</summary>
    public float? Spill { get; init; }
}

/// <summary>Pulls a cutout from one photograph.</summary>
/// <example><code>Keyer.Pull(ImageFile.Load("cat.jpg"), new() { Trimap = Trimap.Load("trimap.png") }).Save("cat.png", 16);</code></example>
public static class Keyer
{
    /// <summary>The subject as premultiplied RGBA, without the old background's fringe.</summary>
    public static Image Pull(Image photo, PullOptions? options = null)
    {
        (photo, options) = (photo.ToRgb(), options ?? new());
        options.Trimap?.Check(photo);
        if (options.Plate is not null)
            photo.RequireSameSize(options.Plate, "The plate", "the photograph");
        var job = new Job(
            photo,
            options.Plate is null ? null : PlateMatch.Match(options.Plate.ToRgb(), photo),
            options
        );
        KeyMethod method = options.Method ?? (options.Plate is null ? KeyMethod.Affinity : KeyMethod.Bayesian);
        Image cutout = method switch
        {
            KeyMethod.Affinity => ForegroundEstimation.Cutout(photo, AffinityMatting.Alpha(job.Compared, job.Trimap)),
            KeyMethod.Bayesian => ForegroundEstimation.Cutout(
                photo,
                BayesianMatting.Alpha(job.Compared, job.Trimap, job.Plate, constant: !job.IsNatural)
            ),
            KeyMethod.Vlahos => job.VlahosKey(),
            KeyMethod.Linear => job.Linear(),
            KeyMethod.Mishima => job.MishimaKey(),
            KeyMethod.Difference => ForegroundEstimation.Cutout(photo, job.Held(job.Difference())),
            KeyMethod.LowerBound => job.Key(AlphaBounds.Lower, clearNoise: false),
            KeyMethod.UpperBound => job.UpperBound(),
            _ => throw new ArgumentOutOfRangeException(nameof(options)),
        };
        if (
            (options.Spill ?? (method == KeyMethod.Vlahos ? 1 : 0)) is > 0 and var amount
            && job.Screen is { IsColoured: true } screen
        )
        {
            foreach (ref Vector4 pixel in cutout.Rgba)
                pixel = new(screen.Despill(pixel.AsVector3(), options.Vlahos.A2, Math.Min(amount, 1)), pixel.W);
        }
        return cutout;
    }

    /// <summary>One photograph, and what the methods find out about it as they need it.</summary>
    private sealed class Job(Image photo, Image? plate, PullOptions options)
    {
        private Screen? screen;

        public Image? Plate => plate;

        public Screen Screen => screen ??= Screen.Find(plate ?? photo, options.Screen);

        public Trimap Trimap =>
            options.Trimap
            ?? (
                plate is null
                    ? AutomaticTrimap.FromScreen(photo, Screen)
                    : AutomaticTrimap.FromDifference(photo, Difference())
            );

        /// <summary>Whether nothing is known of the background but what the trimap shows.</summary>
        public bool IsNatural => options is { Trimap: not null, Screen: null } && plate is null;

        /// <summary>A natural background's colours are told apart best in sRGB, where noise is about even. A known one is unmixed in linear light, where that is exact.</summary>
        public Image Compared => IsNatural ? photo.Encoded() : photo;

        public Image Difference() =>
            DifferenceKey.Alpha(
                photo,
                plate
                    ?? throw new CaptureRigException(
                        "The difference key needs a photograph of the background alone. Give one as the plate."
                    )
            );

        public Image VlahosKey()
        {
            Screen hue = Coloured(options.Vlahos);
            return Key(
                (colour, backing) => Vlahos.Alpha(hue.AsBlue(colour), hue.AsBlue(backing), options.Vlahos),
                clearNoise: options.Vlahos.A1 is null
            );
        }

        public Image UpperBound()
        {
            Screen hue = Coloured(new() { Form = 1, A2 = options.Vlahos.A2 });
            return Key(
                (colour, backing) => AlphaBounds.Upper(hue.AsBlue(colour), hue.AsBlue(backing), options.Vlahos.A2),
                clearNoise: false
            );
        }

        public Image Linear()
        {
            Vector4 condition = options.Condition ?? LinearKey.Condition(options.Subject, Screen.Colour);
            return Math.Abs(Vector4.Dot(condition, new(Screen.Colour, 1))) > 0.02f * condition.Length() + 1e-6f
                ? Key((colour, backing) => LinearKey.Alpha(colour, backing, condition), clearNoise: true)
                : throw new CaptureRigException(
                    "The backing meets the same condition as the subject, so the two cannot be told apart. Use a coloured screen, or another method."
                );
        }

        public Image MishimaKey()
        {
            Trimap trimap = Trimap;
            List<Vector3> Samples(Region region) =>
                trimap.Where(region) is var all
                    ? [.. Statistics.Spread(all.Length, 50_000).Select(n => photo.Colour(all[n]))]
                    : [];
            var polyhedra = new Mishima(Samples(Region.Background), Samples(Region.Foreground));
            return Key((colour, _) => polyhedra.Alpha(colour), clearNoise: false);
        }

        /// <summary>A cutout from each pixel's colour and backing. The matting equation then gives the subject's colour.</summary>
        public Image Key(Func<Vector3, Vector3, float> key, bool clearNoise)
        {
            Vector3 colour = Screen.Colour;
            Image alpha = Image.FromValues(photo.Width, photo.Height, (x, y) =>
                key(photo.Colour(x, y), plate?.Colour(x, y) ?? colour)
            );
            float floor = clearNoise ? AutomaticTrimap.ScreenNoise(alpha) : 0;
            // Only the faintest values are pressed down, so that the rest stay as the formula gives them.
            foreach (ref float a in alpha.Data)
                a = a > floor ? Math.Min(Math.Min(a, 3 * (a - floor)), 1) : 0;
            Held(alpha);
            return Image.FromRgba(photo.Width, photo.Height, (x, y) =>
                alpha.Samples[y * photo.Width + x] is > 0 and var a
                    ? new((photo.Colour(x, y) - (1 - a) * (plate?.Colour(x, y) ?? colour)).Positive(), a)
                    : default
            );
        }

        /// <summary>A painted trimap overrules any key.</summary>
        public Image Held(Image alpha)
        {
            for (int i = 0; i < alpha.Area && options.Trimap is { } painted; i++)
                alpha.Samples[i] =
                    painted.Regions[i] == Region.Unknown ? alpha.Samples[i] : (int)painted.Regions[i] / 2;
            return alpha;
        }

        private Screen Coloured(VlahosControls controls) =>
            Screen.IsColoured && Vlahos.Excess(Screen.AsBlue(Screen.Colour), controls) > 0.002f
                ? Screen
                : throw new CaptureRigException(
                    "The backing has too little colour for a colour-difference key. Name the screen's colour, lower a2, or use the method mishima or a trimap."
                );
    }
}
