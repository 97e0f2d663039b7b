using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;
using CaptureRig.Registration;

namespace CaptureRig.Importing;

/// <summary>
/// One press of the shutter, looked at: its file, a spare of the same name, and what its margin says.
/// </summary>
internal sealed record Exposure(string Path, IReadOnlyList<string> Spares)
{
    private const int ThumbnailWidth = 200;

    public Sight? Sight { get; private init; }

    /// <summary>Why it cannot be used for any frame, or null.</summary>
    public string? Fault { get; private init; }

    /// <summary>Whether the file is no whole picture at all.</summary>
    public bool Unreadable { get; private init; }

    /// <summary>
    /// The longer side first, so that turning the camera's tilt sensor does not count as another size.
    /// </summary>
    public (int Long, int Short) Size { get; private init; }

    public bool IsRaw { get; private init; }

    public DateTime? Taken { get; private init; }

    public Image? Thumbnail { get; private init; }

    /// <summary>In display pixels; measured along with the thumbnail.</summary>
    public float Blur { get; private init; }

    public int Frame => Sight!.Reading.Tag!.Value.Index;

    /// <summary>Whether the margin's white is past the top of the camera's scale.</summary>
    public bool IsClipped => Sight!.Clipped;

    /// <summary>Automatic exposure clips the margin of a dark frame and of no other, and that costs nothing.</summary>
    public bool IsSpoiltByClipping => IsClipped && Frame > Patterns.Sequence.BlackIndex;

    public float Level => Sight!.White.Mean();

    public IEnumerable<(string Path, bool Spare)> Files => Spares.Select(spare => (spare, true)).Prepend((Path, false));

    /// <summary>
    /// Groups pictures into exposures. Of a RAW + JPEG pair the RAW is used, if LibRaw is there to develop it.
    /// </summary>
    public static List<Exposure> Pair(IEnumerable<string> pictures, bool? preferRaw = null) =>
        [
            .. pictures
                .GroupBy(path => System.IO.Path.ChangeExtension(path, null), StringComparer.OrdinalIgnoreCase)
                .SelectMany(namesakes => PairInOrder([.. namesakes], preferRaw)),
        ];

    /// <summary>
    /// The same for the files of one release of the shutter, whatever their names: a camera that captures to its memory
    /// gives each file the next number (libgphoto2, camlibs/ptp2/library.c).
    /// </summary>
    public static List<Exposure> PairInOrder(IReadOnlyList<string> pictures, bool? preferRaw)
    {
        var kinds = pictures.ToLookup(path => pictures.Count > 1 && IsRawFile(path));
        int raws = kinds[true].Count();
        if (raws == 0 || raws == pictures.Count || pictures.Count % raws != 0)
            return [.. pictures.Select(path => new Exposure(path, []))];
        bool takesRaw = preferRaw ?? ExternalProgram.IsInstalled(RawDeveloper.Program);
        Exposure Paired(string raw, string[] others) =>
            takesRaw ? new(raw, others) : new(others[0], [raw, .. others[1..]]);
        return [.. kinds[true].Zip(kinds[false].Chunk(pictures.Count / raws - 1), Paired)];
    }

    /// <summary>
    /// Looks at the files of one release of the shutter as a shot's first: by its RAW file, unless only its JPEG will do.
    /// </summary>
    /// <returns>With its exposures, why the JPEG was taken, if it was.</returns>
    public static (List<Exposure> Exposures, string? Remark) LookAtFirst(
        IReadOnlyList<string> pictures,
        FrameReader reader
    )
    {
        List<Exposure> Looked(bool? preferRaw) =>
            PairInOrder(pictures, preferRaw).ConvertAll(each => each.Look(reader));
        List<Exposure> best = Looked(preferRaw: null);
        string? remark = best.Select(each => each.WhyNotRaw(reader)).FirstOrDefault(why => why is not null);
        return (remark is null ? best : Looked(preferRaw: false), remark);
    }

    /// <summary>Says why a pair's RAW file cannot be used although the picture beside it can; or else null.</summary>
    public string? WhyNotRaw(FrameReader reader)
    {
        const string Instead = "The JPEGs are used for the whole shot, and the RAW files are kept beside them.";
        if (Spares is not [var spare, ..])
            return null;
        if (!ExternalProgram.IsInstalled(RawDeveloper.Program))
            return $"{Instead} {RawDeveloper.HowToInstall}";
        if (Sight is not null || !IsRawFile(Path) || new Exposure(spare, []).Look(reader).Sight is null)
            return null;
        return $"{(Unreadable ? Fault : $"{Path}: what LibRaw makes of it shows no markers, though its JPEG does.")} {Instead}";
    }

    public Exposure Look(FrameReader reader, bool thumbnail = false)
    {
        try
        {
            byte[] bytes = InputFile.ReadBytes(Path);
            var header = ImageHeader.Read(bytes, Path);
            using var glance = Photograph.Decode(bytes, Path, glance: true);
            var (width, height) =
                header.Format == ImageFormat.Jpeg
                    ? ((int)header.Width, (int)header.Height)
                    : (glance.Width, glance.Height);
            Sight? sight = reader.Read(glance);
            // A monitor that is small in the picture needs every pixel.
            using var whole =
                sight?.Reading.Tag is null && glance.Width < width ? Photograph.Decode(bytes, Path) : null;
            sight = whole is null ? sight : reader.Read(whole);
            string? fault =
                sight is null ? "the markers were not found"
                : sight.Reading.Tag is null ? "its tag cannot be read"
                : sight.Reading.IsMixed ? "it mixes two frames"
                : null;
            return this with
            {
                Sight = sight,
                Fault = fault is null ? null : $"{Path}: {fault}.",
                Size = (Math.Max(width, height), Math.Min(width, height)),
                IsRaw = header.Format == ImageFormat.Raw,
                Taken = header.Taken,
                Thumbnail =
                    thumbnail && fault is null
                        ? reader.Thumbnail(whole ?? glance, sight!, ThumbnailWidth).ToGrey()
                        : null,
                Blur = thumbnail && fault is null ? EdgeBlur.Measure(whole ?? glance, reader.Margin, sight!.View) : 0,
            };
        }
        catch (CaptureRigException error)
        {
            return this with { Fault = error.Message, Unreadable = true };
        }
    }

    public static bool IsRawFile(string path) =>
        ImageHeader.Read(InputFile.ReadBytes(path), path).Format == ImageFormat.Raw;
}
