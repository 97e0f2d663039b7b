using CaptureRig.Capture;
using CaptureRig.Imaging;

namespace CaptureRig.Tests.Capture;

public class BackEdgeTests
{
    [Theory]
    [InlineData(2, 25, false)]
    [InlineData(2, 90, true)]
    [InlineData(12, 25, true)]
    public void A_narrow_sliver_under_an_object_is_no_table(int rows, int halfWidth, bool isTable)
    {
        bool IsObject(int x, int y) => Math.Abs(x - 100) < 16 && y > 20;
        bool IsUnder(int x, int y) => Math.Abs(x - 100) < halfWidth && y >= 100 - rows;
        Image hidden = Image.FromValues(200, 100, (x, y) => IsObject(x, y) || IsUnder(x, y) ? 1 : 0);
        Assert.Equal(isTable, BackEdge.Find(hidden).CarriesSomething(hidden));
    }
}
