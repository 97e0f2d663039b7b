using CaptureRig.Devices;
using CaptureRig.Files;
using CaptureRig.Rigs;
using CaptureRig.Shots;

namespace CaptureRig.Tests.Devices;

public class CameraTests : CameraBench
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
    public void A_watched_folders_subfolders_count_but_not_previews_nor_files_that_only_move()
    {
        File.Copy(Photos[0], Path.Combine(Folder("tethered"), "yesterday.jpg"));
        using var camera = new FolderCamera(Rig.Load(RigFile(""" "driver": "folder", "folder": "tethered" """)), _ =>
        { });
        File.Move(At("tethered/yesterday.jpg"), Path.Combine(Folder("tethered/Selects"), "yesterday.jpg"));
        File.Copy(Photos[1], Path.Combine(Folder("tethered/2026/03-14"), "new.jpg"));
        File.Copy(Photos[2], Path.Combine(Folder("tethered/2026/03-14/CaptureOne/Cache"), "new.jpg.cot"));
        camera.Expose(new(Folder("exposure"), default, null), default);
        Assert.Equal(
            File.ReadAllBytes(Photos[1]),
            File.ReadAllBytes(Assert.Single(Directory.GetFiles(At("exposure"))))
        );
    }

    [Fact]
    public void Without_a_camera_init_offers_a_watched_folder_and_never_the_simulator()
    {
        Assert.Equal("folder", Rig.Parse(RigTemplate.Write([], [], [], [])).Camera.Driver);
        Assert.Contains(
            "The camera is simulated",
            Succeeds("capture", "--rig", RigFile(), "--sequence", "solid", "--out", At("shot")).Errors
        );
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void A_webcam_is_read_through_VideoCapture()
    {
        Film.Of(Studio.Photos("gray"), At("webcam.avi"), "tmix=2", "-c:v mjpeg -q:v 1");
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

    [Fact]
    public void A_missing_native_library_is_named_in_one_sentence()
    {
        Platform.Current = Platform.Linux;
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
    }
}
