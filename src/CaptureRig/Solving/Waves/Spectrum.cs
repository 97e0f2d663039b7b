using System.Runtime.InteropServices;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving.Waves;

/// <summary>
/// What a pixel made of each wave: the Fourier transform of its view of the backdrop, at the sequence's frequencies.
/// A Gaussian lobe gives weight · exp(i ω·centre − ½ ωᵀΣω).
/// </summary>
internal sealed class Spectrum(int vectors)
{
    public Vector<float>[] Re { get; } = new Vector<float>[vectors];

    public Vector<float>[] Im { get; } = new Vector<float>[vectors];

    /// <summary>At frequency zero: all that comes through.</summary>
    public float Total { get; set; }

    public static Span<float> Lanes(Span<Vector<float>> vectors) => MemoryMarshal.Cast<Vector<float>, float>(vectors);
}

/// <summary>A sequence's frequencies, padded to whole vectors, and the blur that every pixel has.</summary>
internal sealed class Frequencies
{
    /// <summary>
    /// How many waves the total counts as. It has more light and no harmonics, and an error in it shows as a tint.
    /// </summary>
    public const float TotalWeight = 4;

    /// <summary>
    /// The share of the blur's variance that is built in: a magnifier can be sharper than a clear pixel.
    /// </summary>
    private const float BuiltInBlur = 0.15f;

    public Frequencies(IReadOnlyList<Vector2> all, float blur, Vector2 backdrop, Defocus defocus = default)
    {
        blur = MathF.Sqrt(blur * blur - defocus.Variance);
        All = all;
        Backdrop = backdrop;
        Vectors = (all.Count + Vector<float>.Count - 1) / Vector<float>.Count;
        Floor = BuiltInBlur * blur * blur;
        StraightSpread = MathF.Sqrt(blur * blur - Floor);
        X = new Vector<float>[Vectors];
        Y = new Vector<float>[Vectors];
        Envelope = new Vector<float>[Vectors];
        for (int k = 0; k < all.Count; k++)
        {
            Spectrum.Lanes(X)[k] = all[k].X;
            Spectrum.Lanes(Y)[k] = all[k].Y;
            Spectrum.Lanes(Envelope)[k] =
                MathF.Exp(-Floor * all[k].LengthSquared() / 2) * defocus.Contrast(all[k].Length());
        }
    }

    public IReadOnlyList<Vector2> All { get; }

    /// <summary>The numbers in a spectrum: a real and an imaginary part for each wave.</summary>
    public int Measurements => 2 * All.Count;

    public Vector2 Backdrop { get; }

    public Effort Effort { get; init; } = Effort.Usual;

    /// <summary>Whether each was shown in one channel only: see <see cref="ChannelWeights"/>.</summary>
    public bool AreColoured { get; init; }

    public int Vectors { get; }

    public Vector<float>[] X { get; }

    public Vector<float>[] Y { get; }

    /// <summary>The loss from <see cref="Floor"/>; zero in the padding.</summary>
    public Vector<float>[] Envelope { get; }

    /// <summary>The variance that every blob has on top of its own.</summary>
    public float Floor { get; }

    public float StraightSpread { get; }
}
