using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using CaptureRig.Files;

namespace CaptureRig.Rigs;

/// <summary>Where a further screen stands, as the camera sees it.</summary>
internal enum SidePlace
{
    Left,
    Right,
    Above,
    Below,
}

/// <summary>A further screen, out of the picture, that the object mirrors. All of it shows patterns.</summary>
/// <param name="Name">What its layer is called.</param>
/// <param name="Place">Which edge of the background it continues.</param>
/// <param name="Width">In pixels.</param>
/// <param name="Height">Likewise.</param>
/// <param name="Brightness">Its white, as a multiple of the monitor's. The camera cannot see it to measure that.</param>
internal sealed partial record SideScreen(string Name, SidePlace Place, int Width, int Height, float Brightness = 1)
{
    public const int Most = 4;

    public static readonly string[] Keys = ["name", "place", "width", "height", "brightness"];

    /// <param name="json">A list, or nothing.</param>
    /// <param name="otherKeys">That each may have too.</param>
    public static List<SideScreen> ReadAll(JsonField json, params string[] otherKeys)
    {
        List<SideScreen> sides = json.Present
            ? json.Items(0, Most).ConvertAll(item => Read(item.Allow([.. Keys, .. otherKeys])))
            : [];
        return sides.DistinctBy(side => side.Name).Count() == sides.Count
            ? sides
            : throw json.Fault("has two screens of one name. Give each a \"name\" of its own");
    }

    public static JsonArray ToJson(IEnumerable<SideScreen> sides) =>
        [
            .. sides.Select(side => new JsonObject
            {
                ["name"] = side.Name,
                ["place"] = side.Place.ToString().ToLowerInvariant(),
                ["width"] = side.Width,
                ["height"] = side.Height,
                ["brightness"] = side.Brightness,
            }),
        ];

    private static SideScreen Read(JsonField json)
    {
        const int Smallest = 64;
        string place = json["place"].Choice([.. Enum.GetNames<SidePlace>().Select(name => name.ToLowerInvariant())]);
        string name = json["name"].Text(place).ToLowerInvariant();
        return PlainName().IsMatch(name)
            ? new(
                name,
                Enum.Parse<SidePlace>(place, ignoreCase: true),
                json["width"].Int(Smallest, Limits.DisplaySide, 960),
                json["height"].Int(Smallest, Limits.DisplaySide, 600),
                (float)json["brightness"].Number(0.05, 20, 1)
            )
            : throw json["name"]
                .Fault("becomes a layer's name. Use up to 12 letters from a to z and digits, starting with a letter");
    }

    [GeneratedRegex(@"^[a-z][a-z0-9]{0,11}\z")]
    private static partial Regex PlainName();
}
