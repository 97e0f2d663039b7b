using System.Runtime.CompilerServices;
using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Registration;

namespace CaptureRig.Solving.Finding;

/// <summary>What is known of a shot before its lobes are: the plate, the noise, and where the object is.</summary>
/// <param name="Grid">The matte's pixels.</param>
/// <param name="Solids">The solid frames.</param>
/// <param name="Plate">The empty stage.</param>
internal sealed record Scene(Grid Grid, Triangulation Solids, CleanPlate Plate)
{
    /// <summary>Backdrop pixels: a sharp lens's, for a code that cannot measure it.</summary>
    public const float UsualBlur = 0.7f;

    /// <summary>
    /// A pixel's view of the backdrop has a flatter top than a Gaussian. The Gaussian that damps the waves alike is
    /// wider than the one that blurs a picture alike, and is narrowed by this.
    /// </summary>
    private const float FlatTop = 0.92f;

    /// <summary>Standard deviations of blur that the dark margin reaches into the backdrop.</summary>
    private const float EdgeSigmas = 2.5f;

    /// <summary>Standard deviations of noise within which a pixel mirrors nothing of the margin.</summary>
    private const float MarginSigmas = 4.5f;

    /// <summary>One pixel's noise.</summary>
    public Noise Noise { get; init; }

    /// <summary>The RMS ripple of the clear backdrop beyond its noise, as a share of white.</summary>
    public float Moire { get; init; }

    /// <summary>
    /// The share of its own light by which a pixel may differ between the black frame and the white one, because local
    /// tone mapping is never undone exactly.
    /// </summary>
    public float ToneDoubt { get; init; }

    /// <summary>A table of the cues that clear pixels have. Their offsets are what registration missed.</summary>
    public Image UsualCues { get; init; } = new(2, 2, 4);

    /// <summary>A clear pixel's footprint, in backdrop pixels.</summary>
    public float Blur { get; init; } = UsualBlur;

    /// <summary>
    /// The part of <see cref="Blur"/> that is the monitor's alone, because the lens is focused on the object.
    /// </summary>
    public Defocus Defocus { get; init; }

    /// <summary>The variance of the rest of the blur.</summary>
    public float OwnBlurVariance => Blur * Blur - Defocus.Variance;

    /// <summary>Null where the backdrop's edge is the grid's.</summary>
    public BackdropEdge? Outline { get; init; }

    /// <summary>The light at which the white frame is clipped, in units of the clear backdrop's white.</summary>
    public float Ceiling { get; init; } = float.MaxValue;

    /// <summary>What has been left out of the mask.</summary>
    public Marks Marks { get; init; } = Marks.None;

    /// <summary>How many specks of dust have been put into the plate.</summary>
    public int DustSpecks { get; init; }

    /// <summary>Where the object is.</summary>
    public ObjectMask Mask { get; init; } = null!;

    /// <summary>Pixels at the backdrop's edge that the lens blurs together with the dark margin.</summary>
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

    /// <summary>What a pixel mirrors of the margin; none if that could be noise.</summary>
    public Vector3 MarginLight(int pixel)
    {
        Vector3 light = (Solids.Black.Rgb[pixel] - Solids.Own.Rgb[pixel]) / Plate.Range.Rgb[pixel];
        float doubt = MarginSigmas * NoiseAt(pixel, 0) + ToneDoubt * Noise.BrightnessOf(Foreground(pixel));
        return Noise.BrightnessOf(light) > doubt ? light : default;
    }

    /// <summary>Whether a pixel would show the plain backdrop on the empty stage.</summary>
    public bool SeesBackdrop(int pixel) => Outline?.IsInside(pixel, Edge) != false;

    /// <summary>The noise of a pixel before a backdrop of this brightness.</summary>
    public float NoiseAt(int pixel, float backdrop)
    {
        Vector3 light = Solids.Black.Rgb[pixel] + backdrop * Solids.Slope.Rgb[pixel];
        return Noise.At(Noise.BrightnessOf(light / Plate.Range.Rgb[pixel]));
    }

    /// <summary>What the solid frames say of a pixel.</summary>
    public PixelTest TestAt(int pixel) =>
        new(Noise.BrightnessOf(Transmittance(pixel)), Noise.BrightnessOf(Foreground(pixel)), NoiseAt(pixel, 0));

    /// <summary>By them alone, for a code whose other frames do not tell.</summary>
    public bool IsOpaque(int pixel) => TestAt(pixel).IsOpaque(ToneDoubt);

    public bool IsClipped(int pixel) => PixelKinds.IsClipped(Foreground(pixel), Transmittance(pixel), Ceiling);

    /// <summary>Whether a pixel is clear of the backdrop's edge, which the lens blurs with the margin.</summary>
    public bool IsJudged(int pixel) =>
        Outline?.IsInside(pixel, Edge)
        ?? Grid.DepthOf(new(pixel % Grid.Width, pixel / Grid.Width)) * Grid.Scale.X > Edge;

    /// <summary>The backdrop point straight behind a pixel.</summary>
    public Vector2 Behind(int x, int y) =>
        Grid.ToBackdrop(new(x, y)) + UsualCues.Stretched(x, y, Grid.Width, Grid.Height).AsVector2();

    /// <summary>A pattern's light on the grid, as much out of focus as the monitor was.</summary>
    public Image AsSeen(Pattern pattern, Photometry photometry)
    {
        Image light = Image.FromColours(Grid.Backdrop.Width, Grid.Backdrop.Height, (x, y) =>
            photometry.Emitted(pattern.At(x, y))
        );
        return Grid.Lay(Defocus.Sigma > 0 ? light.Blur(Defocus.Sigma) : light);
    }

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
        Vector2 self = new(x, y);
        Vector2 moved = source - Behind(x, y);
        if (Grid.Window is null)
            return new(
                transmittance,
                self + moved * Grid.Scale,
                Footprint.FromCovariance(Grid.FromBackdrop(covariance)),
                path
            );
        // A background on the camera's grid has none of the display's pixels, whose blur was measured with the rest.
        Symmetric2 own = covariance.Scaled(new(FlatTop)).Widened(-Defocus.DisplayPixel);
        var (inside, spread) = OnBackdropOnly(Grid.ToBackdrop(self) + moved, own);
        return new(transmittance, Grid.FromBackdrop(inside), Footprint.FromCovariance(Grid.FromBackdrop(spread)), path);
    }

    /// <summary>
    /// All that a lobe carries came from the backdrop, but a Gaussian's tails reach past it; and in the camera's view
    /// something else is there. So they are drawn in.
    /// </summary>
    private (Vector2 Source, Symmetric2 Covariance) OnBackdropOnly(Vector2 source, Symmetric2 covariance)
    {
        const float Tail = 2.5f;
        var last = new Vector2(Grid.Backdrop.Width - 1, Grid.Backdrop.Height - 1);
        source = Vector2.Clamp(source, default, last);
        Vector2 room = Vector2.Min(source, last - source) + new Vector2(0.5f);
        Vector2 sigma = Vector2.SquareRoot(Vector2.Max(new(covariance.XX, covariance.YY), new(1e-6f)));
        return (source, covariance.Scaled(Vector2.Min(Vector2.One, room / (Tail * sigma))));
    }
}
