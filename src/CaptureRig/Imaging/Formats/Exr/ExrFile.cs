using CaptureRig.Files;

namespace CaptureRig.Imaging.Formats.Exr;

/// <summary>
/// Opens any flat OpenEXR file. One of several parts, or with a compression that <see cref="ExrReader"/> lacks, is
/// rewritten first.
/// </summary>
internal static class ExrFile
{
    /// <summary>What renderers call the finished picture among their passes, the most finished first.</summary>
    private static readonly string[] FinishedNames =
    [
        "composite.combined",
        "combined",
        "beauty",
        "rgba",
        "rgb",
        "main",
        "c",
    ];

    /// <summary>All channels of all parts. The stream stays the caller's.</summary>
    public static ExrReader Open(Stream file, string name) =>
        Open(file, name, parts => [.. Enumerable.Range(0, parts.Count)]);

    /// <summary>Only the part that holds the picture.</summary>
    public static ExrReader OpenPicture(Stream file, string name) =>
        Open(file, name, parts => [PartWithPicture(parts, name)]);

    /// <summary>What the names of the picture's channels start with; null if none is red.</summary>
    public static string? PictureLayer(ExrHeader header, string name)
    {
        string[] layers = [.. ColourLayers(header)];
        return layers.Length == 0 ? null : layers[Choose(layers, name)];
    }

    private static IEnumerable<string> ColourLayers(ExrHeader header) =>
        header
            .Channels.Select(channel => channel.Name)
            .Where(channel => channel == "R" || channel.EndsWith(".R", StringComparison.Ordinal))
            .Select(red => red[..^1]);

    private static int PartWithPicture(List<ExrHeader> parts, string name)
    {
        string NameOf(ExrHeader part, string layer) =>
            parts.Count > 1 && layer.Length == 0 ? part.Texts.GetValueOrDefault("name", "") : layer;
        var found = parts
            .SelectMany(
                (part, index) =>
                    ColourLayers(part)
                        .Select(layer => (Part: index, Name: NameOf(part, layer), IsBare: layer.Length == 0))
            )
            .ToList();
        if (found.Count == 0)
            return 0;
        // Without a better sign, a file's first part is its main one.
        int? named = Finished([.. found.Select(layer => layer.Name)]);
        return found[
            named ?? (found[0] is { Part: 0, IsBare: true } ? 0 : Choose([.. found.Select(layer => layer.Name)], name))
        ].Part;
    }

    private static int Choose(string[] layers, string name) =>
        Finished(layers)
        ?? (
            layers.Length == 1
                ? 0
                : throw new CaptureRigException(
                    $"{name} has the passes {Spelling.Shorten(string.Join(", ", layers.Select(layer => layer.TrimEnd('.'))))}, and none is "
                        + "named as the finished picture. Save it with a pass called Combined, or as plain RGB."
                )
        );

    private static int? Finished(string[] layers)
    {
        string[] dotted = Array.ConvertAll(layers, layer => $".{layer.TrimEnd('.').ToLowerInvariant()}");
        var places = FinishedNames
            .Prepend("")
            .Select(wanted => Array.FindIndex(dotted, layer => layer.EndsWith($".{wanted}", StringComparison.Ordinal)));
        return places.Where(place => place >= 0).Cast<int?>().FirstOrDefault();
    }

    private static ExrReader Open(Stream file, string name, Func<List<ExrHeader>, int[]> choose)
    {
        List<ExrHeader> parts = ExrReader.ReadHeaders(file, name);
        if (parts is [{ Unusual: null } only])
            return new(file, only, name);
        int[] chosen = choose(parts);
        IEnumerable<string> Arguments(string input) =>
            [
                .. chosen.SelectMany(
                    (part, n) =>
                        (string[])[input, "--subimage", $"{part}", .. n > 0 ? ["--chappend"] : Array.Empty<string>()]
                ),
                "--compression",
                "zip:1",
            ];
        byte[] bytes = new byte[file.Length];
        file.Position = 0;
        file.ReadExactly(bytes);
        var plain = new MemoryStream(OpenImageIO.Convert(bytes, name, ".exr", $"has {parts[0].Unusual}", Arguments));
        return ExrReader.ReadHeaders(plain, name) is [{ Unusual: null } rewritten]
            ? new(plain, rewritten, name)
            : throw new CaptureRigException(
                $"{name} has {parts[0].Unusual}, which cannot be read. Save it as plain RGB with ZIP compression."
            );
    }
}
