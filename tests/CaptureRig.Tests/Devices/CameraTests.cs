using CaptureRig.Capture;
using CaptureRig.Devices;
using CaptureRig.Files;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Shots;
using OpenCvSharp;

namespace CaptureRig.Tests.Devices;

public class CameraTests : Bench
{
    private static string[] Photos => [.. Directory.GetFiles(Studio.Photos("solid")).Order()];

    [Fact]
    public void A_command_gets_its_arguments_as_they_are_without_a_shell()
    {
        string script = Script(
            "camera",
            $"printf '%s' \"$1\" > '{At("argument")}'; "
                + $"cp \"$(ls '{Studio.Photos("solid")}'/* | sed -n \"$(cat '{At("frame")}')p\")\" \"$2\""
        );
        Shot shot = Shoot($$""" "command": ["{{script}}", "$(touch x); `id` 'a b'", "{folder}/IMG 1.JPG"] """);
        Assert.Equal(("$(touch x); `id` 'a b'", true), (File.ReadAllText(At("argument")), shot.IsComplete));
    }

    [Theory]
    [InlineData("sleep 600", "did not finish in 0.3 s")]
    [InlineData("echo lens cap on >&2; exit 3", "exit code 3 (lens cap on)")]
    [InlineData("true", "no picture appeared")]
    public void A_command_that_hangs_or_fails_is_explained(string body, string phrase) =>
        Refused(
            () =>
                Shoot(
                    $$""" "command": ["{{Script("camera", body)}}", "{folder}"], "timeout": {{(body.Contains("sleep") ? "0.3" : "60")}} """
                ),
            phrase,
            "--resume"
        );

    [Fact]
    public void A_command_that_cannot_work_is_explained()
    {
        Refused(() => Shoot(""" "command": ["no-such-camera", "{folder}"] """), "no-such-camera", "camera.command");
        Refused(() => Shoot(""" "command": ["true"] """), "{folder}");
    }

    [Fact]
    public void The_real_gphoto2_knows_every_flag_and_a_pair_arrives_under_a_percent_sign()
    {
        Shot shot = Shoot(
            """ "driver": "gphoto2", "iso": 100, "shutter": "1/15", "aperture": 11, "format": "RAW + Large Fine JPEG" """,
            StandIn(""),
            "100% shot"
        );
        Assert.Equal(8, shot.Photos.Count);
        string[] calls = File.ReadAllLines(At("calls"));
        string[] flags =
        [
            .. calls
                .SelectMany(call => call.Split(' '))
                .Where(word => word.StartsWith("--", StringComparison.Ordinal))
                .Distinct(),
        ];
        string help = Outside("gphoto2", "--help");
        Assert.All(flags, flag => Assert.Matches($"{flag}[ =]", help));
        Assert.Contains(calls, call => call.EndsWith("f-number=11", StringComparison.Ordinal));
        Assert.Matches(
            "^--camera Nikon DSC D750 --port usb:001,004 --keep --filename .*100%% shot.*%C "
                + "--capture-image-and-download$",
            calls[^1]
        );
    }

    [Theory]
    [InlineData("echo \"*** Error (-53: 'Could not claim the USB device') ***\" >&2; exit 1", "gio mount -s gphoto2")]
    [InlineData("echo 'ERROR: Could not capture image.' >&2; exit 0", "Could not capture")]
    [InlineData("exit 0", "no picture appeared")]
    [InlineData("sleep 600", "manual focus")]
    [InlineData("echo '*** Error: No camera found. ***' >&2; exit 1", "disappeared")]
    public void Gphoto2s_reported_failures_are_explained(string failure, string phrase) =>
        Refused(
            () =>
                Shoot(
                    $$""" "driver": "gphoto2", "timeout": {{(failure.Contains("sleep") ? 1 : 60)}} """,
                    StandIn(failure)
                ),
            phrase
        );

    [Fact]
    public void A_passing_gphoto2_failure_is_tried_again() =>
        Assert.Equal(
            1,
            Shoot(
                """ "driver": "gphoto2" """,
                StandIn(
                    $"[ -e '{At("once")}' ] || {{ touch '{At("once")}'; echo 'ERROR: Could not capture.'; exit 0; }}"
                )
            )
                .Photos[0]
                .Retakes
        );

    [Fact]
    public void The_real_gphoto2s_empty_list_is_understood() =>
        Assert.Empty(
            GPhoto2Camera
                .Detect(Script("empty", "exec gphoto2 --port ptpip: \"$@\""))
                .Where(c => !c.Port.StartsWith("usb", StringComparison.Ordinal))
                .ToList()
        );

    [Fact]
    public async Task A_watched_folder_is_read_only_once_its_file_is_whole()
    {
        File.Copy(Photos[0], Path.Combine(Folder("tethered"), "yesterday.jpg"));
        using var camera = new FolderCamera(Rig.Load(RigFile(""" "driver": "folder", "folder": "tethered" """)), _ =>
        { });
        byte[] photo = File.ReadAllBytes(Photos[1]);
        File.WriteAllBytes(At("tethered/new.jpg"), photo[..9000]);
        Write("tethered/new.xmp", "sidecar");
        Task exposure = Task.Run(() => camera.Expose(new(Folder("exposure"), default, null), default));
        await Task.Delay(1500);
        File.AppendAllBytes(At("tethered/new.jpg"), photo[9000..]);
        await exposure;
        Assert.Equal(photo, File.ReadAllBytes(Assert.Single(Directory.GetFiles(At("exposure")))));
        Assert.Equal(3, Directory.GetFiles(At("tethered")).Length);
        Refused(() => Shoot(""" "driver": "folder", "folder": "tethered", "timeout": 0.2 """), "No whole photograph");
    }

    [Fact]
    public void A_webcam_is_read_through_VideoCapture()
    {
        foreach (var (i, photo) in Directory.GetFiles(Studio.Photos("gray")).Order().Index())
            File.Copy(photo, Path.Combine(Folder("frames"), $"{i}.jpg"));
        Outside(
            "ffmpeg",
            "-v",
            "error",
            "-framerate",
            "5",
            "-i",
            At("frames/%d.jpg"),
            "-vf",
            "fps=30,tmix=2",
            "-c:v",
            "mjpeg",
            "-q:v",
            "1",
            At("webcam.avi")
        );
        AtLeast(
            30,
            Studio.Quality(
                Shoot(
                    """ "driver": "webcam", "device": "webcam.avi", "average": 3, "timeout": 120 """,
                    sequence: "gray"
                )
            )
        );
        Refused(() => Shoot(""" "driver": "webcam", "device": 63 """, name: "none"), "no webcam opens");
    }

    [Theory]
    [InlineData("V4L2", 1)]
    [InlineData("MSMF", 0)]
    [InlineData("DSHOW", 0)]
    public void Each_back_end_is_locked_its_own_way(string backend, double manual)
    {
        var driver = new Dictionary<VideoCaptureProperties, double>
        {
            [VideoCaptureProperties.Exposure] = -6,
            [VideoCaptureProperties.AutoFocus] = 1,
            [VideoCaptureProperties.AutoWB] = 1,
        };
        List<string> told = [];
        Webcam.Lock(
            backend,
            JsonField.Parse("""{ "gain": 500 }""", "rig"),
            key => driver.GetValueOrDefault(key),
            (key, value) =>
            {
                driver[key] = key == VideoCaptureProperties.Gain ? Math.Min(value, 255) : value;
                driver[VideoCaptureProperties.Exposure] *=
                    key == VideoCaptureProperties.AutoExposure && backend == "MSMF" ? 0 : 1;
                return true;
            },
            told.Add
        );
        Assert.Equal(
            [manual, -6, 0, 0],
            new[]
            {
                VideoCaptureProperties.AutoExposure,
                VideoCaptureProperties.Exposure,
                VideoCaptureProperties.AutoFocus,
                VideoCaptureProperties.AutoWB,
            }.Select(key => driver[key])
        );
        Assert.Contains("took 255", Assert.Single(told));
    }

    [Fact]
    public void A_missing_native_library_is_named_in_one_sentence() =>
        Assert.Equal(
            "The native library libgtk-3.so.0 is missing: "
                + "on Debian or Ubuntu, run \"sudo apt-get install libgtk-3-0 libdrm2 libatomic1\".",
            NativeLibraries.Explain(
                new TypeInitializationException(
                    "Cv2",
                    new DllNotFoundException(
                        "Unable to load shared library 'OpenCvSharpExtern' or one of its dependencies.\n"
                            + "/app/OpenCvSharpExtern.so: cannot open shared object file: "
                            + "No such file or directory\nlibgtk-3.so.0: cannot open shared object file: "
                            + "No such file or directory"
                    )
                )
            )
        );

    private string Script(string name, string body)
    {
        // Made by a child process: a file that this one had open for writing could be inherited by another test's
        // child, and be busy.
        Outside("install", "-m", "755", Write($"{name}.txt", $"#!/bin/sh\n{body}\n"), At(name));
        return At(name);
    }

    /// <summary>A gphoto2 with one Nikon attached, which runs <paramref name="beforeCapture"/> first.</summary>
    private string StandIn(string beforeCapture) =>
        Script(
            "gphoto2",
            $$"""
            echo "$*" >> '{{At("calls")}}'
            case "$*" in
              --auto-detect) printf 'Model                          Port\n----------------------------------------\nNikon DSC D750                 usb:001,004     \n' ;;
              *aperture=*) echo '*** Error ***'; echo 'aperture not found in configuration tree.'; exit 1 ;;
              *--capture-image-and-download)
                {{beforeCapture}}
                photo="$(ls '{{Studio.Photos("solid")}}'/* | sed -n "$(cat '{{At("frame")}}')p")"
                cp "$photo" "$(echo "$7" | sed 's/%f/DSC_1/; s/%C/JPG/; s/%%/%/g')"
                cp "$photo" "$(echo "$7" | sed 's/%f/DSC_1/; s/%C/THM/; s/%%/%/g')" ;;
            esac
            """
        );

    private Shot Shoot(string camera, string gphoto2 = null, string name = "shot", string sequence = "solid")
    {
        Rig rig = Rig.Load(RigFile(camera + ", \"settle\": 0"));
        using ICamera device = gphoto2 is null
            ? Hardware.OpenCamera(rig, _ => { })
            : new GPhoto2Camera(rig.Camera, gphoto2);
        using var writer = CaptureRig.Capture.Shoot.Open(rig, At(name), sequence, resume: true, _ => { });
        return new Shoot(
            writer,
            new Notepad(() => Write("frame", $"{writer.Shot.Missing[0] + 1}")),
            device,
            rig.Camera
        ).Run();
    }

    /// <summary>Leaves the frame's number where the stand-in cameras look.</summary>
    private sealed class Notepad(Action note) : IProjector
    {
        public void Show(Frame frame) => note();

        public void Dispose() { }
    }
}
