using CaptureRig.Devices;
using CaptureRig.Files;
using CaptureRig.Imaging.Formats;
using CaptureRig.Rigs;

namespace CaptureRig.Tests.Devices;

/// <summary>Each system's values, on whichever system this runs.</summary>
public sealed class PlatformTests : Bench
{
    public override void Dispose()
    {
        Platform.Current = null;
        base.Dispose();
    }

    private static Platform Named(string name) =>
        new[] { Platform.Linux, Platform.Windows, Platform.MacOS }.Single(platform => platform.Name == name);

    /// <summary>From Linux's errno-base.h and errno.h, winerror.h, and xnu's errno.h.</summary>
    [Theory]
    [InlineData("Linux", 28, 122, 11, 35)]
    [InlineData("macOS", 28, 69, 35, 11)]
    [InlineData("Windows", unchecked((int)0x80070070), unchecked((int)0x80070027), unchecked((int)0x80070020), 28)]
    public void Error_numbers_are_the_systems_own(string name, int full, int overQuota, int locked, int other)
    {
        Platform.Current = Named(name);
        var errors = new[] { full, overQuota, locked, other }.Select(number => new IOException(
            "Its own words",
            number
        ));
        Assert.Equal(
            [true, true, false, false],
            errors.Select(error => AtomicFile.Failure("a", error).Message.Contains("disk is full"))
        );
        Assert.Equal([false, false, true, false], errors.Select(Platform.Current.IsLocked));
    }

    [Theory]
    [InlineData("Linux", "apt-get install libraw-bin", "libheif-plugin-libde265")]
    [InlineData("macOS", "brew install libraw", "brew install libheif")]
    [InlineData("Windows", "dcraw_emu.exe", "heif-convert.exe")]
    public void Install_hints_are_the_systems_own(string name, string raw, string heic)
    {
        Platform.Current = Named(name);
        Assert.Contains(raw, RawDeveloper.HowToInstall);
        Assert.Contains(heic, Vips.HowToInstallHeic);
        string[] others =
        [
            GPhoto2Camera.HowToInstall,
            OpenImageIO.HowToInstall,
            CaptureRig.Imaging.Video.Ffmpeg.HowToInstall,
        ];
        Assert.All(others, hint => Assert.Equal(name == "Linux", hint.Contains("apt-get")));
    }

    [Fact]
    public void Every_webcam_back_end_is_one_of_OpenCVs() =>
        Assert.Equal(
            [OpenCvSharp.VideoCaptureAPIs.V4L2, OpenCvSharp.VideoCaptureAPIs.DSHOW, OpenCvSharp.VideoCaptureAPIs.MSMF],
            Platform
                .Linux.WebcamBackEnds.Concat(Platform.Windows.WebcamBackEnds)
                .Select(Enum.Parse<OpenCvSharp.VideoCaptureAPIs>)
        );

    [Fact]
    public void On_a_Mac_what_is_not_ported_says_so_and_names_the_way_in()
    {
        Platform.Current = Platform.MacOS;
        Assert.Contains("tethered", Succeeds("init", "--rig", At("rig.json")).Output);
        Assert.Matches(
            "not been ported to macOS.*console",
            Fails("capture", "--rig", At("rig.json"), "--out", At("shot"))
        );
        Assert.Contains("folder opens", Succeeds("doctor", "--rig", At("rig.json")).Output);
        Refused(
            () => Hardware.OpenCamera(Rig.Load(RigFile("\"driver\": \"webcam\"")), _ => { }),
            "not been ported",
            "console"
        );
        Assert.Empty(Edid.All());
    }

    [Fact]
    public void A_screen_that_the_system_rescales_is_named()
    {
        Edid[] known = [new("WIDE 27", 3840, 2160, Gamut.P3)];
        Assert.Null(Edid.Rescaling(new(0, "WIDE 27", 3840, 2160), known));
        Assert.Matches("5120x2880.*3840x2160", Edid.Rescaling(new(0, "WIDE 27", 5120, 2880), known));
    }

    [Fact]
    public void A_wide_monitor_whose_colour_Windows_manages_shows_sRGB()
    {
        string text = RigTemplate.Write(
            [new(0, "WIDE 27", 1920, 1080)],
            [new("WIDE 27", 1920, 1080, Gamut.P3)],
            [],
            [],
            isColourManaged: true
        );
        Assert.Equal(Gamut.Srgb, Rig.Parse(text).Gamut);
    }

    [Theory]
    [InlineData("osx-arm64", "OpenCvSharp4.runtime.osx.arm64")]
    [InlineData("win-x64", "OpenCvSharp4.runtime.win")]
    [Trait(Speed, Slow)]
    public void A_runtime_gets_its_own_native_packages_alone(string runtime, string openCv)
    {
        string project = Path.Combine(Repository, "src/CaptureRig/CaptureRig.csproj");
        string items = Outside(
            "dotnet",
            "msbuild",
            project,
            $"-p:RuntimeIdentifier={runtime}",
            "-getItem:PackageReference"
        );
        Assert.All([$"NetVips.Native.{runtime}", openCv], package => Assert.Contains(package, items));
        Assert.DoesNotContain("linux-x64", items);
    }
}
