using CaptureRig.Capture;
using CaptureRig.Devices;
using CaptureRig.Imaging;
using CaptureRig.Rigs;
using CaptureRig.Shots;
using CaptureRig.Simulation;

namespace CaptureRig.Tests.Devices;

public class GPhoto2Tests : CameraBench
{
    private const string Driver = """ "driver": "gphoto2" """;

    private string[] Calls => File.ReadAllLines(At("calls"));

    [Fact]
    public void One_session_serves_a_shoot_and_a_pair_under_two_numbers_is_one_exposure()
    {
        foreach (var (i, photo) in Directory.GetFiles(Studio.Photos("solid")).Order().Index())
            File.WriteAllBytes(At($"{i + 1}.dng"), Tiff.Dng(ImageFile.Load(photo)));
        string settings = """ "iso": 100, "shutter": "1/15", "aperture": 11, "format": "RAW + Large Fine JPEG" """;
        Shot shot = Shoot($"{Driver}, {settings}", StandIn(), "100% shot");
        Assert.Equal(
            [".nef", ".nef", ".nef", ".nef"],
            shot.Photos.Where(photo => !photo.Spare).Select(photo => Path.GetExtension(photo.File))
        );
        Assert.Equal(4, shot.Photos.Count(photo => photo.Spare));
        Assert.Equal(
            "--camera Nikon DSC D750 --port usb:001,004 --keep --force-overwrite --shell",
            Assert.Single(Calls, call => call.Contains("--shell"))
        );
        Assert.Contains("set-config-value f-number=11", Calls);
        Assert.Equal("exit", Calls[^1]);
    }

    [Theory]
    [InlineData("Fuji Fujifilm X-T5", "/store_10000001/", 14)]
    [InlineData("Fuji Fujifilm X-T5", "/store_00020001/DCIM/100_FUJI/", 0)]
    [InlineData("Nikon DSC D750", "/", 0)]
    public void A_Fujis_buffer_is_emptied_and_no_card_loses_a_file(string model, string folder, int deletions)
    {
        Write("frame", "1");
        using (var camera = new GPhoto2Camera(Rig.Load(RigFile(Driver)).Camera, StandIn(model: model, folder: folder)))
        {
            foreach (int exposure in Enumerable.Range(0, 14))
                camera.Expose(new(Folder($"{exposure}"), default, null), default);
        }
        Assert.Single(Directory.GetFiles(At("13")));
        Assert.Equal(deletions, Calls.Count(call => call.StartsWith("delete", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_card_reader_is_no_camera() =>
        Assert.Equal([("Nikon DSC D750", "usb:001,004")], GPhoto2Camera.Detect(StandIn()));

    [Fact]
    public void Aiming_uses_the_live_view_and_not_the_shutter()
    {
        Write("frame", "1");
        using (var camera = new GPhoto2Camera(Rig.Load(RigFile(Driver)).Camera, StandIn()))
        using (Photograph view = camera.Peek(default))
            Assert.True(view.Width > 100);
        Assert.DoesNotContain("capture-image-and-download", Calls);
    }

    [Theory]
    [InlineData("echo \"*** Error (-6: 'Unsupported operation') ***\"; continue", false)]
    [InlineData("echo 'no picture' > capture_preview.jpg; continue", false)]
    [InlineData("[ -e .once ] || { touch .once; echo \"*** Error (-110: 'I/O in progress') ***\"; continue; }", true)]
    public void Only_a_camera_without_a_live_view_falls_back_on_its_shutter(string beforePreview, bool hasOne)
    {
        Write("frame", "1");
        using var camera = new GPhoto2Camera(Rig.Load(RigFile(Driver)).Camera, StandIn(beforePreview: beforePreview));
        using Photograph view = camera.Peek(default);
        Assert.Equal(hasOne, view is not null);
    }

    [Fact]
    public void A_live_view_that_keeps_failing_is_named_in_the_cameras_words()
    {
        using var camera = new GPhoto2Camera(
            Rig.Load(RigFile(Driver)).Camera,
            StandIn(beforePreview: "fail 'Liveview cannot start'; continue")
        );
        Assert.Contains(
            "Liveview cannot start",
            Assert.Throws<CameraFaultException>(() => camera.Peek(default)).Message
        );
    }

    [Fact]
    public void A_live_views_brightness_gives_no_advice_on_exposure()
    {
        var (frame, _) = Aim.Target(Studio.Rig.Stage);
        using Photograph bright = Photograph.Load(
            Studio.Stage(flaws: Flaws.Dslr with { Exposure = 1.3f }).Save(frame, At("view"))
        );
        var aim = Aim.Assess(bright, new(new(Studio.Rig.Stage)));
        Assert.Equal((Advice.Clipped, null), (aim.Advice, aim.OfLiveView().Advice));
    }

    [Fact]
    public void A_refused_setting_is_explained_by_the_name_that_the_camera_knows() =>
        Refused(() => Shoot($"{Driver}, \"aperture\": 99", StandIn()), "Choice 99 not found", "--get-config f-number");

    [Fact]
    public void The_real_shell_prompts_fails_and_downloads_as_the_stand_in_does()
    {
        NeedsLinux("gphoto2");
        File.Copy(Directory.GetFiles(Studio.Photos("solid"))[0], Path.Combine(Folder("card"), "a.jpg"));
        using var shell = new GPhoto2Shell(
            ["gphoto2", "--camera", "Directory Browse", "--port", $"disk:{At("card")}"],
            TimeSpan.FromMinutes(1)
        );
        string help = shell.Run("help", default).Output;
        Assert.All(
            ["capture-image-and-download", "wait-event-and-download", "capture-preview", "set-config-value", "exit"],
            command => Assert.Contains(command, help)
        );
        Assert.Contains("*** Error", shell.Run("capture-image-and-download", default).Output);
        Assert.Contains("*** Error (-6:", shell.Run("capture-preview", default).Output);
        Outside("sh", "-c", "grep -q 'not found in configuration tree' \"$(command -v gphoto2)\"");
        Assert.Equal(0, shell.Run("get a.jpg", default).ExitCode);
        Assert.Equal("a.jpg", Path.GetFileName(Assert.Single(shell.Downloads)));
        Outside("sh", "-c", "grep -q 'New file is in location %s%s%s on the camera' \"$(command -v gphoto2)\"");
        shell.Run("delete /a.jpg", default);
        Assert.Empty(Directory.GetFiles(At("card")));
    }

    [Theory]
    [InlineData("echo \"*** Error (-53: 'Could not claim the USB device') ***\"; continue", "gio mount -s gphoto2")]
    [InlineData("echo 'ERROR: Could not capture image.' >&2; sleep 0.1; continue", "Could not capture")]
    [InlineData("continue", "no picture appeared")]
    [InlineData("sleep 600", "manual focus")]
    [InlineData("echo '*** Error: No camera found. ***' >&2; exit 1", "disappeared")]
    [Trait(Speed, Slow)]
    public void Reported_failures_are_explained(string failure, string phrase) =>
        Refused(() => Shoot($"{Driver}, \"timeout\": {(failure == "sleep 600" ? 1 : 60)}", StandIn(failure)), phrase);

    [Fact]
    public void A_passing_failure_is_tried_again()
    {
        string once = $"[ -e '{At("once")}' ] || {{ touch '{At("once")}'; echo '*** Error (-1) ***'; continue; }}";
        Assert.Equal(1, Shoot(Driver, StandIn(once)).Photos[0].Retakes);
    }

    [Fact]
    public void The_real_empty_list_is_understood() =>
        Assert.DoesNotContain(GPhoto2Camera.Detect(Script("empty", "exec gphoto2 --port ptpip: \"$@\"")), camera =>
            !camera.Port.StartsWith("usb", StringComparison.Ordinal)
        );

    /// <summary>
    /// A gphoto2 with a card reader and one camera attached. Its shell prompts, reports an error and carries on as shell_prompt does in
    /// gphoto2/shell.c. Each file of a capture gets the next number, as in libgphoto2's camlibs/ptp2/library.c.
    /// A Fujifilm's buffer takes twelve files.
    /// </summary>
    private string StandIn(
        string beforeCapture = "",
        string beforePreview = "",
        string model = "Nikon DSC D750",
        string folder = "/"
    ) =>
        Script(
            "gphoto2",
            $$"""
            echo "$*" >> '{{At("calls")}}'
            if [ "$1" = --auto-detect ]; then
              printf '%-30s %-16s\n' Model Port ---------- '' 'Mass Storage Camera' disk:/media/card '{{model}}' usb:001,004
              exit
            fi
            number=0
            fail() { printf '*** Error ***\n%s\n' "$1" >&2; echo "*** Error (-1: 'Unspecified error') ***"; }
            held=0
            save() {
              name="$(printf 'capt%04d.%s' $number "$2")"
              echo "New file is in location {{folder}}$name on the camera"
              cp "$1" "$name"
              number=$((number + 1))
              if [ '{{folder}}' = /store_10000001/ ]; then held=$((held + 1)); fi
            }
            while printf 'gphoto2: {%s} /> ' "$PWD" && read -r line; do
              echo "$line" | tee -a '{{At("calls")}}'
              frame="$(cat '{{At("frame")}}' 2>/dev/null)"
              photo="$(ls '{{Studio.Photos("solid")}}'/* | sed -n "${frame}p")"
              case "$line" in
                exit) exit ;;
                *aperture=*) fail 'aperture not found in configuration tree.' ;;
                *f-number=99) fail 'Choice 99 not found within list of choices.' ;;
                capture-preview)
                  {{beforePreview}}
                  cp "$photo" capture_preview.jpg ;;
                "delete {{folder}}capt"*) held=$((held - 1)) ;;
                capture-image-and-download)
                  if [ $held -ge 12 ]; then fail 'PTP Device Busy'; continue; fi
                  {{beforeCapture}}
                  save "$photo" jpg
                  if [ -e '{{At("")}}'/$frame.dng ]; then save '{{At("")}}'/$frame.dng nef; fi ;;
              esac
            done
            """
        );
}
