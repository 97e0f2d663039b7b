using System.Buffers.Binary;
using System.Diagnostics;
using CaptureRig.Imaging;
using CaptureRig.Shots;

namespace CaptureRig.Tests.Devices;

/// <summary>The real window, in a process of its own, on an X server whose screen is a file.</summary>
public sealed class WindowTests : Bench
{
    private readonly Process server;
    private readonly string display;
    private readonly List<Process> started = [];

    public WindowTests()
    {
        NeedsLinux("Xvfb");
        server = Process.Start(
            new ProcessStartInfo(
                "Xvfb",
                ["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "480x300x24", "-fbdir", Folder("x")]
            )
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        );
        display = $":{server.StandardOutput.ReadLine()}";
    }

    [Fact]
    public void The_screen_shows_each_exported_frame_bit_for_bit()
    {
        Succeeds("patterns", "--rig", RigFile(), "--only", "1,30,36", "--out", At("frames"));
        Process play = Start("capture", "--rig", RigFile(), "--play", "--only", "1,30,36");
        foreach (string frame in Directory.GetFiles(At("frames")).Order())
        {
            Assert.StartsWith("Frame", play.StandardError.ReadLine());
            Vector3[] expected = ImageFile.Load(frame).Rgb.ToArray();
            Eventually(() => Screen().SequenceEqual(expected));
            Press("space");
        }
        Assert.Equal(0, Finish(play).Code);
    }

    [Theory]
    [InlineData("Escape", 1, "window was closed")]
    [InlineData("TERM", 130, "Stopped")]
    [InlineData("INT", 130, "Stopped")]
    [InlineData("KILL", 137, "")]
    [Trait(Speed, Slow)]
    public void A_live_shoot_that_is_stopped_during_an_exposure_resumes(string how, int code, string phrase)
    {
        // The camera photographs the screen itself, a little under white, and hangs on its third exposure.
        string camera = Write(
            "camera.sh",
            $"""
            echo >> '{At("count")}'
            [ "$(wc -l < '{At("count")}')" = 3 ] && touch '{At("hung")}' && exec sleep 20 > /dev/null 2>&1
            ffmpeg -v error -f xwd_pipe -i '{At(
                "x/Xvfb_screen0"
            )}' -vf lutrgb=val*0.9:val*0.9:val*0.9 -pix_fmt rgb24 "$1/a.png"
            """
        );
        string[] capture =
        [
            "capture",
            "--rig",
            RigFile($$""" "command": ["sh", "{{camera}}", "{folder}"], "settle": 0.05 """),
            "--sequence",
            "solid",
            "--out",
            At("shot"),
            "--resume",
        ];
        Process first = Start(capture);
        Eventually(() => File.Exists(At("hung")) || first.HasExited);
        if (how == "Escape")
            Press(how);
        else
            Outside("sh", "-c", $"kill -s {how} {first.Id}");
        Outcome stopped = Finish(first);
        Assert.Contains(phrase, stopped.Errors);
        Assert.Equal((code, 2), (stopped.Code, Shot.Open(At("shot")).Photos.Count));
        Assert.Equal(0, Finish(Start(capture)).Code);
        Assert.True(Shot.Open(At("shot")).IsComplete);
    }

    [Fact]
    public void Init_finds_the_monitor_and_a_rig_that_does_not_fit_it_is_refused()
    {
        Assert.Contains("on a 480x300 display", Finish(Start("init", "--rig", At("new/rig.json"))).Output);
        Assert.True(File.Exists(At("new/rig.schema.json")));
        Assert.Contains("exists", Finish(Start("init", "--rig", At("new/rig.json"))).Errors);
        Assert.Contains(
            "monitor 0 is 480x300",
            Finish(Start("capture", "--play", "--rig", Write("large.json", "{}"))).Errors
        );
        Assert.Contains(
            "numbered 0 to 0",
            Finish(
                Start("capture", "--play", "--rig", Write("third.json", """{ "display": { "monitor": 2 } }"""))
            ).Errors
        );
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void Doctor_passes_a_good_rig_and_says_what_is_wrong_with_a_bad_one()
    {
        Outcome good = Finish(Start("doctor", "--rig", RigFile(), "--json"));
        Assert.Superset(
            new HashSet<string> { "OpenCV", "display", "camera", "markers", "exposure", "focus", "flicker" },
            good.Json["checks"]
                .AsArray()
                .Where(c => (string)c["verdict"] == "ok")
                .Select(c => (string)c["check"])
                .ToHashSet()
        );
        Assert.Equal(0, good.Code);
        Outcome bad = Finish(Start("doctor", "--rig", RigFile(""" "command": ["false", "{folder}"] """)));
        Assert.Matches("fix +camera.*exit code 1", bad.Output);
        Assert.Equal(1, bad.Code);
    }

    public override void Dispose()
    {
        started.ForEach(process => process.Kill(entireProcessTree: true));
        Outside("sh", "-c", $"kill {server.Id}");
        server.WaitForExit();
        base.Dispose();
    }

    private static Outcome Finish(Process process)
    {
        Assert.True(process.WaitForExit(TimeSpan.FromMinutes(2)));
        return new(process.ExitCode, process.StandardOutput.ReadToEnd(), process.StandardError.ReadToEnd());
    }

    /// <summary>Through env, which undoes the ignoring of Ctrl-C that a test run in the background inherits.</summary>
    private Process Start(params string[] args)
    {
        started.Add(
            Process.Start(
                new ProcessStartInfo(
                    "env",
                    ["--default-signal=INT", "-u", "WAYLAND_DISPLAY", $"DISPLAY={display}", .. Tool, .. args]
                )
                {
                    RedirectStandardOutput = true,
                    RedirectStandardError = true,
                }
            )
        );
        return started[^1];
    }

    private void Press(string key) => Outside("env", $"DISPLAY={display}", "xdotool", "key", key);

    private IEnumerable<Vector3> Screen()
    {
        byte[] file = File.ReadAllBytes(At("x/Xvfb_screen0"));
        int start =
            BinaryPrimitives.ReadInt32BigEndian(file) + 12 * BinaryPrimitives.ReadInt32BigEndian(file.AsSpan(76));
        return file.Skip(start).Take(480 * 300 * 4).Chunk(4).Select(p => new Rgb8(p[2], p[1], p[0]).Linear);
    }
}
