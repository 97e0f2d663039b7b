using System.Text.Json.Nodes;
using CaptureRig.Files;

namespace CaptureRig.Delivery;

/// <summary>A look as JSON. Each version has added keys, and a key that is left out has its default.</summary>
internal static class LookFile
{
    private const int Version = 3;

    /// <summary>Far past any use: times the picture's size.</summary>
    private const double Furthest = 1000;

    public static Look Read(JsonField json)
    {
        json.Versioned(Version).Allow([.. new Look().ToJson().Select(entry => entry.Key)]);
        string Text(string key) => json[key].Text("").Trim();
        return new()
        {
            Over = Text("over"),
            Preset = Text("preset"),
            Pad = Text("pad"),
            Aspect = Text("aspect"),
            Pixels = Text("pixels"),
            Stand = Text("stand"),
            Surround = Text("surround"),
            Light = Text("light"),
            Weight = Text("weight"),
            Softness = Text("softness"),
            Shadow = Text("shadow"),
            Reflection = Text("reflection"),
            Name = Text("name"),
            ObjectNumber = Text("object"),
            Rotate = Text("rotate"),
            Exposure = Text("exposure"),
            Density = Text("density"),
            Glow = Text("glow"),
            Highlights = Text("highlights"),
            Retouch = Text("retouch"),
            Foot = Text("foot"),
            Height = Text("height"),
            BackgroundBlur = Text("backgroundBlur"),
            Profile = Text("profile"),
            Dpi = Text("dpi"),
            Crop = json["crop"].Bool(false),
            LineUp = json["lineUp"].Bool(false),
            Each = json["each"].Bool(false),
            Level = json["level"].Bool(false),
            Centre = json["centre"].Present ? new(json["centre"].Floats(2, -Furthest, Furthest)) : new(0.5f),
            Size = (float)json["size"].Number(1 / Furthest, Furthest, 1),
        };
    }

    public static JsonObject ToJson(this Look look) =>
        new()
        {
            ["version"] = Version,
            ["over"] = look.Over,
            ["preset"] = look.Preset,
            ["pad"] = look.Pad,
            ["aspect"] = look.Aspect,
            ["pixels"] = look.Pixels,
            ["stand"] = look.Stand,
            ["surround"] = look.Surround,
            ["light"] = look.Light,
            ["weight"] = look.Weight,
            ["softness"] = look.Softness,
            ["shadow"] = look.Shadow,
            ["reflection"] = look.Reflection,
            ["name"] = look.Name,
            ["object"] = look.ObjectNumber,
            ["rotate"] = look.Rotate,
            ["exposure"] = look.Exposure,
            ["density"] = look.Density,
            ["glow"] = look.Glow,
            ["highlights"] = look.Highlights,
            ["retouch"] = look.Retouch,
            ["foot"] = look.Foot,
            ["height"] = look.Height,
            ["backgroundBlur"] = look.BackgroundBlur,
            ["profile"] = look.Profile,
            ["dpi"] = look.Dpi,
            ["crop"] = look.Crop,
            ["lineUp"] = look.LineUp,
            ["each"] = look.Each,
            ["level"] = look.Level,
            ["centre"] = new JsonArray(look.Centre.X, look.Centre.Y),
            ["size"] = look.Size,
        };
}
