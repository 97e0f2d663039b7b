using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;

namespace CaptureRig.Mattes;

/// <summary>
/// A matte's channels (docs/formats.md) and the conversion of a row to and from them. Optional layers are
/// written only where some pixel needs them, and are arranged so that zero means "nothing more".
/// </summary>
internal sealed class MatteChannels
{
    public static readonly string[] Required = ["R", "G", "B", "A", "AR", "AG", "AB", "stmap.R", "stmap.G"];

    private const int Alpha = 3,
        Opacity = 4,
        St = 7,
        Confidence = 9;

    /// <summary>Pixels. Above what 32-bit ST coordinates round away, and far below what can be seen.</summary>
    private const float SamePlace = 0.004f;

    private static readonly string[] Shape = ["major", "minor", "angle"];

    /// <summary>
    /// Where each path's channels start. The first path's transmittance and source are the required channels.
    /// </summary>
    private readonly (int Transmittance, int Offset, int Shape, int Dispersion)[] paths;

    public MatteChannels(IReadOnlyList<bool> dispersed, bool error)
    {
        int Add(string layer, ExrType type, params string[] names)
        {
            All.AddRange(names.Select(name => new ExrChannel(layer.Length == 0 ? name : $"{layer}.{name}", type)));
            return All.Count - names.Length;
        }

        Add("", ExrType.Half, Required[..St]);
        Add("", ExrType.Float, Required[St..]);
        Add("confidence", ExrType.Half, "Y");
        paths =
        [
            .. dispersed.Select(
                (isDispersed, p) =>
                {
                    string lobe = LobeLayer(p);
                    var places = (
                        p == 0 ? -1 : Add(lobe, ExrType.Half, "R", "G", "B"),
                        p == 0 ? -1 : Add($"{lobe}_source", ExrType.Float, "dx", "dy"),
                        Add(p == 0 ? "footprint" : $"{lobe}_footprint", ExrType.Half, Shape),
                        isDispersed ? All.Count : -1
                    );
                    foreach (string colour in isDispersed ? new[] { "red", "blue" } : [])
                        Add($"{lobe}_{colour}", ExrType.Half, ["dx", "dy", .. Shape]);
                    return places;
                }
            ),
        ];
        Error = error ? Add("error", ExrType.Half, "Y") : -1;
    }

    public List<ExrChannel> All { get; } = [];

    public int Error { get; }

    public static MatteChannels For(Matte matte)
    {
        List<bool> dispersed = [false];
        foreach (MatteRow row in matte.Rows)
        {
            foreach (ref readonly ObjectPixel pixel in row.Pixels)
            {
                var lobes = row.LobesOf(pixel);
                for (int i = 0; i < lobes.Length; i++)
                {
                    while (dispersed.Count <= lobes[i].Path)
                        dispersed.Add(false);
                    dispersed[lobes[i].Path] |= i > 0 && lobes[i - 1].Path == lobes[i].Path;
                }
            }
        }
        return new(dispersed, matte.Error is not null);
    }

    public static MatteChannels In(ExrReader file) =>
        new(
            [
                .. Enumerable
                    .Range(0, Lobe.MostPaths)
                    .TakeWhile(p => p == 0 || file.Has($"{LobeLayer(p)}.R"))
                    .Select(p => file.Has($"{LobeLayer(p)}_red.dx")),
            ],
            file.Has("error.Y")
        );

    public void Spread(Matte matte, int y, float[][] to)
    {
        for (int x = 0; x < matte.Width; x++)
        {
            Vector2 st = StMap.FromPixel(new(x, y), matte.Width, matte.Height);
            to[St][x] = st.X;
            to[St + 1][x] = st.Y;
            to[Confidence][x] = 1;
        }
        matte.Error?.Samples.AsSpan(y * matte.Width, matte.Width).CopyTo(to[Error]);
        MatteRow row = matte.Rows[y];
        foreach (ref readonly ObjectPixel pixel in row.Pixels)
        {
            int x = pixel.X;
            var lobes = row.LobesOf(pixel);
            Vector3 opacity = Vector3.One - Matte.Total(lobes);
            Put(
                to,
                0,
                x,
                pixel.Foreground.X,
                pixel.Foreground.Y,
                pixel.Foreground.Z,
                Math.Clamp(opacity.Mean(), 0, 1),
                opacity.X,
                opacity.Y,
                opacity.Z
            );
            to[Confidence][x] = pixel.Confidence;
            for (int p = 0, first = 0, end = 0; first < lobes.Length; first = end)
            {
                for (p = lobes[first].Path; end < lobes.Length && lobes[end].Path == p; )
                    end++;
                var parts = lobes[first..end];
                Lobe green = Matte.Carrier(parts, p, 1)!.Value;
                Vector2 place =
                    p == 0
                        ? StMap.FromPixel(green.Source, matte.Width, matte.Height)
                        : green.Source - new Vector2(x, y);
                Put(to, p == 0 ? St : paths[p].Offset, x, place.X, place.Y);
                Put(to, paths[p].Shape, x, green.Footprint.Major, green.Footprint.Minor, green.Footprint.Angle);
                if (p > 0 && Matte.Total(parts) is var t)
                    Put(to, paths[p].Transmittance, x, t.X, t.Y, t.Z);
                for (int side = 0; side < 2 && parts.Length > 1; side++)
                {
                    var (_, source, shape, _) = Matte.Carrier(parts, p, 2 * side)!.Value;
                    Put(
                        to,
                        paths[p].Dispersion + 5 * side,
                        x,
                        source.X - green.Source.X,
                        source.Y - green.Source.Y,
                        shape.Major - green.Footprint.Major,
                        shape.Minor - green.Footprint.Minor,
                        shape.Angle - green.Footprint.Angle
                    );
                }
            }
        }
    }

    public MatteRow Gather(float[][] from, int y, int height)
    {
        var row = new MatteRow();
        int width = from[0].Length;
        Span<Lobe> lobes = stackalloc Lobe[3 * Lobe.MostPaths];
        for (int x = 0; x < width; x++)
        {
            Vector3 foreground = Three(from, 0, x);
            Vector3 main = Vector3.One - Three(from, Opacity, x);
            Vector2 self = new(x, y);
            Vector2 st = Two(from, St, x);
            Vector2 source = StMap.ToPixel(st, width, height);
            // Outside a cropped file's data window everything is zero, the map too.
            if (Vector2.Distance(source, self) < SamePlace || (st == default && from[Alpha][x] == 0))
                source = self;
            for (int p = 1; p < paths.Length; p++)
                main -= Three(from, paths[p].Transmittance, x);
            if (foreground == default && main == Vector3.One && source == self && from[paths[0].Shape][x] == 0)
                continue;
            int count = 0;
            for (int p = 0; p < paths.Length; p++)
            {
                Vector3 t = (p == 0 ? main : Three(from, paths[p].Transmittance, x)).Positive();
                Vector3 shape = Three(from, paths[p].Shape, x);
                if (t == default)
                    continue;
                Vector2 at = p == 0 ? source : self + Two(from, paths[p].Offset, x);
                int green = count++;
                for (int side = 0; side < 2 && paths[p].Dispersion >= 0; side++)
                {
                    Vector2 shift = Two(from, paths[p].Dispersion + 5 * side, x);
                    Vector3 change = Three(from, paths[p].Dispersion + 5 * side + 2, x);
                    Vector3 only = t * (side == 0 ? Vector3.UnitX : Vector3.UnitZ);
                    if ((shift == default && change == default) || only == default)
                        continue;
                    lobes[count++] = Make(only, at + shift, shape + change, p);
                    t -= only;
                }
                lobes[green] = Make(t, at, shape, p);
            }
            row.Add(x, foreground, from[Confidence][x], lobes[..count]);
        }
        return row.Trim();
    }

    private static string LobeLayer(int path) => $"lobe{path + 1}";

    private static Lobe Make(Vector3 t, Vector2 source, Vector3 shape, int path) =>
        new(
            t,
            Vector2.Clamp(source, new(-1e6f), new(1e6f)),
            Footprint.FromAngle(Math.Min(shape.X, Limits.Side), shape.Y, shape.Z),
            path
        );

    private static Vector2 Two(float[][] rows, int first, int x) => new(rows[first][x], rows[first + 1][x]);

    private static Vector3 Three(float[][] rows, int first, int x) =>
        new(rows[first][x], rows[first + 1][x], rows[first + 2][x]);

    private static void Put(float[][] rows, int first, int x, params ReadOnlySpan<float> values)
    {
        for (int i = 0; i < values.Length; i++)
            rows[first + i][x] = values[i];
    }
}
