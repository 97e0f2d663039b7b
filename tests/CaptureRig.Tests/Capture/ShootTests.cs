using CaptureRig.Capture;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Shots;
using CaptureRig.Simulation;

namespace CaptureRig.Tests.Capture;

public class ShootTests : Bench
{
    private static readonly Sequence Solid = Studio.Sequence("solid");

    [Fact]
    [Trait(Speed, Slow)]
    public void A_camera_that_lags_at_random_never_gets_a_wrong_frame_stored()
    {
        int retakes = 0;
        Cores.For(200, seed =>
        {
            var random = new Random(seed);
            List<int> shown = [];
            Shot shot = Shoot(
                $"{seed}",
                new Playback(
                    (frame, folder) =>
                    {
                        shown.Add(frame);
                        Playback.Deliver(shown[Math.Max(0, shown.Count - 1 - random.Next(6))], folder);
                    }
                )
            );
            Assert.Equal(
                Studio.Shot("solid").Photos.Select(p => (p.Frame, p.Sha256)),
                shot.Photos.Select(p => (p.Frame, p.Sha256))
            );
            Interlocked.Add(ref retakes, shot.Photos.Sum(p => p.Retakes));
            Directory.Delete(shot.Folder, recursive: true);
        });
        AtLeast(400, retakes);
    }

    [Fact]
    public void A_kill_at_any_step_of_writing_leaves_a_valid_shot_that_resumes_without_exposing_twice()
    {
        List<(string Folder, int Exposed)> kills = [];
        int exposed = 0;
        void Kill() => kills.Add((Copy(At("shot"), $"killed {kills.Count}"), exposed));
        using (var writer = ShotWriter.Create(At("shot"), Solid, "test"))
        {
            writer.Changed = Kill;
            var camera = new Playback(
                (frame, folder) =>
                {
                    File.WriteAllBytes(Path.Combine(folder, "a.jpg"), Playback.Photo(frame)[..5000]);
                    Kill();
                    Playback.Deliver(frame, folder);
                    exposed++;
                    Kill();
                }
            );
            new Shoot(writer, camera, camera, Studio.Rig.Camera).Run();
        }
        Assert.Equal(4 * Solid.Count, kills.Count);
        foreach (var (folder, finished) in kills)
        {
            Shot left = Shot.Open(folder);
            Assert.All(left.Photos, photo => left.Read(photo));
            var camera = new Playback(Playback.Deliver);
            Assert.Equal(Studio.Shot("solid").Fingerprint, Shoot(folder, camera, resume: true).Fingerprint);
            Assert.Equal(Solid.Count - finished, camera.Exposures);
        }
    }

    [Theory]
    [InlineData("nothing", "no picture appeared")]
    [InlineData("half", "cut off")]
    [InlineData("fault", "unplugged")]
    [InlineData("stuck", "earlier frame")]
    [InlineData("covered", "markers were not found")]
    [InlineData("full", "disk is full")]
    public void A_fault_is_explained_keeps_what_is_finished_and_can_be_resumed(string fault, string phrase)
    {
        Refused(
            () =>
                Shoot(
                    "shot",
                    new Playback(
                        (frame, folder) =>
                        {
                            if (frame < 2 || fault == "stuck")
                                Playback.Deliver(Math.Min(frame, 1), folder);
                            else if (fault == "half")
                                File.WriteAllBytes(Path.Combine(folder, "a.jpg"), Playback.Photo(frame)[..5000]);
                            else if (fault == "covered")
                                CaptureRig.Imaging.ImageFile.Save(
                                    Landscape.Paint(300, 200),
                                    Path.Combine(folder, "a.jpg")
                                );
                            else if (fault == "full")
                                AtomicFile.Write(Path.Combine(folder, "a.jpg"), _ =>
                                    File.WriteAllBytes("/dev/full", [1])
                                );
                            else if (fault == "fault")
                                throw new CameraFaultException("it is unplugged");
                        }
                    )
                ),
            phrase,
            "2 of 4 frames are safe",
            "--resume"
        );
        Assert.Equal(
            fault switch
            {
                "stuck" => 7,
                "half" or "covered" => 3,
                _ => 0,
            },
            Directory.Exists(At("shot/rejected")) ? Directory.GetFiles(At("shot/rejected")).Length : 0
        );
        Assert.Equal(
            Studio.Shot("solid").Fingerprint,
            Shoot("shot", new Playback(Playback.Deliver), resume: true).Fingerprint
        );
    }

    [Fact]
    public void A_second_capture_into_one_folder_is_refused()
    {
        using var first = ShotWriter.Create(At("shot"), Solid, "test");
        Assert.Contains("another capture", Fails("capture", "--rig", RigFile(), "--out", At("shot")));
        Assert.Contains("another capture", Fails("capture", "--rig", RigFile(), "--out", At("shot"), "--resume"));
    }

    [Fact]
    public void A_photograph_changed_after_the_shoot_is_named_set_aside_and_taken_again()
    {
        string photo = Path.Combine(Copy(Studio.Shot("solid").Folder, "shot"), "photos/0003-green.jpg");
        Succeeds("solve", At("shot"));
        File.AppendAllText(photo, "edited");
        Assert.Matches("0003-green.jpg has been changed", Fails("solve", At("shot")));
        Assert.Equal(
            Studio.Shot("solid").Fingerprint,
            Shoot("shot", new Playback(Playback.Deliver), resume: true).Fingerprint
        );
        Assert.EndsWith("edited", File.ReadAllText(Directory.GetFiles(At("shot/rejected")).Single()));
        File.Delete(photo);
        Assert.Contains("0003-green.jpg is missing", Fails("solve", At("shot")));
    }

    [Fact]
    public void A_shot_is_resumed_only_with_its_own_rig_and_sequence()
    {
        ShotWriter.Create(At("shot"), Solid, "test").Dispose();
        Assert.Contains(
            "\"solid\", not \"gray\"",
            Fails("capture", "--rig", RigFile(), "--sequence", "gray", "--out", At("shot"), "--resume")
        );
        Assert.Contains(
            "360x220",
            Fails("capture", "--rig", Write("other.json", "{}"), "--out", At("shot"), "--resume")
        );
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void Phase_takes_under_eight_seconds_of_a_lagging_webcams_time()
    {
        var video = new SimulatedVideo(Studio.Stage("lens", Flaws.Webcam), () => TimeSpan.FromMilliseconds(100));
        Shot shot = Shoot(
            "shot",
            video,
            new StreamCamera(video, 1, TimeSpan.FromSeconds(10)),
            Studio.Sequence("phase")
        );
        AtMost(8, video.Time.TotalSeconds);
        AtLeast(32, Studio.Truth("lens", "webcam").Score(CaptureRig.Solving.Solver.Solve(shot).Matte).Psnr);
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void A_slow_panel_is_waited_for_and_averaging_lowers_the_noise()
    {
        float Noise(int average)
        {
            var random = new Random(average);
            var video = new SimulatedVideo(Studio.Stage("empty", Flaws.Webcam), () =>
                SimulatedVideo.FrameTime * 5 * random.NextDouble()
            )
            {
                Response = TimeSpan.FromMilliseconds(45),
            };
            Shot shot = Shoot(
                $"{average}",
                video,
                new StreamCamera(video, average, TimeSpan.FromSeconds(10)),
                Studio.Sequence("triangulation")
            );
            using var red = CaptureRig.Imaging.Photograph.Load(shot.PathOf(shot.Photos[2]));
            using var green = CaptureRig.Imaging.Photograph.Load(shot.PathOf(shot.Photos[3]));
            Vector3[] Row(CaptureRig.Imaging.Photograph p) =>
                [.. Enumerable.Range(200, 150).Select(x => p.LightAt(new(x, 190), p.Nominal))];
            Vector3 settled = Row(green).Aggregate(Vector3.Add) / 150;
            // Crosstalk puts some red into green. Any of the red frame before it would add to that.
            var still = Studio.Stage("empty", Flaws.Webcam);
            using var alone = new CaptureRig.Imaging.Photograph(
                still.Record(still.Radiance(shot.Sequence.Render(3)), deep: false),
                "green"
            );
            Assert.Equal(Row(alone).Sum(c => c.X) / Row(alone).Sum(c => c.Y), settled.X / settled.Y, 0.015);
            return CaptureRig.Numerics.Statistics.Rms(Row(red).Zip(Row(red).Skip(1), (a, b) => a.X - b.X));
        }

        Assert.InRange(Noise(9) / Noise(1), 0.25, 0.45);
    }

    [Fact]
    public void A_webcam_that_ignores_manual_exposure_is_caught_by_the_patches()
    {
        var video = new SimulatedVideo(Studio.Stage("lens", Flaws.Webcam), () => default) { AutoExposure = true };
        Refused(
            () => Shoot("shot", video, new StreamCamera(video, 1, TimeSpan.FromSeconds(10)), Studio.Sequence("gray")),
            "exposure is not locked"
        );
    }

    [Theory]
    [InlineData(0.75, 0.7, 0.001, "^$")]
    [InlineData(1.6, 0.7, 0.001, "clipped")]
    [InlineData(0.08, 0.7, 0.001, "dark")]
    [InlineData(0.75, 2.3, 0.001, "out of focus")]
    [InlineData(0.75, 0.7, 0.1, "room is too bright")]
    public void Aiming_says_the_one_thing_to_change(float exposure, float blur, float black, string phrase)
    {
        var stage = Studio.Stage("lens", Flaws.Dslr with { Exposure = exposure, Blur = blur, MonitorBlack = black });
        var (frame, tag) = Aim.Target(Studio.Rig.Stage);
        stage.Show(frame);
        using var photo = stage.Glimpse(tag, null, default);
        Assert.Matches(phrase, Aim.Assess(photo, new FrameReader(Solid.Margin)).Advice ?? "");
    }

    private Shot Shoot(string name, Playback rig, bool resume = false) => Shoot(name, rig, rig, resume ? null : Solid);

    private Shot Shoot(string name, IProjector projector, ICamera camera, Sequence sequence)
    {
        using var writer = sequence is null
            ? ShotWriter.Resume(At(name), _ => { })
            : ShotWriter.Create(At(name), sequence, "test");
        return new Shoot(writer, projector, camera, Studio.Rig.Camera).Run();
    }

    /// <summary>A camera that hands over the shared shot's photographs, in whatever way a test says.</summary>
    private sealed class Playback(Action<int, string> expose) : IProjector, ICamera
    {
        public int Exposures { get; private set; }

        public static byte[] Photo(int frame) =>
            File.ReadAllBytes(Studio.Shot("solid").PathOf(Studio.Shot("solid").Photos[frame]));

        public static void Deliver(int frame, string folder) =>
            File.WriteAllBytes(Path.Combine(folder, "a.jpg"), Photo(frame));

        public void Show(Frame frame) { }

        public void Expose(ExposureRequest request, CancellationToken cancel)
        {
            Exposures++;
            expose(request.Tag.Index, request.Folder);
        }

        public void Dispose() { }
    }
}
