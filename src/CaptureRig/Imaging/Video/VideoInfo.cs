using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using CaptureRig.Files;
using CaptureRig.Imaging.Formats;

namespace CaptureRig.Imaging.Video;

/// <summary>How a film's planes of samples are laid out.</summary>
/// <param name="IsRgb">Green, blue and red; otherwise luma and two chromas.</param>
/// <param name="ChromaStepX">Pixels across for each chroma sample.</param>
/// <param name="ChromaStepY">And down.</param>
/// <param name="Bits">Of a sample.</param>
/// <param name="HasAlpha">Whether a fourth plane follows.</param>
internal sealed partial record PlaneLayout(bool IsRgb, int ChromaStepX, int ChromaStepY, int Bits, bool HasAlpha)
{
    public int SampleBytes => Bits > 8 ? 2 : 1;

    /// <summary>The name under which ffmpeg hands such planes over unchanged.</summary>
    public string Name { get; private init; } = "";

    /// <summary>The film's own, if it is planar; and otherwise RGB, to which ffmpeg converts it.</summary>
    public static PlaneLayout For(string pixelFormat)
    {
        if (Planar().Match(pixelFormat) is not { Success: true } own)
        {
            bool hasAlpha = Regex.IsMatch(pixelFormat, "^(yuva|gbrap|ya|a[rb]g|rgba|bgra)");
            return new(IsRgb: true, 1, 1, 16, hasAlpha) { Name = hasAlpha ? "gbrap16le" : "gbrp16le" };
        }
        string sampling = own.Groups["sampling"].Value;
        int bits = own.Groups["bits"].Success ? int.Parse(own.Groups["bits"].Value, CultureInfo.InvariantCulture) : 8;
        return new(
            IsRgb: false,
            sampling == "444" ? 1 : 2,
            sampling == "420" ? 2 : 1,
            bits,
            own.Groups["kind"].Value == "a"
        )
        {
            Name = pixelFormat,
        };
    }

    [GeneratedRegex("^yuv(?<kind>[ja]?)(?<sampling>420|422|444)p((?<bits>10|12|16)le)?$")]
    private static partial Regex Planar();
}

/// <summary>A video's film, as its tags describe it.</summary>
internal sealed record VideoInfo(string Path, int Stream, int Width, int Height, PlaneLayout Planes)
{
    public const string Program = "ffmpeg";
    public const string ProbeProgram = "ffprobe";
    public const string HowToInstall = "On Debian, run \"sudo apt-get install ffmpeg\".";

    /// <summary>Enough to reach the second packet of a transport stream.</summary>
    private const int HeaderBytes = 200;

    /// <summary>Frames a second, as a fraction such as 30000/1001.</summary>
    public string Rate { get; private init; } = "25/1";

    /// <summary>What the file says, or what its length suggests; 0 if it says nothing.</summary>
    public int Frames { get; private init; }

    /// <summary>Luma's shares of red and of blue.</summary>
    public (float Red, float Blue) Matrix { get; private init; }

    public bool IsFullRange { get; private init; }

    /// <summary>Where the first chroma sample lies, in pixels.</summary>
    public Vector2 ChromaPlace { get; private init; }

    public ColourSpace Space { get; private init; } = ColourSpace.Standard;

    /// <summary>Exif's code for how it is to be turned.</summary>
    public int Orientation { get; private init; } = 1;

    public double FramesPerSecond => Fraction(Rate);

    public static bool CanBeProbed => ExternalProgram.IsInstalled(Program) && ExternalProgram.IsInstalled(ProbeProgram);

    /// <summary>Makes ffmpeg open this one file, whatever its name, and nothing that it may refer to.</summary>
    public static string[] Input(string path) =>
        ["-protocol_whitelist", "file", "-i", $"file:{System.IO.Path.GetFullPath(path)}"];

    /// <summary>Judged by content: ffmpeg would also open playlists, which can name other files and addresses.</summary>
    public static bool IsVideo(string path)
    {
        if (!File.Exists(path) || new FileInfo(path).Length < HeaderBytes)
            return false;
        using var file = InputFile.Open(path, long.MaxValue);
        Span<byte> start = stackalloc byte[HeaderBytes];
        file.ReadExactly(start);
        const byte Sync = 0x47;
        Span<byte> box = start[4..];
        bool isMp4 = box.StartsWith("ftyp"u8) || box.StartsWith("moov"u8) || box.StartsWith("wide"u8);
        bool isAvi = start[8..].StartsWith("AVI "u8);
        bool isMatroska = start is [0x1A, 0x45, 0xDF, 0xA3, ..];
        bool isTransportStream = start[0] == Sync && start[188] == Sync;
        bool isAvchd = start[4] == Sync && start[196] == Sync;
        return ImageHeader.Sniff(start) == ImageFormat.Unknown
            && (isMp4 || isAvi || isMatroska || isTransportStream || isAvchd);
    }

    public static void RequireVideo(string path)
    {
        InputFile.Open(path, long.MaxValue).Dispose();
        if (!IsVideo(path))
            throw Unreadable(path);
    }

    public static CaptureRigException Unreadable(string path) =>
        new(
            $"{path} is not a video that can be read, or is cut off. Use a whole MP4, MOV, AVI or MKV file, or a folder of photographs."
        );

    /// <summary>The largest stream that moves. A cover picture or a thumbnail is not the film.</summary>
    public static VideoInfo Probe(string path)
    {
        RequireVideo(path);
        const string Fields =
            "stream=index,width,height,pix_fmt,color_range,color_space,color_transfer,color_primaries,chroma_location,"
            + "r_frame_rate,avg_frame_rate,nb_frames:stream_disposition=attached_pic:stream_tags=encoder:stream_side_data=rotation:format=duration";
        ProgramResult result = ExternalProgram.Run(
            [
                ProbeProgram,
                "-v",
                "quiet",
                "-of",
                "json",
                "-select_streams",
                "v",
                "-show_entries",
                Fields,
                .. Input(path),
            ],
            TimeSpan.FromMinutes(1),
            $"{path} is a video, and needs it. {HowToInstall}"
        );
        JsonNode? probed = result.ExitCode == 0 ? JsonNode.Parse(result.Output) : null;
        JsonNode film = (probed?["streams"]?.AsArray() ?? [])
            .Where(stream => (int?)stream!["disposition"]?["attached_pic"] != 1 && (int?)stream["width"] > 0)
            .MaxBy(stream => ((string?)stream!["nb_frames"] != "1", (long)stream["width"]! * (long)stream["height"]!))
            ?? throw Unreadable(path);
        Limits.CheckSize(path, (long)film["width"]!, (long)film["height"]!);
        return Describe(path, film, Fraction((string?)probed!["format"]?["duration"] ?? ""));
    }

    private static VideoInfo Describe(string path, JsonNode film, double seconds)
    {
        string Tag(string name) => (string?)film[name] ?? "";
        var planes = PlaneLayout.For(Tag("pix_fmt"));
        string rate = new[] { Tag("avg_frame_rate"), Tag("r_frame_rate") }.FirstOrDefault(text => Fraction(text) > 0)
            ?? "25/1";
        double turn = film["side_data_list"]
            ?.AsArray()
            .Select(side => (double?)side!["rotation"])
            .FirstOrDefault(angle => angle is not null)
            ?? 0;
        Vector2 centred = (new Vector2(planes.ChromaStepX, planes.ChromaStepY) - Vector2.One) / 2;
        return new(path, (int)film["index"]!, (int)film["width"]!, (int)film["height"]!, planes)
        {
            Rate = rate,
            Frames = (int)
                Math.Round(Fraction(Tag("nb_frames")) is > 0 and var counted ? counted : seconds * Fraction(rate)),
            Matrix = Tag("color_space") switch
            {
                "bt709" => (0.2126f, 0.0722f),
                "bt2020nc" or "bt2020c" => (0.2627f, 0.0593f),
                "smpte240m" => (0.212f, 0.087f),
                // Without a tag, ffmpeg itself writes and reads BT.601.
                _ => (0.299f, 0.114f),
            },
            IsFullRange =
                planes.IsRgb
                || Tag("color_range") == "pc"
                || Tag("pix_fmt").StartsWith("yuvj", StringComparison.Ordinal),
            ChromaPlace = Tag("chroma_location") switch
            {
                // "Left" is also what an untagged stream reports, and ffmpeg's own scaler leaves chroma centred.
                "left" when !IsByFfmpeg(film) => centred with { X = 0 },
                "topleft" => Vector2.Zero,
                _ => centred,
            },
            Space = CodePoints.SpaceOf(
                Tag("color_primaries") switch
                {
                    "bt2020" => CodePoints.Bt2020,
                    "smpte432" => CodePoints.DisplayP3,
                    _ => CodePoints.Unspecified,
                },
                Tag("color_transfer") switch
                {
                    "arib-std-b67" => CodePoints.Hlg,
                    "smpte2084" => CodePoints.Pq,
                    "linear" => CodePoints.LinearTransfer,
                    _ => CodePoints.Unspecified,
                }
            ),
            // ffprobe gives the angle anticlockwise.
            Orientation = ((int)Math.Round(turn / 90) & 3) switch
            {
                1 => 8,
                2 => 3,
                3 => 6,
                _ => 1,
            },
        };
    }

    private static bool IsByFfmpeg(JsonNode film) =>
        ((string?)film["tags"]?["encoder"] ?? "").StartsWith("Lavc", StringComparison.Ordinal);

    /// <summary>0 if it is no number.</summary>
    private static double Fraction(string text)
    {
        double[] parts =
        [
            .. text.Split('/')
                .Select(part => double.TryParse(part, CultureInfo.InvariantCulture, out double value) ? value : 0),
        ];
        return parts is [var above, var below]
            ? below > 0
                ? above / below
                : 0
            : parts[0];
    }
}
