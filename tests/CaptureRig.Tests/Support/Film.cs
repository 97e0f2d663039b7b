using CaptureRig.Files;
using CaptureRig.Imaging;

namespace CaptureRig.Tests.Support;

/// <summary>Makes videos with what every build of ffmpeg has.</summary>
internal static class Film
{
    public const string Pq = "smpte2084",
        Hlg = "arib-std-b67",
        Ordinary = "bt709";

    /// <summary>Has ffmpeg make a video that holds each photograph of a folder for six frames.</summary>
    public static string Of(string photographs, string file, string filters, string encoding)
    {
        using var frames = new ScratchFolder();
        string[] photos = [.. Directory.GetFiles(photographs).Order()];
        string extension = Path.GetExtension(photos[0]);
        foreach (var (i, photo) in photos.Index())
            File.Copy(photo, frames[$"{i}{extension}"]);
        string held = $"crop=trunc(iw/2)*2:trunc(ih/2)*2:0:0,fps=30,{filters}";
        Outside([
            "ffmpeg",
            "-v",
            "error",
            "-framerate",
            "5",
            "-i",
            frames[$"%d{extension}"],
            "-vf",
            held,
            .. encoding.Split(' '),
            file,
        ]);
        return file;
    }

    /// <summary>The filters that turn RGB codes into planes, and tag them.</summary>
    public static string Planes(string format, string transfer, string matrix, string range = "tv")
    {
        string primaries = transfer == Ordinary ? "bt709" : "bt2020";
        return $"scale=out_color_matrix={matrix.Replace("nc", "")}:out_range={range}:flags=accurate_rnd+full_chroma_inp+bicubic,format={format},"
            + $"setparams=colorspace={matrix}:range={range}:color_trc={transfer}:color_primaries={primaries}";
    }

    /// <summary>The same tags, for releases that take them only as options.</summary>
    public static string Tags(string transfer, string matrix, string range = "tv") =>
        $"-colorspace {matrix} -color_range {range} -color_trc {transfer} -color_primaries {(transfer == Ordinary ? "bt709" : "bt2020")}";

    /// <summary>Writes light as a transfer's codes. HDR has white at 203 candelas a square metre, and BT.2020's primaries.</summary>
    public static void SaveCoded(Image light, string transfer, string file)
    {
        // ITU-R BT.2087.
        static Vector3 Wide(Vector3 c) =>
            c.X * new Vector3(0.6274f, 0.0691f, 0.0164f)
            + c.Y * new Vector3(0.3293f, 0.9195f, 0.0880f)
            + c.Z * new Vector3(0.0433f, 0.0114f, 0.8956f);
        // By the root of the light, in which both curves are nearly straight.
        float[] table = Srgb.Table(8192, root =>
            (float)(transfer == Pq ? ToPq(1000 * root * root) : ToHlg(1000 * root * root))
        );
        float Curve(float nits) => CaptureRig.Numerics.Curves1D.At(table, MathF.Sqrt(nits / 1000));
        Vector3 Coded(int x, int y) =>
            transfer == Ordinary ? Srgb.EncodeClipped(light.Colour(x, y))
            : 203 * Wide(light.Colour(x, y)) is var nits ? new(Curve(nits.X), Curve(nits.Y), Curve(nits.Z))
            : default;
        ImageFile.SaveCodes(Image.FromColours(light.Width, light.Height, Coded), file, 16);
    }

    /// <summary>SMPTE ST 2084.</summary>
    private static double ToPq(double nits)
    {
        double root = Math.Pow(nits / 10_000, 0.1593017578125);
        return Math.Pow((0.8359375 + 18.8515625 * root) / (1 + 18.6875 * root), 78.84375);
    }

    /// <summary>ITU-R BT.2100, for a display of 1000 candelas a square metre.</summary>
    private static double ToHlg(double nits) =>
        Math.Pow(nits / 1000, 1 / 1.2) is var scene && scene <= 1 / 12.0
            ? Math.Sqrt(3 * scene)
            : 0.17883277 * Math.Log(12 * scene - 0.28466892) + 0.55991073;
}
