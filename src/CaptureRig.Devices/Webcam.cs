using System.Diagnostics;
using System.Globalization;
using CaptureRig.Capture;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Importing;
using CaptureRig.Rigs;
using OpenCvSharp;

namespace CaptureRig.Devices;

internal sealed class WebcamDriver : ICameraDriver
{
    public string Name => "webcam";

    public string Example => "\"device\": 0, \"average\": 4";

    public ICamera Open(CameraRequest request) => Webcam.Open(request.Rig, request.Tell);
}

/// <summary>
/// A webcam or capture card through OpenCV. A thread drains it all the time, so that no frame waits in a driver's
/// buffer.
/// </summary>
internal sealed class Webcam : IVideoFeed
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly object gate = new();
    private readonly Thread drain;
    private readonly string name;
    private readonly TimeSpan timeout;
    private Mat? newest;
    private volatile bool ended;

    private Webcam(VideoCapture video, string name, bool isFile, Action? unlock, TimeSpan timeout)
    {
        this.name = name;
        this.timeout = timeout;
        (drain = new(() => Drain(video, isFile, unlock)) { IsBackground = true, Name = "webcam" }).Start();
    }

    public TimeSpan Time => clock.Elapsed;

    /// <summary>The video devices that Linux lists. Other systems have no list without opening each.</summary>
    public static List<string> Detect() =>
        Platform.Current == Platform.Linux
            ? [.. Directory.GetFiles("/dev", "video*").Order(StringComparer.Ordinal)]
            : [];

    public static StreamCamera Open(Rig rig, Action<string> tell)
    {
        JsonField json = rig.Camera.Json;
        int average = json["average"].Int(1, 256, 4);
        string device = json["device"].Text("0");
        bool numbered = int.TryParse(device, CultureInfo.InvariantCulture, out int index);
        bool isFile = !numbered && !device.StartsWith("/dev/", StringComparison.Ordinal);
        if (!isFile && Platform.Current.WebcamBackEnds.Count == 0)
            throw Platform.Current.NotPorted("The camera \"webcam\"");
        Cv2.SetLogLevel(LogLevel.SILENT);
        VideoCapture video =
            isFile ? VideoFrames.Open(Path.GetFullPath(device, rig.Folder))
            : numbered ? Numbered(index)
            : new(device, VideoCaptureAPIs.V4L2);
        try
        {
            if (!video.IsOpened())
                throw json["device"]
                    .Fault(
                        $"is {device}, and no webcam opens there. "
                            + "Plug it in, close other programs that use it, and see \"doctor\" for the devices"
                    );
            Action? unlock = isFile
                ? null
                : new WebcamLock(video.GetBackendName(), video.Get, video.Set, tell).Apply(json);
            return new(
                new Webcam(video, $"webcam {device}", isFile, unlock, rig.Camera.Timeout),
                average,
                rig.Camera.Timeout
            );
        }
        catch
        {
            video.Dispose();
            throw;
        }
    }

    private static VideoCapture Numbered(int index)
    {
        var video = new VideoCapture();
        foreach (string backEnd in Platform.Current.WebcamBackEnds.TakeWhile(_ => !video.IsOpened()))
            video.Open(index, Enum.Parse<VideoCaptureAPIs>(backEnd));
        return video;
    }

    public Photograph Next(CancellationToken cancel)
    {
        lock (gate)
        {
            for (TimeSpan deadline = Time + timeout; newest is null; Monitor.Wait(gate, 50))
            {
                cancel.ThrowIfCancellationRequested();
                if (ended || Time > deadline)
                    throw new CaptureRigException(
                        $"The {name} has stopped sending pictures. "
                            + "Check its cable, and that no other program has taken it."
                    );
            }
            Mat frame = newest;
            newest = null;
            return new(frame, $"The {name}");
        }
    }

    public void Dispose()
    {
        ended = true;
        // A hung driver may never return, and must not hang the tool with it.
        drain.Join(TimeSpan.FromSeconds(2));
        lock (gate)
        {
            newest?.Dispose();
            newest = null;
        }
    }

    private void Drain(VideoCapture video, bool isFile, Action? unlock)
    {
        using (video)
        {
            for (bool rewound = false; !ended; )
            {
                var frame = new Mat();
                if (video.Read(frame) && !frame.Empty())
                {
                    rewound = false;
                    lock (gate)
                    {
                        // A file has no clock of its own, so it waits for its reader.
                        while (isFile && newest is not null && !ended)
                            Monitor.Wait(gate, 50);
                        newest?.Dispose();
                        newest = frame;
                        Monitor.PulseAll(gate);
                    }
                    continue;
                }
                frame.Dispose();
                if (rewound || !(rewound = isFile && video.Set(VideoCaptureProperties.PosFrames, 0)))
                    ended = true;
            }
            unlock?.Invoke();
        }
    }
}
