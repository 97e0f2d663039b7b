using System.Runtime.CompilerServices;
using CaptureRig.Calibration;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Registration;

namespace CaptureRig.Solving;

/// <summary>A first look at the coded frames: enough to tell whether each pixel sees the backdrop straight.</summary>
/// <param name="Cues">Four per pixel: the source's offset along x and y in backdrop pixels, the sharpness, and how badly one source fits.</param>
/// <param name="Floors">For each cue, the least change that means an object, however low the noise.</param>
/// <param name="BlurOf">The blur in backdrop pixels for a sharpness.</param>
internal sealed record Survey(Image Cues, Vector4 Floors, Func<float, float> BlurOf);

/// <summary>Turns a sequence's coded frames into lobes. One per code, listed in <see cref="Solver"/>.</summary>
internal interface IDecoder
{
    /// <summary>Null for a code that does not measure sources.</summary>
    Survey? Look(Triangulation solids);

    Matte Decode(Scene scene, IProgress<Progression>? progress, CancellationToken cancel);
}

/// <summary>What is known of a shot before its lobes are: the plate, the noise, and where the object is.</summary>
/// <param name="Grid">The matte's pixels.</param>
/// <param name="Solids">The solid frames.</param>
/// <param name="Plate">The empty stage.</param>
/// <param name="Noise">One pixel's noise.</param>
/// <param name="Drift">A table of the offsets that clear pixels have, which is what registration missed.</param>
/// <param name="Blur">A clear pixel's footprint, in backdrop pixels.</param>
internal sealed record Scene(Grid Grid, Triangulation Solids, CleanPlate Plate, Noise Noise, Image Drift, float Blur)
{
    /// <summary>Pixels at the grid's edge that the lens blurs together with the dark margin.</summary>
    public int Edge =>
        Math.Min(Math.Min(Grid.Width, Grid.Height) / 4, (int)MathF.Ceiling((1 + 2.5f * Blur) * Grid.Scale.X + 0.5f));

    /// <summary>Where the object is.</summary>
    public ObjectMask Mask { get; init; } = null!;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3 Transmittance(int pixel) => Solids.Slope.Rgb[pixel] / Plate.Range.Rgb[pixel];

    /// <summary>The object's own light. The monitor's black comes through the glass like any other backdrop, and is taken off.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3 Foreground(int pixel) =>
        (Solids.Own.Rgb[pixel] - Transmittance(pixel) * Plate.Black.Rgb[pixel]) / Plate.Range.Rgb[pixel];

    /// <summary>The noise of a pixel before a backdrop of this brightness.</summary>
    public float NoiseAt(int pixel, float backdrop) =>
        Noise.At(
            Vector3.Dot(
                (Solids.Black.Rgb[pixel] + backdrop * Solids.Slope.Rgb[pixel]) / Plate.Range.Rgb[pixel],
                Noise.Brightness
            )
        );

    /// <summary>Whether so little of the backdrop comes through that it is noise.</summary>
    public bool IsOpaque(int pixel) =>
        Vector3.Dot(Transmittance(pixel), Noise.Brightness) < Math.Max(0.003f, 4.5f * NoiseAt(pixel, 0));

    /// <summary>The backdrop point straight behind a pixel.</summary>
    public Vector2 Behind(int x, int y) =>
        Grid.ToBackdrop(new(x, y)) + Drift.Stretched(x, y, Grid.Width, Grid.Height).AsVector2();

    /// <summary>A lobe on the matte's grid, from a source and a covariance on the backdrop.</summary>
    public Lobe Lobe(int x, int y, Vector3 transmittance, Vector2 source, Vector3 covariance, int path)
    {
        Vector2 s = Grid.Scale;
        return new(
            transmittance,
            new Vector2(x, y) + (source - Behind(x, y)) * s,
            Footprint.FromCovariance(covariance.X * s.X * s.X, covariance.Y * s.X * s.Y, covariance.Z * s.Y * s.Y),
            path
        );
    }
}
