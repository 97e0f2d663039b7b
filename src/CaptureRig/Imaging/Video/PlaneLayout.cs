using System.Globalization;
using System.Text.RegularExpressions;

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
            bool hasAlpha = Regex.IsMatch(pixelFormat, "^(yuva|gbrap|ya|a[rb]g|rgba|bgra|pal8)");
            // ffmpeg does not widen 8 bits to 16 exactly.
            bool isShallow = Regex.IsMatch(pixelFormat, "^([rgba0]{4}|(rgb|bgr)24|gbra?p|pal8)$");
            string name = (hasAlpha ? "gbrap" : "gbrp") + (isShallow ? "" : "16le");
            return new(IsRgb: true, 1, 1, isShallow ? 8 : 16, hasAlpha) { Name = name };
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
