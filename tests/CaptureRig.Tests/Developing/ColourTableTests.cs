using CaptureRig.Developing;
using CaptureRig.Developing.Measuring.Colours;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CsCheck;

namespace CaptureRig.Tests.Developing;

/// <summary>The colour table's arithmetic, against closed forms.</summary>
public class ColourTableTests
{
    private static readonly Gen<Vector3> Colours = Gen.Select(
        Gen.Float[0, 1.5f],
        Gen.Float[0, 1.5f],
        Gen.Float[0, 1.5f],
        (r, g, b) => new Vector3(r, g, b)
    );

    [Theory]
    [InlineData(1, 1, 1, 100, 0, 0)]
    [InlineData(1, 0, 0, 53.24f, 80.09f, 67.2f)]
    [InlineData(0, 0, 1, 32.3f, 79.19f, -107.86f)]
    public void Lab_has_the_published_values(float red, float green, float blue, float l, float a, float b) =>
        Near(new Vector3(l, a, b), Lab.Of(new(red, green, blue)), 0.05f);

    [Fact]
    public void A_table_gives_its_spline_between_the_knots()
    {
        Vector3[] knots =
        [
            .. Enumerable
                .Range(0, ColourLattice.Count)
                .Select(n => 0.1f * Vector3.Sin(new Vector3(n / 77, n / 7 % 11, n % 7) / 2)),
        ];
        var table = new ColourTable(Brightest: 1, knots);
        ForAll(Colours, light =>
        {
            int[] near = new int[ColourLattice.Support];
            float[] weights = new float[near.Length];
            ColourLattice.KnotsAt(ColourLattice.PlaceOf(light, 1), near, weights);
            Vector3 change = near.Zip(weights, (knot, weight) => weight * knots[knot]).Aggregate(Vector3.Add);
            Near(light + light.Mean() * change, table.Apply(light), 1e-3f);
        });
        Near(Vector3.Zero, table.Apply(Vector3.Zero), 1e-9f);
    }

    [Fact]
    public void A_banded_fit_agrees_with_a_dense_one() =>
        ForAll(
            Gen.Float[-1, 1].Array[200],
            numbers =>
            {
                const int Unknowns = 20;
                var (banded, ridge, dense) = (
                    new BandedFit(Unknowns, 3),
                    new BandedFit(Unknowns, 3),
                    new LeastSquares(Unknowns)
                );
                foreach (var (n, four) in numbers.Chunk(4).Index())
                {
                    int first = n % (Unknowns - 3);
                    banded.Add([first, first + 1, first + 3], four.AsSpan(..3), four[3], 0.5);
                    dense.Add([.. new double[first], four[0], four[1], 0, four[2]], four[3], 0.5);
                }
                for (int unknown = 0; unknown < Unknowns; unknown++)
                {
                    ridge.Add([unknown], [1], 0, 1);
                    dense.Expect(unknown, 0, 2);
                }
                Assert.All(dense.Solve().Zip(banded.SolveWith(ridge, 0.25)), pair =>
                    Assert.Equal(pair.First, pair.Second, 1e-6)
                );
            },
            count: 20
        );

    [Fact]
    public void A_matrix_is_found_exactly_and_gets_no_table()
    {
        Matrix4x4 mixing = ColourMatrix.FromRows(
            new(0.8f, 0.1f, 0.05f),
            new(0.15f, 0.7f, 0.1f),
            new(0.05f, 0.2f, 0.85f)
        );
        var random = new Random(1);
        Vector3 Any() => new(random.NextSingle(), random.NextSingle(), random.NextSingle());
        Swatch Recorded(Vector3 shown, int n) =>
            new(Vector3.Transform(shown, mixing) + 0.002f * (Any() - new Vector3(0.5f)), Vector3.One, default, shown)
            {
                Use = (SwatchUse)(n % 3),
            };
        List<Swatch> swatches = [.. Enumerable.Range(0, 900).Select(_ => Any()).Select(Recorded)];
        Photometry found = ColourFit.WithMatrix(Photometry.Usual(ToneCurve.Standard), swatches);
        Assert.All(Enumerable.Range(0, 3), row => Near(mixing[row], found.Crosstalk[row], 1e-3f));
        Assert.Null(ColourFit.WithTable(found, swatches, Matrix4x4.Identity).Table);
    }
}
