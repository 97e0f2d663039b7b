using System.Globalization;
using System.Text.Json.Nodes;
using CaptureRig.Files;
using CaptureRig.Imaging.Formats;
using CaptureRig.Imaging.Origins;

namespace CaptureRig.Imaging.Video;

/// <summary>A video's film, as its tags describe it.</summary>
internal sealed record VideoInfo(string Path, int Stream, int Width, int Height, PlaneLayout Planes)
{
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

    /// <summary>The width of an upright pixel, as a multiple of its height.</summary>
    public double PixelShape { get; private init; } = 1;

    /// <summary>Where the picture starts in a decoded frame, if the container crops that.</summary>
    public (int Left, int Top)? Crop { get; private init; }

    /// <summary>Null if only each frame can tell.</summary>
    public bool? IsInterlaced { get; private init; }

    /// <summary>Null for ffmpeg's own choice.</summary>
    public string? Decoder { get; private init; }

    /// <summary>The codec of each of the file's sound tracks.</summary>
    public IReadOnlyList<string> Sounds { get; private init; } = [];

    public double FramesPerSecond => Fraction(Rate);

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
        if (!IsVideo(path) && !Animation.IsIn(path))
            throw new CaptureRigException(
                $"{path} is not a video that can be read. Use an MP4, MOV, MKV, WebM, AVI or MTS file, or a folder of pictures."
            );
    }

    /// <summary>The largest stream that moves. A cover picture or a thumbnail is not the film.</summary>
    public static VideoInfo Probe(string path)
    {
        RequireVideo(path);
        Ffmpeg.Require(path);
        JsonNode probed = Probed(path);
        JsonNode film = StreamsOf(probed, "video")
            .Where(stream => (int?)stream["disposition"]?["attached_pic"] != 1 && (int?)stream["width"] > 0)
            .MaxBy(stream => ((string?)stream["nb_frames"] != "1", (long)stream["width"]! * (long)stream["height"]!))
            ?? throw new CaptureRigException($"{path} holds no moving picture. Check that it is the right file.");
        Limits.CheckSize(path, (long)film["width"]!, (long)film["height"]!);
        VideoInfo video = Describe(path, film, Fraction((string?)probed["format"]?["duration"] ?? ""));
        return video.Cropped(film).WithHiddenAlpha(film) with { Sounds = SoundsOf(probed) };
    }

    /// <summary>Of any file that ffmpeg reads.</summary>
    public static IReadOnlyList<string> SoundsIn(string path) => SoundsOf(Probed(path));

    private static List<string> SoundsOf(JsonNode probed) =>
        [.. StreamsOf(probed, "audio").Select(stream => (string?)stream["codec_name"] ?? "")];

    private static IEnumerable<JsonNode> StreamsOf(JsonNode probed, string kind) =>
        (probed["streams"]?.AsArray() ?? []).OfType<JsonNode>().Where(stream => (string?)stream["codec_type"] == kind);

    private static JsonNode Probed(string path)
    {
        using var probe = new PipedProgram(
            [Ffmpeg.ProbeProgram, "-v", "error", "-of", "json", "-show_streams", "-show_format", .. Ffmpeg.Input(path)],
            Ffmpeg.HowToInstall
        );
        using var reader = new StreamReader(probe.Output);
        string json = reader.ReadToEnd();
        ProgramResult result = probe.Finish();
        return result.ExitCode == 0 && json.Length > 0
            ? JsonNode.Parse(json)!
            : throw Ffmpeg.Failure(Ffmpeg.ProbeProgram, path, result);
    }

    private static double? SideData(JsonNode film, string name) =>
        film["side_data_list"]
            ?.AsArray()
            .Select(side => (double?)side![name])
            .FirstOrDefault(value => value is not null);

    private VideoInfo Cropped(JsonNode film)
    {
        int Side(string name) => (int)(SideData(film, $"crop_{name}") ?? 0);
        var (across, down) = (Side("left") + Side("right"), Side("top") + Side("bottom"));
        return across + down > 0 && across < Width && down < Height
            ? this with
            {
                Width = Width - across,
                Height = Height - down,
                Crop = (Side("left"), Side("top")),
            }
            : this;
    }

    /// <summary>WebM keeps alpha beside the picture, where only the decoders of libvpx look.</summary>
    private VideoInfo WithHiddenAlpha(JsonNode film)
    {
        bool IsAlphaMark(KeyValuePair<string, JsonNode?> tag) =>
            tag.Key.Equals("alpha_mode", StringComparison.OrdinalIgnoreCase) && (string?)tag.Value == "1";
        string? codec = (string?)film["codec_name"];
        if (codec is not ("vp8" or "vp9") || film["tags"]?.AsObject().Any(IsAlphaMark) != true)
            return this;
        string decoder = codec == "vp9" ? "libvpx-vp9" : "libvpx";
        return Ffmpeg.CanDecode(decoder)
            ? this with
            {
                Decoder = decoder,
                Planes = PlaneLayout.For("yuva420p"),
            }
            : throw new CaptureRigException(
                $"{Path} has alpha, and this ffmpeg lacks the decoder {decoder}, which reads that. Install a full build of ffmpeg."
            );
    }

    private static VideoInfo Describe(string path, JsonNode film, double seconds)
    {
        string Tag(string name) => (string?)film[name] ?? "";
        var planes = PlaneLayout.For(Tag("pix_fmt"));
        string rate = new[] { Tag("avg_frame_rate"), Tag("r_frame_rate") }.FirstOrDefault(text => Fraction(text) > 0)
            ?? "25/1";
        // ffprobe gives the angle anticlockwise.
        int quarterTurns = (int)Math.Round((SideData(film, "rotation") ?? 0) / 90) & 3;
        double shape = Fraction(Tag("sample_aspect_ratio").Replace(':', '/')) is > 0 and var given ? given : 1;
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
            PixelShape = quarterTurns % 2 == 0 ? shape : 1 / shape,
            IsInterlaced = Tag("field_order") switch
            {
                "progressive" => false,
                "tt" or "bb" or "tb" or "bt" => true,
                _ => planes.IsRgb ? false : null,
            },
            Orientation = quarterTurns switch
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
    public static double Fraction(string text)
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
