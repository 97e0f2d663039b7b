using CaptureRig.Developing;
using CaptureRig.Solving.Enlarging;
using CaptureRig.Solving.Finding;
using CaptureRig.Solving.Waves;

namespace CaptureRig.Solving;

/// <summary>The frames that are read only once it is known where the object is, and only there.</summary>
/// <param name="Samples">By frame, its light above black at the mask's pixels.</param>
/// <param name="Detail">By frame, a witness's brightness at the camera's resolution.</param>
/// <param name="Log">What was measured of them.</param>
internal sealed record ObjectReadings(
    IReadOnlyDictionary<int, WaveSamples> Samples,
    IReadOnlyDictionary<int, short[]> Detail,
    FrameLog Log
)
{
    /// <param name="shot">Has them.</param>
    /// <param name="frames">Their indices.</param>
    /// <param name="scene">Where the object is.</param>
    /// <param name="fine">Null if the matte is no finer than the scene.</param>
    public static ObjectReadings Of(DevelopedShot shot, IReadOnlyList<int> frames, Scene scene, FineTiles? fine)
    {
        Dictionary<int, WaveSamples> samples = [];
        Dictionary<int, short[]> detail = [];
        FrameLog log = FrameLog.Empty;
        foreach (DevelopedFrame frame in shot.Read(frames, scene.Mask.Tiles))
        {
            samples[frame.Index] = WaveSamples.Take(frame.Light, scene.Solids.Black, scene.Mask.Pixels);
            log = log.With(frame);
            if (fine?.Witnesses.Any(witness => witness.Frames.Contains(frame.Index)) == true)
                detail[frame.Index] = fine.Brightness(frame.Photographs);
        }
        return new(samples, detail, log);
    }
}
