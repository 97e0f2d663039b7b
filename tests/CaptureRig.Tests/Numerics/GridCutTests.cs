using CaptureRig.Numerics;
using CsCheck;

namespace CaptureRig.Tests.Numerics;

public sealed class GridCutTests
{
    private const int Width = 4,
        Height = 3,
        Area = Width * Height;

    [Fact]
    public void No_other_way_of_parting_a_grid_is_cheaper() =>
        ForAll(
            Gen.Int[-40, 40].Array[Area + Area * Area],
            numbers =>
            {
                float Gain(int pixel) => numbers[pixel];
                float Tie(int one, int other) => Math.Abs(numbers[Area + one * Area + other]) / 4;
                (int One, int Other)[] pairs =
                [
                    .. from one in Enumerable.Range(0, Area)
                    from other in Enumerable.Range(one + 1, Area - one - 1)
                    where Math.Abs(one % Width - other % Width) <= 1 && other / Width - one / Width <= 1
                    select (one, other),
                ];
                float Cost(Func<int, bool> isInside) =>
                    pairs
                        .Where(pair => isInside(pair.One) != isInside(pair.Other))
                        .Sum(pair => Tie(pair.One, pair.Other)) - Enumerable.Range(0, Area).Where(isInside).Sum(Gain);
                bool[] cut = GridCut.Solve(Width, Height, Gain, Tie);
                float cheapest = Enumerable.Range(0, 1 << Area).Min(bits => Cost(pixel => (bits >> pixel & 1) == 1));
                Assert.Equal(cheapest, Cost(pixel => cut[pixel]));
            },
            40
        );
}
