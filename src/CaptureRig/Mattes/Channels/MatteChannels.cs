using System.Runtime.CompilerServices;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats.Exr;
using CaptureRig.Numerics;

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

    private const int Absent = -1;

    /// <summary>
    /// A dispersed path has red's channels and then blue's: a shift in two, and a change of shape in three.
    /// </summary>
    private const int Sides = 2;
    private const int ShiftChannels = 2;
    private const int ChannelsPerSide = ShiftChannels + 3;

    /// <summary>Pixels. Above what 32-bit ST coordinates round away, and far below what can be seen.</summary>
    private const float SamePlace = 0.004f;

    private static readonly string[] Shape = ["major", "minor", "angle"];

    /// <summary>
    /// Where each path's channels start. The first path's transmittance and source are the required channels.
    /// </summary>
    private readonly PathChannels[] paths;

    /// <summary>Where the stand's layer starts: its light, and then its opacity.</summary>
    private readonly int stand = Absent;

    private readonly int kind = Absent;
    private readonly int error = Absent;

    /// <summary>Whether values are written at their <see cref="StoredPrecision"/>.</summary>
    private readonly bool rounds;

    public MatteChannels(
        IReadOnlyList<bool> dispersed,
        bool hasError,
        bool hasStand,
        bool hasKinds,
        bool rounds = false
    )
    {
        this.rounds = rounds;
        Add("", StoredPrecision.Light, Required[..Alpha]);
        Add("", StoredPrecision.Opacity, Required[Alpha..St]);
        All.AddRange(Required[St..].Select(name => new ExrChannel(name, ExrType.Float)));
        Add("confidence", StoredPrecision.Confidence, "Y");
        paths = [.. dispersed.Select((isDispersed, path) => AddPath(path, isDispersed))];
        if (hasError)
            error = Add("error", StoredPrecision.Error, "Y");
        if (hasStand)
            stand = Add("stand", precision: null, "R", "G", "B", "AR", "AG", "AB");
        if (hasKinds)
            kind = Add("kind", precision: null, "Y");
    }

    public List<ExrChannel> All { get; } = [];

    public bool HasError => error != Absent;

    public bool HasStand => stand != Absent;

    public bool HasKinds => kind != Absent;

    public static MatteChannels For(Matte matte)
    {
        bool[] used = new bool[Lobe.MostPaths];
        bool[] dispersed = new bool[Lobe.MostPaths];
        void Look(MatteRow row)
        {
            foreach (ref readonly ObjectPixel pixel in row.Pixels)
            {
                var lobes = row.LobesOf(pixel);
                for (int i = 1; i < lobes.Length; i++)
                {
                    bool[] found = lobes[i - 1].Path == lobes[i].Path ? dispersed : used;
                    if (!found[lobes[i].Path])
                        found[lobes[i].Path] = true;
                }
            }
        }

        Cores.Rows(matte.Height, y => Look(matte.Rows[y]));
        int paths = Math.Max(0, Array.LastIndexOf(used, true)) + 1;
        return new(
            dispersed[..paths],
            matte.HasError,
            matte.Rows.Any(StandLayer.IsIn),
            matte.Rows.Any(row => row.Pixels is [{ Kind: not PixelKind.Clear, IsKindDerived: false }, ..]),
            matte.IsUnrounded
        );
    }

    public static MatteChannels In(ExrReader file) =>
        new(
            [
                .. Enumerable
                    .Range(0, Lobe.MostPaths)
                    .TakeWhile(p => p == 0 || file.Has($"{LobeLayer(p)}.R"))
                    .Select(p => file.Has($"{LobeLayer(p)}_red.dx")),
            ],
            file.Has("error.Y"),
            file.Has("stand.AR"),
            file.Has("kind.Y")
        );

    public void Spread(Matte matte, int y, ExrWindow window, float[][] to)
    {
        Span<float> across = to[St];
        for (int x = window.Left; x < window.Left + window.Width; x++)
            across[x] = StMap.FromPixel(new(x, y), matte.Width, matte.Height).X;
        to[St + 1].AsSpan(window.Left, window.Width).Fill(StMap.FromPixel(new(0, y), matte.Width, matte.Height).Y);
        to[Confidence].AsSpan(window.Left, window.Width).Fill(1);
        MatteRow row = matte.Rows[y];
        foreach (ref readonly ObjectPixel pixel in row.Pixels)
        {
            if (pixel.OnStand)
                SpreadStand(pixel, row.LobesOf(pixel), to);
            else if (pixel.Seam.Exists)
                SpreadAtOutline(matte, pixel, y, row.LobesOf(pixel), to);
            else
                Spread(matte, pixel, y, row.LobesOf(pixel), to);
        }
    }

    /// <summary>Fills an empty row from the columns that the file has data for.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Gather(float[][] from, int y, StFrame frame, Range columns, PixelKinds unstated, MatteRow row)
    {
        Span<Lobe> lobes = stackalloc Lobe[Lobe.MostInPixel];
        for (int x = columns.Start.Value; x < columns.End.Value; x++)
        {
            Vector3 foreground = Three(from, 0, x);
            Vector3 main = Vector3.One - Three(from, Opacity, x);
            for (int path = 1; path < paths.Length; path++)
                main -= Three(from, paths[path].Transmittance, x);
            Vector2 self = new(x, y);
            Vector2 source = MainSource(from, x, y, frame);
            bool isClear =
                foreground == default && main == Vector3.One && source == self && from[paths[0].Shape][x] == 0;
            if (isClear && HasStand)
                row.AddOnStand(x, y, Three(from, stand, x), Three(from, stand + 3, x));
            if (isClear)
                continue;
            int count = GatherPath(from, x, path: 0, main.Positive(), source, lobes);
            for (int path = 1; path < paths.Length; path++)
            {
                Vector3 through = Three(from, paths[path].Transmittance, x).Positive();
                count += GatherPath(from, x, path, through, self + Two(from, paths[path].Offset, x), lobes[count..]);
            }
            PixelKind stated =
                HasKinds && from[kind][x] is >= 1 and <= (float)PixelKind.Clipped ? (PixelKind)from[kind][x] : default;
            var pixel = new ObjectPixel(
                x,
                foreground,
                from[Confidence][x],
                0,
                0,
                Kind: stated,
                Error: HasError ? (Half)from[error][x] : default
            );
            if (stated == default)
                pixel = pixel with { Kind = unstated.Of(foreground, lobes[..count]), IsKindDerived = true };
            if (HasStand && count > 0)
                Seam.Join(row, pixel, lobes[..count], Three(from, stand, x), Three(from, stand + 3, x));
            else
                row.Add(pixel, lobes[..count]);
        }
    }

    /// <returns>The index of the first.</returns>
    private int Add(string layer, ExrPrecision? precision, params string[] names)
    {
        // An offset that has not been rounded needs all its digits.
        ExrType type = !rounds && precision == StoredPrecision.Offset ? ExrType.Float : ExrType.Half;
        All.AddRange(
            names.Select(name => new ExrChannel(layer.Length == 0 ? name : $"{layer}.{name}", type)
            {
                Precision = rounds ? precision : null,
            })
        );
        return All.Count - names.Length;
    }

    private PathChannels AddPath(int path, bool isDispersed)
    {
        string lobe = LobeLayer(path);
        int transmittance = path == 0 ? Absent : Add(lobe, StoredPrecision.Light, "R", "G", "B");
        int offset = path == 0 ? Absent : Add($"{lobe}_source", StoredPrecision.Offset, "dx", "dy");
        int shape = Add(path == 0 ? "footprint" : $"{lobe}_footprint", StoredPrecision.Footprint, Shape);
        if (!isDispersed)
            return new(transmittance, offset, shape, Dispersion: Absent);
        int red = Add($"{lobe}_red", precision: null, ["dx", "dy", .. Shape]);
        Add($"{lobe}_blue", precision: null, ["dx", "dy", .. Shape]);
        return new(transmittance, offset, shape, Dispersion: red);
    }

    private void SpreadStand(in ObjectPixel pixel, ReadOnlySpan<Lobe> lobes, float[][] to)
    {
        Put(to, stand, pixel.X, pixel.Foreground);
        Put(to, stand + 3, pixel.X, Vector3.One - Matte.Total(lobes));
    }

    private void SpreadAtOutline(Matte matte, in ObjectPixel pixel, int y, ReadOnlySpan<Lobe> lobes, float[][] to)
    {
        var (bare, bareLobes, light, opacity) = Seam.Part(pixel, lobes);
        Spread(matte, bare, y, bareLobes, to);
        Put(to, stand, pixel.X, light);
        Put(to, stand + 3, pixel.X, opacity);
    }

    private void Spread(Matte matte, in ObjectPixel pixel, int y, ReadOnlySpan<Lobe> lobes, float[][] to)
    {
        int x = pixel.X;
        Vector3 opacity = Vector3.One - Matte.Total(lobes);
        Put(to, 0, x, pixel.Foreground);
        Put(to, Opacity, x, opacity);
        to[Alpha][x] = Math.Clamp(opacity.Mean(), 0, 1);
        to[Confidence][x] = pixel.Confidence;
        if (HasKinds)
            to[kind][x] = (float)pixel.Kind;
        if (HasError)
            to[error][x] = (float)pixel.Error;
        while (!lobes.IsEmpty)
        {
            int count = 1;
            while (count < lobes.Length && lobes[count].Path == lobes[0].Path)
                count++;
            SpreadPath(matte, x, y, lobes[..count], to);
            lobes = lobes[count..];
        }
    }

    /// <summary>Green stands for the path. Red and blue are stored as how they differ from it.</summary>
    private void SpreadPath(Matte matte, int x, int y, ReadOnlySpan<Lobe> parts, float[][] to)
    {
        int path = parts[0].Path;
        Lobe green = Matte.Carrier(parts, path, 1)!.Value;
        Put(to, paths[path].Shape, x, ShapeOf(green));
        if (path == 0)
        {
            Vector2 st = StMap.FromPixel(green.Source, matte.Width, matte.Height);
            Put(to, St, x, rounds && green.Source != new Vector2(x, y) ? StoredPrecision.OfSource(st) : st);
        }
        else
        {
            Put(to, paths[path].Offset, x, green.Source - new Vector2(x, y));
            Put(to, paths[path].Transmittance, x, Matte.Total(parts));
        }
        for (int side = 0; side < Sides && parts.Length > 1; side++)
        {
            Lobe colour = Matte.Carrier(parts, path, 2 * side)!.Value;
            int first = paths[path].Dispersion + ChannelsPerSide * side;
            Put(to, first, x, colour.Source - green.Source);
            Put(to, first + ShiftChannels, x, ShapeOf(colour) - ShapeOf(green));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector2 MainSource(float[][] from, int x, int y, StFrame frame)
    {
        Vector2 self = new(x, y);
        Vector2 st = Two(from, St, x);
        Vector2 source = frame.ToPixel(st);
        // Outside a cropped file's data window everything is zero, the map too.
        bool isCropped = st == default && from[Alpha][x] == 0;
        return isCropped || Vector2.Distance(source, self) < SamePlace ? self : source;
    }

    /// <returns>How many lobes the path has.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int GatherPath(float[][] from, int x, int path, Vector3 through, Vector2 source, Span<Lobe> lobes)
    {
        if (through == default)
            return 0;
        Vector3 shape = Three(from, paths[path].Shape, x);
        int count = 1;
        for (int side = 0; side < Sides && paths[path].Dispersion != Absent; side++)
        {
            int first = paths[path].Dispersion + ChannelsPerSide * side;
            Vector2 shift = Two(from, first, x);
            Vector3 change = Three(from, first + ShiftChannels, x);
            Vector3 only = through * (side == 0 ? Vector3.UnitX : Vector3.UnitZ);
            if ((shift == default && change == default) || only == default)
                continue;
            lobes[count++] = Make(only, source + shift, shape + change, path);
            through -= only;
        }
        lobes[0] = Make(through, source, shape, path);
        return count;
    }

    private static Vector3 ShapeOf(in Lobe lobe) =>
        new(lobe.Footprint.Major, lobe.Footprint.Minor, lobe.Footprint.Angle);

    private static string LobeLayer(int path) => $"lobe{path + 1}";

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lobe Make(Vector3 t, Vector2 source, Vector3 shape, int path) =>
        new(
            t,
            Vector2.Clamp(source, new(-1e6f), new(1e6f)),
            Footprint.FromAngle(Math.Min(shape.X, Limits.Side), shape.Y, shape.Z),
            path
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector2 Two(float[][] rows, int first, int x) => new(rows[first][x], rows[first + 1][x]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector3 Three(float[][] rows, int first, int x) =>
        new(rows[first][x], rows[first + 1][x], rows[first + 2][x]);

    private static void Put(float[][] rows, int first, int x, Vector2 values)
    {
        rows[first][x] = values.X;
        rows[first + 1][x] = values.Y;
    }

    private static void Put(float[][] rows, int first, int x, Vector3 values)
    {
        Put(rows, first, x, values.AsVector2());
        rows[first + 2][x] = values.Z;
    }

    private readonly record struct PathChannels(int Transmittance, int Offset, int Shape, int Dispersion);
}
