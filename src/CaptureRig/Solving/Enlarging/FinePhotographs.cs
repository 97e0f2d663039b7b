using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving.Enlarging;

/// <summary>A shot at full resolution, in the object's tiles: the solid frames' photographs, and the witnesses' brightness.</summary>
internal sealed class FinePhotographs(
    DevelopedShot shot,
    FineTiles tiles,
    OpenFrame darkFrame,
    (OpenFrame Frame, LineWeights Weights)[] solids,
    short[][] readings
) : IDisposable
{
    /// <summary>More photographs of solid colours would cost more memory than they remove noise.</summary>
    private const int MostSolids = 4;

    public FineTiles Tiles => tiles;

    public Framing Framing => tiles.Framing;

    public IReadOnlyList<Witness> Witnesses => tiles.Witnesses;

    public WaveHarmonics Monitor => WaveHarmonics.Of(shot.Photometry);

    public static FinePhotographs Of(DevelopedShot shot, FineTiles tiles, ObjectReadings readings)
    {
        OpenFrame Open(int frame) => OpenFrame.Of(shot.Photos, frame, shot.Camera, PhotoSize.Whole);
        return new(
            shot,
            tiles,
            Open(Sequence.DarkIndex),
            [.. LineWeights.OfSolids(shot, MostSolids).Select(solid => (Open(solid.Key), solid.Value))],
            [.. tiles.Witnesses.SelectMany(witness => witness.Frames).Select(frame => readings.Detail[frame])]
        );
    }

    /// <summary>Develops a strip's solid frames, in the tiles that are wanted.</summary>
    public void Develop(int strip, DarkFrame dark, SolidStrip into)
    {
        Grid grid = Framing.Fine.Strip(strip);
        bool[] wanted = tiles.Of(strip);
        Image? room = shot.Camera.Flaws.ConcernRoom ? darkFrame.DevelopRoom(grid, into.Room, wanted) : null;
        into.Begin(wanted);
        foreach (var (frame, weights) in solids)
            into.Add(frame.Develop(grid, into.Light, wanted, room), weights);
        into.End(darkFrame.Develop(grid, into.Light, wanted, room), dark);
    }

    /// <summary>The witnesses' brightness at a pixel of a wanted tile, in steps of <see cref="FineTiles.Unit"/>.</summary>
    public (Vector4 Cosines, Vector4 Sines) Read(int x, int y)
    {
        int at = tiles.IndexOf(x, y);
        float Of(int frame) => frame < readings.Length ? readings[frame][at] : 0;
        return (new(Of(0), Of(2), Of(4), Of(6)), new(Of(1), Of(3), Of(5), Of(7)));
    }

    public void Dispose()
    {
        darkFrame.Dispose();
        foreach (var (frame, _) in solids)
            frame.Dispose();
    }
}
