using CaptureRig.Numerics;
using CsCheck;

namespace CaptureRig.Tests.Numerics;

public class StatisticsTests
{
    [Fact]
    public void A_quantile_is_what_sorting_gives_with_ties_too() =>
        ForAll(Gen.Select(Gen.Int[-30, 30].Select(n => n / 4f).Array[1, 400], Gen.Double[0, 1]), input =>
        {
            var (values, share) = input;
            float[] sorted = [.. values.Order()];
            double place = share * (sorted.Length - 1);
            double expected = double.Lerp(sorted[(int)place], sorted[(int)Math.Ceiling(place)], place % 1);
            Assert.Equal(expected, values.Quantile(share), 1e-3);
        });
}
