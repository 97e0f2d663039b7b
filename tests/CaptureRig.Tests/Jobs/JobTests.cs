using CaptureRig.Imaging;
using CaptureRig.Jobs;
using CaptureRig.Solving;

namespace CaptureRig.Tests.Jobs;

public sealed class JobTests : Bench
{
    [Fact]
    public void A_warning_keeps_its_kind_in_the_matte_and_a_bad_shot_stops_no_other()
    {
        List<Warning> heard = [];
        var request = new SolveRequest
        {
            Shots = [Folder("nothing"), Copy(Studio.Shot("solid", "empty").Folder, "shot")],
            Warn = heard.Add,
        };
        SolveResult first = SolveJob.Run(request);
        Assert.Equal([SolveStatus.Failed, SolveStatus.Solved], first.Shots.Select(shot => shot.Status));
        Assert.Contains("nothing", Assert.Single(first.Failures));
        Assert.Equal(WarningKind.Subject, Assert.Single(first.Warnings).Kind);
        Assert.Equal(first.Warnings, heard);

        SolveResult again = SolveJob.Run(request);
        Assert.Equal(SolveStatus.UpToDate, again.Shots[1].Status);
        Assert.Equal(first.Warnings, again.Warnings);
    }

    [Fact]
    public void A_job_checks_its_ranges_can_be_cancelled_and_rewrites_no_finished_clip()
    {
        Landscape.Paint(48, 32).Save(At("still.png"));
        Image.FromValues(48, 32, (_, y) => y > 16 ? 1 : 0).Save(At("water.png"));
        var request = new AnimateRequest
        {
            Picture = At("still.png"),
            Water = At("water.png"),
            Seconds = 0.25,
            Output = At("loop"),
        };
        Refused(() => AnimateJob.Run(request with { Wind = double.NaN }), "`Wind`", "0 to 30");
        Assert.ThrowsAny<OperationCanceledException>(() => AnimateJob.Run(request, cancel: new(canceled: true)));
        Assert.Equal(6, AnimateJob.Run(request).Count);

        DateTime[] Times() => [.. Directory.GetFiles(At("loop")).Order().Select(File.GetLastWriteTimeUtc)];
        DateTime[] written = Times();
        AnimateJob.Run(request with { Warn = _ => { } });
        Assert.Equal(written, Times());
    }
}
