using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving.Enlarging;

/// <summary>A wave whose two frames are read at the camera's full resolution, to test the coarse lobes against.</summary>
/// <param name="CosineFrame">The sine's frame follows it.</param>
/// <param name="Frequency">Radians per backdrop pixel.</param>
internal readonly record struct Witness(int CosineFrame, Vector2 Frequency)
{
    /// <summary>Two directions at two scales place a source, and four fit in one vector.</summary>
    public const int Most = 4;

    /// <summary>A value for each, and zero in the lanes that are left over.</summary>
    public static Vector4 Lanes(IReadOnlyList<Witness> witnesses, Func<Witness, float> value) =>
        new([.. witnesses.Select(value), .. new float[Most]]);
}

/// <summary>
/// What is kept of a shot at full resolution while it is solved coarsely, so that no photograph is decoded again: the
/// solid frames' photographs, and the witnesses' brightness in the object's tiles.
/// </summary>
internal sealed class FinePhotographs(DevelopedShot shot, Framing framing, IReadOnlyList<Witness> witnesses)
    : IDisposable
{
    /// <summary>Steps per unit of white in a stored brightness.</summary>
    public const float Unit = Waves.WaveSamples.Unit;

    /// <summary>More photographs of solid colours would cost more memory than they remove noise.</summary>
    private const int MostSolids = 4;

    private const int StripsAtOnce = 24;

    private readonly Dictionary<int, LineWeights> solids = LineWeights.OfSolids(shot, MostSolids);
    private readonly Dictionary<int, OpenFrame> kept = [];

    /// <summary>For each witness frame, the wanted tiles' pixels, tile after tile.</summary>
    private readonly short[][] readings = new short[2 * witnesses.Count][];

    /// <summary>For each tile of the fine grid, how many wanted ones come before it.</summary>
    private int[] ranks = [];
    private bool[] wanted = [];

    public Framing Framing => framing;

    public IReadOnlyList<Witness> Witnesses => witnesses;

    public WaveHarmonics Monitor => WaveHarmonics.Of(shot.Photometry);

    public int Strips => wanted.Length / Fine.TilesAcross;

    private Grid Fine => Framing.Fine;

    /// <summary>Chooses the tiles. It must come before the witnesses are developed.</summary>
    public void AimAt(Scene scene)
    {
        wanted = new bool[Fine.TileCount];
        int step = Framing.Step;
        foreach (int pixel in scene.Mask.Pixels)
        {
            var (y, x) = Math.DivRem(pixel, scene.Grid.Width);
            for (int corner = 0; corner < 4; corner++)
                wanted[Fine.TileOf(x * step + corner % 2 * (step - 1), y * step + corner / 2 * (step - 1))] = true;
        }
        ranks = new int[wanted.Length + 1];
        for (int tile = 0; tile < wanted.Length; tile++)
            ranks[tile + 1] = ranks[tile] + (wanted[tile] ? 1 : 0);
    }

    /// <summary>Takes from a frame what will be needed of it at full resolution, if anything.</summary>
    public void Keep(DevelopedFrame frame)
    {
        if (frame.Index == Sequence.DarkIndex || solids.ContainsKey(frame.Index))
            kept[frame.Index] = frame.Photographs.Share();
        foreach (var (n, witness) in Witnesses.Index())
        {
            if (frame.Index - witness.CosineFrame is (0 or 1) and var isSine)
                readings[2 * n + isSine] = ReadWitness(frame.Photographs);
        }
    }

    /// <summary>Which tiles of a strip are wanted.</summary>
    public bool[] TilesOf(int strip) => wanted[(strip * Fine.TilesAcross)..((strip + 1) * Fine.TilesAcross)];

    /// <summary>Develops a strip's solid frames, in the tiles that are wanted.</summary>
    public void Develop(int strip, DarkFrame dark, SolidStrip into)
    {
        Grid grid = Fine.Strip(strip);
        bool[] tiles = TilesOf(strip);
        OpenFrame darkFrame = kept[Sequence.DarkIndex];
        Image? room = shot.Camera.Flaws.ConcernRoom ? darkFrame.DevelopRoom(grid, into.Room, tiles) : null;
        into.Begin(tiles);
        foreach (var (frame, weights) in solids)
            into.Add(kept[frame].Develop(grid, into.Light, tiles, room), weights);
        into.End(darkFrame.Develop(grid, into.Light, tiles, room), dark);
    }

    /// <summary>The witnesses' brightness at a pixel of a wanted tile, in steps of <see cref="Unit"/>.</summary>
    public (Vector4 Cosines, Vector4 Sines) Read(int x, int y)
    {
        int at = IndexOf(x, y);
        float Of(int frame) => frame < readings.Length ? readings[frame][at] : 0;
        return (new(Of(0), Of(2), Of(4), Of(6)), new(Of(1), Of(3), Of(5), Of(7)));
    }

    public void Dispose()
    {
        foreach (OpenFrame frame in kept.Values)
            frame.Dispose();
    }

    private int IndexOf(int x, int y) =>
        (ranks[Fine.TileOf(x, y)] * Grid.Tile + y % Grid.Tile) * Grid.Tile + x % Grid.Tile;

    /// <summary>The room's flicker is left in: it is a small share of the object's own light.</summary>
    private short[] ReadWitness(OpenFrame frame)
    {
        short[] values = LargeArray.Of<short>(ranks[^1] * Grid.Tile * Grid.Tile);
        void ReadStrips(int first, int end)
        {
            var light = new Image(Fine.Width, Grid.Tile, 3, zeroed: false);
            for (int strip = first; strip < end; strip++)
            {
                bool[] tiles = TilesOf(strip);
                frame.Develop(Fine.Strip(strip), light, tiles, room: null);
                foreach (var (y, from, to) in SolidStrip.Runs(tiles, Fine.Width))
                    Store(
                        light.Rgb.Slice(y * Fine.Width + from, to - from),
                        values,
                        IndexOf(from, strip * Grid.Tile + y)
                    );
            }
        }

        Cores.Ranges(Strips, StripsAtOnce, ReadStrips);
        return values;
    }

    private static void Store(ReadOnlySpan<Vector3> run, short[] values, int first)
    {
        for (int i = 0; i < run.Length; i++)
        {
            float steps = float.ClampNative(Noise.BrightnessOf(run[i]) * Unit, short.MinValue, short.MaxValue);
            values[first + i] = (short)float.ConvertToIntegerNative<int>(steps);
        }
    }
}
