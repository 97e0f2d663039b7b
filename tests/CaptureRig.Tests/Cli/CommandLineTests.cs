using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Mattes;

namespace CaptureRig.Tests.Cli;

public sealed class CommandLineTests : Bench
{
    [Theory]
    [InlineData("slove", "\"solve\"")]
    [InlineData("solve shot --calibraton x", "\"--calibration\"")]
    [InlineData("pull a.png --out b.png --method bayesain", "bayesian")]
    [InlineData("composite m.exr --out b.png", "--over")]
    public void A_typo_names_what_was_meant(string line, string meant)
    {
        Assert.Equal(2, Run(line.Split(' ')).Code);
        Assert.Contains(meant, Fails(line.Split(' ')));
    }

    [Fact]
    public void The_manual_has_every_command_and_option()
    {
        string manual = File.ReadAllText(Path.Combine(Repository, "docs/commands.md"));
        string[] commands =
        [
            .. Succeeds("completion", "bash", "--line", "capture-rig ")
                .Output.Split('\n', StringSplitOptions.RemoveEmptyEntries),
            "shadow cast",
            "shadow differential",
        ];
        Assert.Contains("solve", commands);
        Assert.All(commands, command =>
            Assert.All(
                Succeeds("completion", "bash", "--line", $"capture-rig {command} --")
                    .Output.Split('\n')
                    .Append($"`{command}"),
                word => Assert.Contains(word, manual)
            )
        );
    }

    [Theory]
    [InlineData("capture-rig com", "completion composite")]
    [InlineData("capture-rig solve a --ca", "--calibration")]
    [InlineData("capture-rig capture --sequence gray-", "gray-hamming gray-rgb")]
    public void Bash_completes(string line, string offered) =>
        Assert.Equal(
            offered,
            Outside(
                    "bash",
                    "-c",
                    """
                    host=$1 tool=$2 COMP_LINE=$3 COMP_POINT=${#3}
                    capture-rig() { "$host" "$tool" "$@"; }
                    source <(capture-rig completion bash)
                    $(complete -p capture-rig | sed -E 's/.*-F (\w+).*/\1/') capture-rig
                    echo "${COMPREPLY[*]}"
                    """,
                    "bash",
                    Tool[0],
                    Tool[1],
                    line
                )
                .Trim()
        );

    [Fact]
    [Trait(Speed, Slow)]
    public void Solve_goes_on_past_a_bad_shot_and_skips_what_is_up_to_date()
    {
        string[] shots = [Copy(Stored("shot"), "a"), Copy(Stored("shot"), "bad"), Copy(Stored("shot"), "c")];
        string cut = Directory.GetFiles(At("bad/photos")).Order().Last();
        File.WriteAllBytes(cut, File.ReadAllBytes(cut)[..1000]);
        string Statuses(params string[] more)
        {
            Outcome outcome = Run(["solve", .. shots, "--json", .. more]);
            Assert.Equal(1, outcome.Code);
            Assert.Contains(cut, outcome.Errors);
            return string.Join(", ", outcome.Json.AsArray().Select(result => (string)result["status"]));
        }

        Assert.Equal("solved, failed, solved", Statuses());
        File.WriteAllBytes(At("c/matte.exr"), []);
        Assert.Equal("up to date, failed, solved", Statuses());
        using (FolderLock.Try(At("a/.matte.exr.lock")))
            Assert.Equal("busy, failed, solved", Statuses("--scale", "0.5"));
        Assert.Equal((240, 120), (Matte.Load(At("a/matte.exr")).Width, Matte.Load(At("c/matte.exr")).Width));
    }

    [Fact]
    public void A_busy_shot_is_an_error_only_if_options_would_be_lost()
    {
        string shot = Copy(Stored("shot"), "shot");
        using var other = FolderLock.Try(At("shot/.matte.exr.lock"));
        Assert.Contains("busy", Succeeds("solve", shot).Output);
        Assert.Contains("these were not applied", Fails("solve", shot, "--view", "camera"));
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void Under_GNU_Parallel_each_shot_is_solved_once_however_many_ask()
    {
        string[] shots = [Copy(Stored("shot"), "a"), Copy(Stored("shot"), "b $(c)")];
        string said = Outside([
            "parallel",
            "--will-cite",
            "--jobs",
            "4",
            "--quote",
            .. Tool,
            "solve",
            "{}",
            "--out",
            At("mattes"),
            ":::",
            .. shots,
            .. shots,
        ]);
        Assert.Equal(2, said.Split('\n').Count(line => line.Contains(": solved", StringComparison.Ordinal)));
        Assert.Equal(["a.exr", "b $(c).exr"], Directory.GetFiles(At("mattes")).Select(Path.GetFileName).Order());
        Assert.Equal(File.ReadAllBytes(At("mattes/a.exr")), File.ReadAllBytes(At("mattes/b $(c).exr")));
    }

    [Fact]
    public void No_result_replaces_a_shot_a_photograph_or_an_input()
    {
        string shot = Copy(Stored("shot"), "shot");
        string photo = Directory.GetFiles(At("shot/photos")).Min();
        string matte = Stored("matte.exr");
        new Image(8, 8, 3).Save(At("picture.exr"));
        string Contents() =>
            string.Concat(
                Directory
                    .GetFiles(At(""), "*.*", SearchOption.AllDirectories)
                    .Order()
                    .Where(f => !f.EndsWith(".lock", StringComparison.Ordinal))
                    .Select(f => CaptureRig.Shots.Shot.Checksum(File.ReadAllBytes(f)))
            );
        string before = Contents();
        Assert.Contains("shot", Fails("capture", "--rig", Stored("rig.json"), "--out", shot));
        Assert.Contains("shot", Fails("import", Stored("shot/photos"), "--rig", Stored("rig.json"), "--out", shot));
        Assert.Contains("shot", Fails("calibrate", "--rig", Stored("rig.json"), "--out", shot));
        Assert.Contains("shot", Fails("export", matte, "--out", At("shot/photos")));
        Assert.Contains("shot", Fails("demo", "--out", At("")));
        Assert.Contains("photographs", Fails("composite", matte, "--over", At("picture.exr"), "--out", photo));
        Assert.Contains("inputs", Fails("composite", matte, "--over", At("picture.exr"), "--out", At("picture.exr")));
        Assert.Contains("not a matte", Fails("solve", shot, "--out", At("picture.exr")));
        Assert.Equal(before, Contents());
    }

    [Fact]
    public void Composite_places_a_matte_and_keeps_its_backgrounds_size_and_depth()
    {
        Landscape.Paint(500, 300).Save(At("back.png"), 16);
        Succeeds(
            "composite",
            Stored("matte.exr"),
            "--over",
            At("back.png"),
            "--at",
            "380,150",
            "--size",
            "0.4",
            "--out",
            At("out.png")
        );
        Assert.Equal("500x300 16", Outside("identify", "-format", "%wx%h %z", At("out.png")).Trim());
        var back = ImageFile.Load(At("back.png"));
        var result = ImageFile.Load(At("out.png"));
        int[] changed =
        [
            .. Enumerable.Range(0, back.Area).Where(i => back.Colour(i) != result.Colour(i)).Select(i => i % 500),
        ];
        AtLeast(1000, changed.Length);
        Assert.All(changed, x => Assert.InRange(x, 280, 480));
    }
}
