using CaptureRig.Developing;
using CaptureRig.Developing.Measuring;
using CaptureRig.Developing.Metering;
using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Solving.Auditing;

namespace CaptureRig.Tests.Solving;

public class FrameAuditTests
{
    private static readonly Sequence Waves = Studio.Sequence("phase");

    private static readonly Spot[] Strip =
    [
        .. Enumerable.Range(0, 8).Select(patch => new Spot(new(20 * patch, 290), 4, Group: 0, new Solid(Rgb8.White))),
    ];

    [Fact]
    public void A_table_before_part_of_a_strip_is_no_mishap() =>
        Assert.Empty(MishapsIn(frame => frame == Sequence.DarkIndex ? Strip : Strip[..4]));

    [Fact]
    public void A_hand_before_it_is() =>
        Assert.Equal([12], Assert.Single(MishapsIn(frame => frame == 12 ? Strip[..4] : [])).Frames);

    private static List<Mishap> MishapsIn(Func<int, Spot[]> contradicted)
    {
        var camera = new CameraModel(null, new(null, null, null, null, null, null, null), [], Residual: 0, null);
        var checks = Enumerable
            .Range(0, Waves.Count)
            .ToDictionary(frame => frame, frame => new FrameCheck(Blur: 1, Lamps: null, contradicted(frame)));
        return new FrameAudit(Waves, camera, checks).Mishaps();
    }
}
