using System.Runtime.CompilerServices;
using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Registration;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving.Enlarging;

/// <summary>The tiles of the fine grid that the object touches. Nothing else is read at the camera's resolution.</summary>
/// <param name="Framing">The grids.</param>
/// <param name="Witnesses">The waves that are read there.</param>
/// <param name="Wanted">For each tile, whether it is one.</param>
/// <param name="Ranks">For each tile, and for the end, how many wanted ones come before it.</param>
internal sealed record FineTiles(Framing Framing, IReadOnlyList<Witness> Witnesses, bool[] Wanted, int[] Ranks)
{
    /// <summary>Steps per unit of white in a stored brightness.</summary>
    public const float Unit = Waves.WaveSamples.Unit;

    private const int StripsAtOnce = 8;

    private readonly int across = Framing.Fine.TilesAcross;

    public int Strips => Wanted.Length / across;

    public static FineTiles Around(Scene scene, Framing framing, IReadOnlyList<Witness> witnesses)
    {
        Grid fine = framing.Fine;
        bool[] wanted = new bool[fine.TileCount];
        int step = framing.Step;
        foreach (int pixel in scene.Mask.Pixels)
        {
            var (y, x) = Math.DivRem(pixel, scene.Grid.Width);
            for (int corner = 0; corner < 4; corner++)
                wanted[fine.TileOf(x * step + corner % 2 * (step - 1), y * step + corner / 2 * (step - 1))] = true;
        }
        int[] ranks = new int[wanted.Length + 1];
        for (int tile = 0; tile < wanted.Length; tile++)
            ranks[tile + 1] = ranks[tile] + (wanted[tile] ? 1 : 0);
        return new(framing, witnesses, wanted, ranks);
    }

    /// <summary>Which tiles of a strip are wanted.</summary>
    public bool[] Of(int strip) => Wanted[(strip * across)..((strip + 1) * across)];

    /// <summary>Where a pixel of a wanted tile is in a <see cref="Brightness"/>.</summary>
    public int IndexOf(int x, int y) =>
        (Ranks[y / Grid.Tile * across + x / Grid.Tile] * Grid.Tile + y % Grid.Tile) * Grid.Tile + x % Grid.Tile;

    /// <summary>A frame's, tile after tile. The room's flicker is left in: it is a small share of the object's own light.</summary>
    public short[] Brightness(OpenFrame frame)
    {
        Grid fine = Framing.Fine;
        short[] values = LargeArray.Of<short>(Ranks[^1] * Grid.Tile * Grid.Tile);
        using var lights = new ThreadLocal<Image>(() => new(fine.Width, Grid.Tile, 3, zeroed: false));
        void ReadStrips(int first, int end)
        {
            Image light = lights.Value!;
            for (int strip = first; strip < end; strip++)
            {
                bool[] tiles = Of(strip);
                frame.Develop(fine.Strip(strip), light, tiles, room: null);
                foreach (var (y, from, to) in SolidStrip.Runs(tiles, fine.Width))
                    Store(
                        light.Rgb.Slice(y * fine.Width + from, to - from),
                        values,
                        IndexOf(from, strip * Grid.Tile + y)
                    );
            }
        }

        Cores.Ranges(Strips, StripsAtOnce, ReadStrips);
        return values;
    }

    [MethodImpl(Kernel.Hot)]
    private static void Store(ReadOnlySpan<Vector3> run, short[] values, int first)
    {
        for (int i = 0; i < run.Length; i++)
        {
            float steps = float.ClampNative(Noise.BrightnessOf(run[i]) * Unit, short.MinValue, short.MaxValue);
            values[first + i] = (short)float.ConvertToIntegerNative<int>(steps);
        }
    }
}
