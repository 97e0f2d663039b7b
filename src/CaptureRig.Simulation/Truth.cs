using CaptureRig.Compositing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Registration;

namespace CaptureRig.Simulation;

/// <summary>
/// What a perfect matte of a simulated stage would give. It is for tests and benchmarks: the solver cannot reference
/// it.
/// </summary>
internal sealed class Truth(SimulatedRig rig)
{
    private Image? coverage;
    private Image? landscape;
    private Image? beforeLandscape;

    private SimulatedRig Rig => rig;

    private Box Backdrop => rig.Stage.Backdrop;

    private Image Picture => landscape ??= Landscape.Paint(Backdrop.Width, Backdrop.Height);

    /// <summary>How much of each backdrop pixel the objects cover.</summary>
    public Image Coverage() => coverage ??= OnBackdrop(rig.Transport.Coverage.ToRgb(), 1);

    /// <summary>What the side screens show; by default nothing.</summary>
    public Func<Rigs.SideScreen, Image?>? OnSides { get; init; }

    /// <summary>The objects before a backdrop-size picture, on a perfect monitor with a dark margin.</summary>
    public Image Before(Image picture, double scale = 1) => OnBackdrop(InCamera(picture), scale);

    /// <summary>The same on the sensor's own pixels.</summary>
    public Image InCamera(Image picture)
    {
        Vector3 Shown(int x, int y) =>
            Backdrop.Contains(new(x, y)) ? picture.Colour(x - Backdrop.X, y - Backdrop.Y) : default;
        return rig
            .Transport.Radiance(Image.FromColours(rig.Stage.Width, rig.Stage.Height, Shown), OnSides)
            .Blur(rig.Flaws.Blur);
    }

    /// <summary>
    /// The brightest path through a backdrop pixel's centre, for one channel: its source and its transmittance.
    /// </summary>
    public (Vector2 Source, float Transmittance)? MainPath(Body[] scene, int x, int y, int channel = 1)
    {
        var corner = new Vector2(Backdrop.X, Backdrop.Y);
        var tracer = new Tracer(scene, rig.View, rig.Stage, 0);
        tracer.Trace(rig.View.Eye, rig.View.Ray(rig.View.ToSensor(corner + new Vector2(x, y))), Vector3.One);
        return tracer.Paths.Count > 0 && tracer.Paths.MaxBy(p => p.Weight[channel]) is var main
            ? (main.Display - corner, main.Weight[channel])
            : null;
    }

    /// <summary>
    /// A matte's sRGB PSNR over the objects, and the largest change in 8-bit levels that it makes to 99.9% of the
    /// picture away from them.
    /// </summary>
    public (double Psnr, double ClearError) Score(Matte matte) =>
        Compare(matte.Over(Picture), Picture, beforeLandscape ??= Before(Picture), Coverage());

    /// <summary>The same for a matte in the camera's view, over the picture as the empty stage shows it.</summary>
    public (double Psnr, double ClearError) ScoreInCamera(Matte matte)
    {
        Image picture = Picture;
        using var empty = new SimulatedRig(rig.Stage, [], rig.Flaws with { Blur = 0.01f });
        Image behind = new Truth(empty).InCamera(picture);
        return Compare(matte.Over(behind), behind, InCamera(picture), rig.Transport.Coverage);
    }

    /// <summary>The mean ΔE of a matte on white, inside the objects, wherever they are coloured.</summary>
    public double ColourError(Matte matte)
    {
        const float Coloured = 10;
        Image white = Image.FromColours(Backdrop.Width, Backdrop.Height, (_, _) => Vector3.One);
        Image expected = Before(white).Blur(1.5);
        Image composite = matte.Over(white).Blur(1.5);
        Image inside = Coverage().Blur(1.5);
        bool Counts(int pixel) =>
            inside.Colour(pixel).X > 0.98f
            && Lab.Of(expected.Colour(pixel)) is var lab
            && float.Hypot(lab.Y, lab.Z) > Coloured;
        return Enumerable
            .Range(0, white.Area)
            .Where(Counts)
            .Average(pixel => Lab.Distance(composite.Colour(pixel), expected.Colour(pixel)));
    }

    /// <summary>How far a matte's outline is from the objects' where a stand was behind them.</summary>
    /// <param name="matte">In either view, without the stand's layer.</param>
    /// <param name="stand">The truth of the stand alone.</param>
    public OutlineFaults OutlineFaults(Matte matte, Truth stand)
    {
        Image CoverageOf(SimulatedRig some) =>
            matte.Width == Backdrop.Width ? OnBackdrop(some.Transport.Coverage.ToRgb(), 1) : some.Transport.Coverage;
        return Simulation.OutlineFaults.Of(matte, CoverageOf(rig), CoverageOf(stand.Rig));
    }

    private static (double Psnr, double ClearError) Compare(
        Image composite,
        Image picture,
        Image expected,
        Image coverage
    )
    {
        Image near = coverage.Blur(Math.Max(1.6, picture.Width / 450.0));
        Vector3 Error(int i, Image other) =>
            Vector3.Abs(Srgb.EncodeClipped(composite.Colour(i)) - Srgb.EncodeClipped(other.Colour(i)));
        IEnumerable<int> pixels = Enumerable.Range(0, picture.Area);
        return (
            Statistics.Psnr(
                pixels
                    .Where(i => coverage.Colour(i).X > 0.5f)
                    .Select(i => Error(i, expected).LengthSquared() / 3)
                    .DefaultIfEmpty()
                    .Average()
            ),
            255 * pixels.Where(i => near.Colour(i).X < 1e-4f).Select(i => Error(i, picture).Largest()).Quantile(0.999)
        );
    }

    private Image OnBackdrop(Image sensor, double scale)
    {
        var grid = Grid.Over(Backdrop, scale);
        return Image.FromColours(grid.Width, grid.Height, (x, y) =>
        {
            Vector4 sum = default;
            for (int n = 0; n < 9; n++)
                sum += sensor.Bilinear(
                    rig.View.ToSensor(grid.ToDisplay(new Vector2(x, y) + new Vector2(n % 3 - 1, n / 3 - 1) / 3))
                );
            return sum.AsVector3() / 9;
        });
    }
}
