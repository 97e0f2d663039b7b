using CaptureRig.Solving.Striped;
using CaptureRig.Solving.Waves;

namespace CaptureRig.Decoding;

/// <summary>
/// Where the patterns are all phase steps, a pixel's readings are a spectrum like any of <c>solve</c>'s, and its
/// source is that of the one lobe that fits. Each set has a mean of its own, so bounced light drops out too.
/// </summary>
internal sealed class SinusoidRefiner
{
    /// <summary>Steps of the fit. It starts within a fraction of a pixel.</summary>
    private const int Steps = 3;

    private readonly List<SinusoidSet>[] sets;
    private readonly Frequencies waves;

    private SinusoidRefiner(PatternModel model, List<SinusoidSet>[] sets)
    {
        this.sets = sets;
        Vector2[] frequencies =
        [
            .. sets[0].Select(set => set.Frequency * Vector2.UnitX),
            .. sets[1].Select(set => set.Frequency * Vector2.UnitY),
        ];
        waves = new(frequencies, blur: 0, new(model.Axes[0].Looks.Length, model.Axes[1].Looks.Length));
    }

    /// <summary>
    /// Null unless both axes have only sets of four or more steps. With three, a response's second harmonic passes
    /// for a shift, and the looks, which hold the response, do better.
    /// </summary>
    public static SinusoidRefiner? For(PatternModel model)
    {
        List<SinusoidSet>?[] sets = Array.ConvertAll(model.FineAxes, SinusoidSet.Find);
        bool fits = sets.All(axis => axis is [_, ..] && axis.TrueForAll(set => set.Lanes.Length >= 4));
        return fits ? new(model, sets!) : null;
    }

    /// <summary>A function for one thread, from both axes' readings and fits to the source.</summary>
    public Func<float[][], AxisFit[], Vector2> ForThread()
    {
        var refiner = new MixtureRefiner(waves);
        var spectrum = new Spectrum(waves.Vectors);
        return (readings, fits) =>
        {
            Gather(readings, spectrum);
            var start = new Blob
            {
                Weight = 1,
                Centre = new(fits[0].Position, fits[1].Position),
                A = fits[0].Sigma,
                C = fits[1].Sigma,
            };
            Mixture fit = refiner.Refine(default(Mixture).With(start), spectrum, enough: 0, Steps);
            return fit.Count > 0 ? fit.Items[0].Centre : start.Centre;
        };
    }

    /// <summary>Scaled so that the strongest phasor, which blur has hardly touched, stands for all the light.</summary>
    private void Gather(float[][] readings, Spectrum spectrum)
    {
        Span<float> real = Spectrum.Lanes(spectrum.Re);
        Span<float> imaginary = Spectrum.Lanes(spectrum.Im);
        float strongest = 1e-9f;
        int count = 0;
        for (int axis = 0; axis < sets.Length; axis++)
        {
            foreach (SinusoidSet set in sets[axis])
            {
                Vector2 phasor = default;
                for (int step = 0; step < set.Lanes.Length; step++)
                    phasor += set.Weights[step] * readings[axis][set.Lanes[step]];
                strongest = Math.Max(strongest, phasor.Length());
                real[count] = phasor.X;
                imaginary[count++] = phasor.Y;
            }
        }
        for (int wave = 0; wave < count; wave++)
        {
            real[wave] /= strongest;
            imaginary[wave] /= strongest;
        }
        spectrum.Total = 1;
    }
}
