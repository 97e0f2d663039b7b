using CaptureRig.Files;
using CaptureRig.Imaging.Formats.Exr;
using CaptureRig.Rigs;

namespace CaptureRig.Mattes;

/// <summary>The side screens' channels in a matte's file (docs/formats.md), which follow the matte's own.</summary>
internal static class SideChannels
{
    /// <summary>The header's attribute that lists the screens.</summary>
    public const string Key = "capturerig:sides";

    /// <summary>A lobe's channels: its transmittance, its source and its footprint.</summary>
    private const int PerLobe = 8,
        Source = 3,
        Shape = 5;

    public static List<SideScreen> ScreensIn(ExrHeader header, string path) =>
        header.Texts.TryGetValue(Key, out string? json) ? SideScreen.ReadAll(JsonField.Parse(json, path)["sides"]) : [];

    public static string Describe(IEnumerable<SideLayer> sides) =>
        new System.Text.Json.Nodes.JsonObject
        {
            ["sides"] = SideScreen.ToJson(sides.Select(side => side.Screen)),
        }.ToJsonString();

    public static IEnumerable<ExrChannel> Of(SideScreen screen) =>
        Enumerable
            .Range(1, SideLayer.MostLobes)
            .Select(n => n == 1 ? $"side_{screen.Name}" : $"side_{screen.Name}_lobe{n}")
            .SelectMany(layer =>
                "RGB"
                    .Select(colour => new ExrChannel($"{layer}.{colour}", ExrType.Half))
                    .Concat("RG".Select(axis => new ExrChannel($"{layer}_stmap.{axis}", ExrType.Float)))
                    .Concat(
                        "major minor angle"
                            .Split(' ')
                            .Select(part => new ExrChannel($"{layer}_footprint.{part}", ExrType.Half))
                    )
            );

    /// <param name="sides">In the order of their channels.</param>
    /// <param name="y">The row.</param>
    /// <param name="to">A zeroed row for each of those channels.</param>
    public static void Spread(IReadOnlyList<SideLayer> sides, int y, ReadOnlySpan<float[]> to)
    {
        foreach (var (index, (screen, rows)) in sides.Index())
        {
            foreach (ref readonly ObjectPixel pixel in rows[y].Pixels)
            {
                int first = index * SideLayer.MostLobes * PerLobe;
                foreach (var (through, source, footprint, _) in rows[y].LobesOf(pixel))
                {
                    Vector2 st = StMap.FromPixel(source, screen.Width, screen.Height);
                    foreach (
                        float value in (ReadOnlySpan<float>)
                            [
                                through.X,
                                through.Y,
                                through.Z,
                                st.X,
                                st.Y,
                                footprint.Major,
                                footprint.Minor,
                                footprint.Angle,
                            ]
                    )
                        to[first++][pixel.X] = value;
                }
            }
        }
    }

    public static SideLayer Read(ExrReader file, SideScreen screen)
    {
        var rows = new MatteRow[file.Height];
        Array.Fill(rows, new());
        var size = new Vector2(screen.Width, screen.Height);
        void Gather(int y, float[][] from)
        {
            var row = new MatteRow();
            Span<Lobe> lobes = stackalloc Lobe[SideLayer.MostLobes];
            for (int x = file.Columns.Start.Value; x < file.Columns.End.Value; x++)
            {
                int count = 0;
                for (int first = 0; first < from.Length; first += PerLobe)
                {
                    var through = new Vector3(from[first][x], from[first + 1][x], from[first + 2][x]);
                    var st = Vector2.Clamp(
                        new(from[first + Source][x], 1 - from[first + Source + 1][x]),
                        -Vector2.One,
                        new(2)
                    );
                    float major = Math.Min(from[first + Shape][x], Limits.DisplaySide);
                    if (through != default)
                        lobes[count] = new(
                            through,
                            st * size - new Vector2(0.5f),
                            Footprint.FromAngle(major, from[first + Shape + 1][x], from[first + Shape + 2][x]),
                            count++
                        );
                }
                if (count > 0)
                    row.Add(x, default, 1, lobes[..count]);
            }
            rows[y] = row.Trim();
        }

        file.ReadRows([.. Of(screen).Select(channel => channel.Name)], Gather);
        return new(screen, rows);
    }
}
