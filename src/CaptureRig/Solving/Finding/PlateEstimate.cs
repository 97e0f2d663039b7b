using CaptureRig.Calibration;
using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Registration;

namespace CaptureRig.Solving.Finding;

/// <summary>
/// Finds the empty stage behind a shot: the smooth upper envelope of what looks straight through, starting from the
/// margin's white patches. A calibration gives its shape, and the shot then only corrects what has changed since.
/// </summary>
internal sealed class PlateEstimate(
    DevelopedShot shot,
    Triangulation solids,
    Func<int, bool> straight,
    RigCalibration? calibration
)
{
    /// <summary>A block this much darker than the plate is glass: under half of what the thinnest pane loses.</summary>
    private const float Glass = 0.03f;

    /// <summary>The error of a block's white and black, in units of white.</summary>
    private const float WhiteError = 0.006f,
        BlackError = 0.002f;

    /// <summary>Rounds in which blocks under the envelope are dropped, and it is fitted again.</summary>
    private const int Rounds = 5;

    private const float Dimmest = 1e-3f;

    private readonly Grid grid = shot.Grid;

    /// <summary>What the plate is expected to be, but for a smooth field.</summary>
    private readonly CleanPlate? shape = calibration?.Plate.WithoutRipple().On(shot.Grid);

    /// <summary>How freely that field may bend: see <see cref="SmoothField.Fit"/>.</summary>
    private float Suppleness => shape is null ? 3 : 0.5f;

    public CleanPlate Find()
    {
        List<FieldPoint> ring = Ring();
        HashSet<Vector2> clear = ClearBlocks(ring);
        Image range = Surface(RelativeWhite, clear, ring, WhiteError, (pixel, field) =>
            Vector3.Max(field * RangeShape(pixel), new(Dimmest))
        );
        Image black = Surface(pixel => solids.Own.Rgb[pixel], clear, [], BlackError, (_, field) => field.Positive());
        return new(range, black);
    }

    private Vector3 RangeShape(int pixel) => shape?.Range.Rgb[pixel] ?? Vector3.One;

    private Vector3 RelativeWhite(int pixel) => solids.Slope.Rgb[pixel] / RangeShape(pixel);

    private List<FieldPoint> Blocks(Func<int, float> value) =>
        SmoothField.Blocks(grid.Width, grid.Height, value, straight);

    /// <summary>The strips' whites, relative to the calibration's, at their places around the backdrop.</summary>
    private List<FieldPoint> Ring()
    {
        PatchStrip[] strips = shot.Sequence.Margin.Strips;
        var size = new Vector2(grid.Width, grid.Height);
        var corner = new Vector2(grid.Backdrop.X, grid.Backdrop.Y);
        Vector2 Place(Vector2 display) =>
            (grid.FromBackdrop(display - corner) + new Vector2(0.5f)) * 2 / size - Vector2.One;
        List<FieldPoint> ring = [];
        foreach (var (index, white) in shot.Camera.StripWhites)
        {
            Vector3 before = Vector3.One;
            if (calibration?.Optics.StripWhites.TryGetValue(index, out before) != false)
                ring.Add(new(Place(strips[index].Centre), white.Mean() / before.Mean()));
        }
        return ring;
    }

    /// <summary>A first envelope: a tilted bowl through the ring.</summary>
    private Func<Vector2, float> Bowl(List<FieldPoint> ring)
    {
        const double StripError = 0.01;
        double deepest = shape is null ? 0.15 : 0.01;
        double[] Terms(Vector2 at) =>
            [1, at.X, at.Y, (at * new Vector2(1, grid.Height / (float)grid.Width)).LengthSquared()];
        var bowl = new LeastSquares(4);
        foreach (FieldPoint point in ring)
            bowl.Add(Terms(point.At), point.Value, StripError);
        bowl.Expect(0, 1, 1);
        for (int term = 1; term < 4; term++)
            bowl.Expect(term, 0, deepest);
        double[] weights = bowl.Solve();
        return at => (float)LeastSquares.Evaluate(Terms(at), weights);
    }

    private HashSet<Vector2> ClearBlocks(List<FieldPoint> ring)
    {
        List<FieldPoint> blocks = Blocks(pixel => RelativeWhite(pixel).Mean());
        List<FieldPoint> kept = [];
        Func<Vector2, float> envelope = Bowl(ring);
        for (int round = 0; round < Rounds; round++)
        {
            kept = [.. blocks.Where(block => block.Value > (1 - Glass) * envelope(block.At))];
            envelope = SmoothField.Fit([.. kept, .. ring], WhiteError, Suppleness).At;
        }
        return [.. kept.Select(block => block.At)];
    }

    /// <summary>Fits a smooth field to each channel of the clear blocks, and makes a picture from it.</summary>
    private Image Surface(
        Func<int, Vector3> value,
        HashSet<Vector2> clear,
        List<FieldPoint> anchors,
        float error,
        Func<int, Vector3, Vector3> picture
    )
    {
        SmoothField Fit(int channel) =>
            SmoothField.Fit(
                [.. Blocks(pixel => value(pixel)[channel]).Where(block => clear.Contains(block.At)), .. anchors],
                error,
                Suppleness
            );
        Image table = SmoothField.Tabulate(Fit(0), Fit(1), Fit(2));
        return Image.FromColours(grid.Width, grid.Height, (x, y) =>
            picture(grid.IndexOf(x, y), table.Stretched(x, y, grid.Width, grid.Height).AsVector3())
        );
    }
}
