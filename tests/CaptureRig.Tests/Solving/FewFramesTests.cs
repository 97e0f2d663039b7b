using CaptureRig.Mattes;
using CaptureRig.Solving;

namespace CaptureRig.Tests.Solving;

public class FewFramesTests : Bench
{
    [Fact]
    [Trait(Speed, Slow)]
    public void Quick_has_sixteen_frames_and_reads_a_red_ball_as_phase_does()
    {
        Assert.Equal(16, Studio.Sequence("quick").Count);
        Solution quick = Studio.Solved("quick");
        var (psnr, clearError) = Studio.Truth().Score(quick.Matte);
        AtLeast(36, psnr);
        AtLeast(34, quick.SelfCheck);
        Assert.Equal(0, clearError);
        AtMost(0.5, SourceError(quick.Matte, "lens", least: 0.1f));
    }

    [Fact]
    public void One_frame_of_the_ramp_gives_a_panes_map_and_needs_a_calibration()
    {
        Solution pane = Studio.Solved("ramp", "pane", calibrated: true);
        Assert.Empty(pane.Warnings);
        Near(new Vector3(0.923f), pane.Matte.Transmittance(180, 110), 0.03f);
        AtMost(2, SourceError(pane.Matte, "pane", least: 0.5f));
        Assert.Null(pane.Matte.Rows[20].Find(20));
        Refused(() => Solver.Solve(Studio.Shot("ramp", "pane")), "without a calibration");
    }

    [Fact]
    public void An_overexposed_ramp_is_named()
    {
        Tiff.Edit(Directory.GetFiles(Studio.Photos("ramp", "pane"))[0], Path.Combine(Folder("card"), "a.jpg"), photo =>
            photo.ConvertTo(photo, -1, 1.3)
        );
        var shot = CaptureRig.Shots.Shot.Import(At("card"), Studio.Rig, At("shot"));
        OnlyWarned(
            Solver.Solve(shot, new() { Calibration = Studio.Calibration() }).TypedWarnings,
            WarningKind.Exposure
        );
    }

    [Fact]
    [Trait(Uses, "ffmpeg")]
    public void A_film_of_the_ramp_gives_a_matte_a_frame_and_a_red_ball_is_called_coloured()
    {
        Studio.Calibration().Save(At("calibration"));
        Film.Of(Studio.Photos("ramp"), At("pour.mp4"), "format=yuv420p", "-frames:v 3 -crf 10");
        Outcome outcome = Succeeds("solve", At("pour.mp4"), "--calibration", At("calibration"), "--out", At("mattes"));
        Assert.Single(outcome.Errors.Split('\n'), line => line.Contains("too coloured"));
        Assert.NotNull(Matte.Load(At("mattes/pour.0003.exr")).Bounds);
        Succeeds("composite", At("mattes"), "--over", "white", "--out", At("pour-white.mp4"));
        Assert.Equal("30/1", CaptureRig.Imaging.Video.VideoInfo.Probe(At("pour-white.mp4")).Rate);
    }

    /// <summary>The worse of the picture's two halves, each by its median distance from the ray tracing's sources.</summary>
    private static float SourceError(Matte matte, string scene, float least)
    {
        var (truth, bodies) = (Studio.Truth(scene), Studio.Bodies(scene));
        var misses =
            from y in Enumerable.Range(0, matte.Height / 4).Select(n => 4 * n)
            from x in Enumerable.Range(0, matte.Width / 4).Select(n => 4 * n)
            where matte.Rows[y].Find(x) is not null
            let path = truth.MainPath(bodies, x, y)
            where path?.Transmittance > least
            group Vector2.Distance(matte.Source(x, y) ?? default, path.Value.Source) by x > 0.6 * matte.Width;
        return misses.Max(half => CaptureRig.Numerics.Statistics.Median(half));
    }
}
