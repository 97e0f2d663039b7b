using CaptureRig.Imaging;
using CaptureRig.Keying.Natural;
using CaptureRig.Keying.Screens;

namespace CaptureRig.Keying;

/// <summary>Pulls a cutout from one photograph.</summary>
/// <example>
/// <code>Keyer.Pull(ImageFile.Load("cat.jpg"), new() { Trimap = trimap }).Save("cat.png", 16);</code>
/// </example>
public static class Keyer
{
    private static readonly Dictionary<KeyMethod, Func<KeyInput, Image>> Methods = new()
    {
        [KeyMethod.Affinity] = AffinityMatting.Pull,
        [KeyMethod.Bayesian] = BayesianMatting.Pull,
        [KeyMethod.SmoothBayesian] = BayesianMatting.PullSmooth,
        [KeyMethod.Vlahos] = Vlahos.Pull,
        [KeyMethod.Linear] = LinearKey.Pull,
        [KeyMethod.Mishima] = Mishima.Pull,
        [KeyMethod.Difference] = DifferenceKey.Pull,
        [KeyMethod.LowerBound] = AlphaBounds.PullLower,
        [KeyMethod.UpperBound] = AlphaBounds.PullUpper,
        [KeyMethod.Knockout] = Knockout.Pull,
        [KeyMethod.RuzonTomasi] = RuzonTomasi.Pull,
        [KeyMethod.Hillman] = Hillman.Pull,
        [KeyMethod.Smoke] = Plates.SmokeMatte.Pull,
    };

    /// <summary>The subject as premultiplied RGBA, without the old background's fringe.</summary>
    public static Image Pull(Image photo, PullOptions? options = null)
    {
        options ??= new();
        var job = new KeyInput(photo, options);
        KeyMethod method = options.Method ?? (options.Plate is null ? KeyMethod.Affinity : KeyMethod.Bayesian);
        var pull = Methods.GetValueOrDefault(method) ?? throw new ArgumentOutOfRangeException(nameof(options));
        Image cutout = pull(job);
        bool knowsOnlyTone = options is { Trimap: null, Plate: null, Warn: not null } && !job.Screen.IsColoured;
        if (knowsOnlyTone && Camouflage.Warning(job.Photo, cutout) is { } warning)
            options.Warn?.Invoke(new(WarningKind.Subject, warning) { Name = "camouflage" });
        return Finish(cutout, photo, options, job);
    }

    /// <summary>Takes off the spill, and clears what was erased.</summary>
    internal static Image Finish(Image cutout, Image photo, PullOptions options, KeyInput? job = null)
    {
        float spill = options.Spill ?? (options.Method == KeyMethod.Vlahos ? 1 : 0);
        if (spill > 0 && (job ?? new(photo, options)).Screen is { IsColoured: true } screen)
            Despill(cutout, screen, options.Vlahos.A2, Math.Min(spill, 1));
        Erasure.Repeat(photo, cutout);
        return cutout.MadeFrom(photo);
    }

    private static void Despill(Image cutout, Screen screen, float limit, float amount)
    {
        foreach (ref Vector4 pixel in cutout.Rgba)
            pixel = new(screen.Despill(pixel.AsVector3(), limit, amount), pixel.W);
    }
}
