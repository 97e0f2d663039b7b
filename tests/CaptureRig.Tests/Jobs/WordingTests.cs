using CaptureRig.Jobs;

namespace CaptureRig.Tests.Jobs;

public class WordingTests : Bench
{
    [Fact]
    public void The_library_names_its_property_and_the_command_line_its_flag()
    {
        string message = Refused(
            () =>
                AnimateJob.Run(
                    new()
                    {
                        Picture = "a.png",
                        Water = "w.png",
                        FramesPerSecond = 500,
                        Output = At("a.mp4"),
                    }
                ),
            "`FramesPerSecond`"
        );
        Assert.DoesNotContain("--", message);
        Assert.StartsWith(
            "error: --fps is",
            Fails("animate", "a.png", "--water", "w.png", "--fps", "500", "--out", At("a.mp4"))
        );
        Assert.Contains(
            "another file with --rig, or replace it with --force",
            Fails("init", "--rig", Write("rig.json", "{}"))
        );
        Assert.Contains("`Wine`.png", Fails("pull", At("`Wine`.png"), "--out", At("a.png")));
    }

    [Fact]
    public void Every_name_in_a_message_is_a_public_property()
    {
        var properties = new[] { typeof(SolveJob), typeof(CheckJob) }
            .SelectMany(job => job.Assembly.GetExportedTypes())
            .SelectMany(type => type.GetProperties());
        var named = Directory
            .GetFiles(Path.Combine(Repository, "src"), "*.cs", SearchOption.AllDirectories)
            .SelectMany(file => System.Text.RegularExpressions.Regex.Matches(File.ReadAllText(file), @"`([A-Z]\w*)`"))
            .Select(found => found.Groups[1].Value);
        Assert.Empty(named.Except(properties.Select(property => property.Name)));
    }
}
