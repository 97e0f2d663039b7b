using CaptureRig.Capture;
using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Simulation;
using OpenCvSharp;

namespace CaptureRig.Tests.Support;

/// <summary>The small stage with people around it, who spoil some photographs.</summary>
/// <param name="scene">As <see cref="Studio.Stage"/> takes it.</param>
/// <param name="mishapIn">Given a frame's number, from 1: "hand", "shake", "shadow", "notice", "pointer", or null.</param>
internal sealed class Set(string scene, Func<int, string> mishapIn) : IProjector, ICamera
{
    private readonly SimulatedRig stage = Studio.Stage(scene);
    private Frame shown;

    public void Show(Frame frame) => shown = frame;

    public void Expose(ExposureRequest request, CancellationToken cancel) =>
        Photograph(shown, request.Tag.Index + 1, request.Folder);

    public string Card(Sequence sequence, string folder)
    {
        for (int index = 0; index < sequence.Count; index++)
            Photograph(sequence.Render(index), index + 1, folder);
        return folder;
    }

    public void Photograph(Frame frame, int number, string folder)
    {
        string mishap = mishapIn(number);
        using Mat codes = stage.Record(InRoom(mishap, stage.Radiance(OnScreen(mishap, frame))), deep: false);
        File.WriteAllBytes(Path.Combine(folder, $"IMG_{number:D4}.jpg"), codes.ImEncode(".jpg"));
    }

    public void Dispose() { }

    private static Frame OnScreen(string mishap, Frame frame) =>
        mishap switch
        {
            "notice" => Painted(frame, Rgb8.Grey(50), (x, y) => x is > 70 and < 130 && y is > 50 and < 75),
            "pointer" => Painted(frame, Rgb8.Grey(128), (x, y) => y is > 55 and < 72 && x > 90 && x - 90 < y - 55),
            _ => frame,
        };

    private static Frame Painted(Frame frame, Rgb8 colour, Func<int, int, bool> isCovered) =>
        new(
            frame.Width,
            frame.Height,
            [.. frame.Pixels.Select((own, i) => isCovered(i % frame.Width, i / frame.Width) ? colour : own)]
        );

    private Image InRoom(string mishap, Image light)
    {
        Image Each(Func<int, int, Vector3> colour) => Image.FromColours(light.Width, light.Height, colour);
        bool IsHand(int x, int y) => Vector2.Distance(new(x, y), new(0.55f * light.Width, 0.5f * light.Height)) < 70;
        if (mishap == "shadow")
        {
            Image lamps = stage.Radiance(Painted(Studio.Sequence("solid").Render(0), Rgb8.Black, (_, _) => true));
            return Each((x, y) => light.Colour(x, y) - 0.6f * lamps.Colour(x, y));
        }
        return mishap switch
        {
            "hand" => Each((x, y) => IsHand(x, y) ? new(0.24f, 0.1f, 0.06f) : light.Colour(x, y)),
            "shake" => light.Blur(2),
            _ => light,
        };
    }
}
