using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Patterns;

namespace CaptureRig.Calibration;

/// <summary>The calibration's two photographs each of black and white, on the backdrop's grid.</summary>
internal sealed class StagePictures
{
    private const float Dimmest = 1e-3f;

    public StagePictures(DevelopedShot shot)
    {
        static Vector3 Mean(Image[] pair, int x, int y) => (pair[0].Colour(x, y) + pair[1].Colour(x, y)) / 2;
        Image Picture(Func<int, int, Vector3> colour) =>
            EmptyStage.WithoutEdge(Image.FromColours(shot.Grid.Width, shot.Grid.Height, colour));
        (Blacks, FrameLog ofBlacks) = ReadAll(shot, Rgb8.Black);
        (Whites, FrameLog ofWhites) = ReadAll(shot, Rgb8.White);
        Log = ofBlacks.With(ofWhites);
        Black = Picture((x, y) => Mean(Blacks, x, y));
        Range = Picture((x, y) => Vector3.Max(Mean(Whites, x, y) - Black.Colour(x, y), new(Dimmest)));
    }

    public FrameLog Log { get; }

    public Image[] Blacks { get; }

    public Image[] Whites { get; }

    /// <summary>The mean of the two.</summary>
    public Image Black { get; }

    /// <summary>White less black.</summary>
    public Image Range { get; }

    private static (Image[] Pictures, FrameLog Log) ReadAll(DevelopedShot shot, Rgb8 colour)
    {
        int[] frames =
        [
            .. shot
                .Sequence.FramesOf<Solid>()
                .Where(solid => solid.Pattern.Colour == colour)
                .Select(solid => solid.Frame),
        ];
        DevelopedFrame[] all = [.. shot.Read(frames).Select(frame => frame with { Light = frame.Light.Clone() })];
        return ([.. all.Select(frame => frame.Light)], all.Aggregate(FrameLog.Empty, (log, frame) => log.With(frame)));
    }
}
