using System.Runtime.CompilerServices;
using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Registration;

namespace CaptureRig.Solving;

/// <summary>What is known of a shot before its lobes are: the plate, the noise, and where the object is.</summary>
/// <param name="Grid">The matte's pixels.</param>
/// <param name="Solids">The solid frames.</param>
/// <param name="Plate">The empty stage.</param>
internal sealed record Scene(Grid Grid, Triangulation Solids, CleanPlate Plate)
{
    /// <summary>Backdrop pixels: a sharp lens's, for a code that cannot measure it.</summary>
    public const float UsualBlur = 0.7f;

    /// <summary>Standard deviations of blur that the dark margin reaches into the backdrop.</summary>
    private const float EdgeSigmas = 2.5f;

    /// <summary>
    /// A transmittance under this many standard deviations of noise, or this share of white, is none.
    /// </summary>
    private const float OpaqueSigmas = 4.5f,
        LeastTransmittance = 0.003f;

    /// <summary>One pixel's noise.</summary>
    public Noise Noise { get; init; }

    /// <summary>The RMS ripple of the clear backdrop beyond its noise, as a share of white.</summary>
    public float Moire { get; init; }

    /// <summary>A table of the cues that clear pixels have. Their offsets are what registration missed.</summary>
    public Image UsualCues { get; init; } = new(2, 2, 4);

    /// <summary>A clear pixel's footprint, in backdrop pixels.</summary>
    public float Blur { get; init; } = UsualBlur;

    /// <summary>
    /// The part of <see cref="Blur"/> that is the monitor's alone, because the lens is focused on the object.
    /// </summary>
    public Defocus Defocus { get; init; }

    /// <summary>Where the object is.</summary>
    public ObjectMask Mask { get; init; } = null!;

    /// <summary>Pixels at the grid's edge that the lens blurs together with the dark margin.</summary>
    public int Edge =>
        Math.Min(
            Math.Min(Grid.Width, Grid.Height) / 4,
            (int)MathF.Ceiling((1 + EdgeSigmas * Blur) * Grid.Scale.X + 0.5f)
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3 Transmittance(int pixel) => Solids.Slope.Rgb[pixel] / Plate.Range.Rgb[pixel];

    /// <summary>
    /// The object's own light. The monitor's black comes through the glass like any other backdrop, and is taken off.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3 Foreground(int pixel) =>
        (Solids.Own.Rgb[pixel] - Transmittance(pixel) * Plate.Black.Rgb[pixel]) / Plate.Range.Rgb[pixel];

    /// <summary>The noise of a pixel before a backdrop of this brightness.</summary>
    public float NoiseAt(int pixel, float backdrop)
    {
        Vector3 light = Solids.Black.Rgb[pixel] + backdrop * Solids.Slope.Rgb[pixel];
        return Noise.At(Noise.BrightnessOf(light / Plate.Range.Rgb[pixel]));
    }

    /// <summary>Whether so little of the backdrop comes through that it is noise.</summary>
    public bool IsOpaque(int pixel) =>
        Noise.BrightnessOf(Transmittance(pixel)) < Math.Max(LeastTransmittance, OpaqueSigmas * NoiseAt(pixel, 0));

    /// <summary>The backdrop point straight behind a pixel.</summary>
    public Vector2 Behind(int x, int y) =>
        Grid.ToBackdrop(new(x, y)) + UsualCues.Stretched(x, y, Grid.Width, Grid.Height).AsVector2();

    /// <summary>A matte with one lobe wherever the object is not opaque.</summary>
    /// <param name="decode">Takes a pixel's x, y and index.</param>
    /// <param name="cancel">Stops it.</param>
    public Matte WithOneLobe(Func<int, int, int, (Lobe Lobe, float Confidence)> decode, CancellationToken cancel)
    {
        void Fill(int y, MatteRow row)
        {
            var (from, to) = Mask.Row(y);
            foreach (int pixel in Mask.Pixels.AsSpan(from..to))
            {
                int x = pixel % Grid.Width;
                if (IsOpaque(pixel))
                {
                    row.Add(x, Foreground(pixel).Positive(), confidence: 1);
                    continue;
                }
                var (lobe, confidence) = decode(x, y, pixel);
                row.Add(x, Foreground(pixel).Positive(), confidence, lobe);
            }
        }

        return Matte.Build(Grid.Width, Grid.Height, Fill, cancel);
    }

    /// <summary>A lobe on the matte's grid, from a source and a covariance on the backdrop.</summary>
    public Lobe Lobe(int x, int y, Vector3 transmittance, Vector2 source, Symmetric2 covariance, int path)
    {
        Vector2 onGrid = new Vector2(x, y) + (source - Behind(x, y)) * Grid.Scale;
        return new(transmittance, onGrid, Footprint.FromCovariance(covariance.Scaled(Grid.Scale)), path);
    }
}
