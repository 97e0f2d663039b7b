using CaptureRig.Imaging.Formats;

namespace CaptureRig.Imaging.Origins;

/// <summary>One thing that a picture says of its making, and what each kind of file calls it.</summary>
/// <param name="Note">In a matte.</param>
/// <param name="Tag">In TIFF and Exif.</param>
/// <param name="InExr">The first is written.</param>
/// <param name="InPng">In a text chunk.</param>
/// <param name="InXmp">With its usual prefix.</param>
internal sealed record Credit(string Note, TiffTag Tag, string[] InExr, string InPng, string InXmp)
{
    public static readonly Credit[] All =
    [
        new("copyright", TiffTag.Copyright, ["owner", "Copyright"], "Copyright", "dc:rights"),
        new("artist", TiffTag.Artist, ["Artist"], "Author", "dc:creator"),
        new("make", TiffTag.Make, ["Make", "cameraMake"], "Make", "tiff:Make"),
        new("model", TiffTag.Model, ["Model", "cameraModel"], "Model", "tiff:Model"),
    ];

    /// <summary>Whether everyone who has a part in a picture is named, and not only the first.</summary>
    public bool IsShared => Tag is TiffTag.Copyright or TiffTag.Artist;
}

/// <summary>A picture's copyright, artist and camera, and where it was taken.</summary>
internal sealed record Credits(IReadOnlyDictionary<Credit, string> Texts)
{
    /// <summary>Characters. All of them must fit into a JPEG's Exif.</summary>
    private const int Longest = 2000;

    public static Credits None { get; } = new(new Dictionary<Credit, string>());

    /// <summary>Exif's GPS fields.</summary>
    public IReadOnlyList<TiffField> Location { get; init; } = [];

    /// <summary>A location may be someone's home, so it is written only if that was asked for.</summary>
    public bool KeepsLocation { get; init; }

    public IReadOnlyList<TiffField> KeptLocation => KeepsLocation ? Location : [];

    /// <summary>The camera's; empty if it is not named.</summary>
    public string Model => Texts.FirstOrDefault(text => text.Key.Tag == TiffTag.Model).Value ?? "";

    public bool IsEmpty => Texts.Count + KeptLocation.Count == 0;

    public IEnumerable<KeyValuePair<string, string>> Notes =>
        Texts.Select(text => KeyValuePair.Create(text.Key.Note, text.Value));

    /// <param name="find">Gives null or nothing for one that is not there.</param>
    public static Credits From(Func<Credit, string?> find) =>
        new(
            Credit
                .All.Select(credit => (Key: credit, Text: find(credit)?.Trim() ?? ""))
                .Where(found => found.Text.Length > 0)
                .ToDictionary(found => found.Key, found => found.Text[..Math.Min(found.Text.Length, Longest)])
        );

    public static Credits InNotes(IReadOnlyDictionary<string, string> notes) =>
        From(credit => notes.GetValueOrDefault(credit.Note));

    /// <summary>Those of a composite, given its layers' from the nearest.</summary>
    public static Credits Of(IReadOnlyList<Credits> layers)
    {
        IEnumerable<string> Given(Credit credit) =>
            layers.Select(layer => layer.Texts.GetValueOrDefault(credit)).OfType<string>().Distinct();
        return From(credit => credit.IsShared ? string.Join("; ", Given(credit)) : Given(credit).FirstOrDefault()) with
        {
            Location = layers.Select(layer => layer.Location).FirstOrDefault(fields => fields.Count > 0) ?? [],
        };
    }
}
