using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Mattes.Floors;
using CaptureRig.Mattes.Lights;
using CaptureRig.Mattes.Revising;

namespace CaptureRig.Delivery;

/// <summary>What a look does to a matte, before that meets a background.</summary>
internal sealed record Dressing
{
    public const string BrightField = "bright-field",
        DarkField = "dark-field";

    private const string AsShot = "shot",
        Continued = "background",
        Unlit = "none";

    /// <summary>Null for all of them.</summary>
    public int? Object { get; private init; }

    /// <summary>Null for the light as it was shot.</summary>
    public Lighting? Lighting { get; private init; }

    public required Floor Floor { get; init; }

    /// <summary>What the object is turned about. By default its own middle.</summary>
    public Vector2? Pivot { get; init; }

    /// <summary>Whether it asks for something that only a matte's own light, sources and kinds allow.</summary>
    public bool Revises => Moves || !Revision.IsNone;

    /// <summary>Whether it picks or turns the object, and so depends on all that the matte has in it.</summary>
    public bool Moves => Object is not null || IsLevelled || Degrees != 0;

    private Revision Revision { get; init; } = new();

    private string Retouch { get; init; } = "";

    private bool IsLevelled { get; init; }

    private float Degrees { get; init; }

    /// <summary>The strength of the stand's layer; null if the look does not say.</summary>
    private float? Stand { get; init; }

    /// <summary>Null if missed rays are not given anything of their own to see.</summary>
    private Func<Matte, Matte>? Surrounding { get; init; }

    public static Dressing Of(Look look)
    {
        Lighting? lighting = LightingOf(look);
        return new()
        {
            Object = ObjectOf(look),
            Revision = RevisionOf(look),
            Retouch = look.Retouch,
            Stand = StandOf(look.Stand),
            Surrounding = SurroundingOf(look.Surround, isLit: lighting is not null),
            IsLevelled = look.Level,
            Degrees = Typed.Number(look.Rotate, "rotation", -360, 360, example: 1.5f) ?? 0,
            Lighting = lighting,
            Floor = new(Typed.Share(look.Shadow, "shadow") ?? 0, Typed.Share(look.Reflection, "reflection") ?? 0),
        };
    }

    /// <param name="matte">As it was solved.</param>
    /// <param name="path">Its file or its shot.</param>
    public MatteRows Apply(MatteRows matte, string path)
    {
        var (measured, revised, turn) = Stage(matte, path);
        MatteRows lit = Lighting?.Apply(revised, path, measured, FlagStore.Usual) ?? revised;
        MatteRows upright = Turning.Apply(lit, turn);
        return Floor.Under(upright)?.AddTo(upright) ?? upright;
    }

    /// <summary>All that comes before the light, the turn and the floor.</summary>
    /// <returns>The matte before and after its colours are revised, and the turn that it is to be given.</returns>
    public (MatteRows Measured, MatteRows Revised, Turn Turn) Stage(MatteRows matte, string path)
    {
        float degrees = Degrees - (IsLevelled ? TiltOf(matte, path) : 0);
        Revision revision = WithMasks(matte, path);
        MatteRows chosen = Object is { } number ? Choose(matte, number, path) : matte;
        MatteRows measured = WithStandAndSurround(revision.Calm(chosen));
        var turn = degrees == 0 ? default : new Turn(degrees, Pivot ?? Turn.MiddleOf(chosen));
        return (measured, revision.Recolour(measured), turn);
    }

    private static int? ObjectOf(Look look) =>
        look.ObjectNumber.Length == 0 ? null
        : look.Each
            ? throw new CaptureRigException(
                "`Each` makes a picture of every object, and `ObjectNumber` of one. Give only one of them."
            )
        : int.TryParse(look.ObjectNumber, System.Globalization.CultureInfo.InvariantCulture, out int number) ? number
        : throw Typed.Bad("object's number", look.ObjectNumber, "a whole number, counted from 1 at the left");

    private static Revision RevisionOf(Look look) =>
        new(
            Typed.Number(look.Exposure, "exposure", -4, 4, example: 0.5f) ?? 0,
            Typed.Number(look.Density, "density", 0, 4, example: 0.7f) ?? 1,
            Typed.Number(look.Glow, "glow", 0, 2, example: 0.8f) ?? 0,
            Typed.Share(look.Highlights, "highlights' strength") ?? (look.Retouch.Length > 0 ? 0 : 1)
        );

    private static float? StandOf(string text) =>
        text.ToLowerInvariant() switch
        {
            "" => null,
            "keep" => 1,
            "drop" => 0,
            _ when Typed.Parse(text) is >= 0 and <= 1 and var share => share,
            _ => throw Typed.Bad("stand's layer", text, "keep, drop, or a number from 0 to 1"),
        };

    private static Lighting? LightingOf(Look look)
    {
        float weight = Typed.Share(look.Weight, "light's weight") ?? Lighting.Usual;
        float softness = Typed.Share(look.Softness, "light's softness") ?? Lighting.Usual;
        return look.Light.ToLowerInvariant() switch
        {
            "" or Unlit => null,
            BrightField => new(StudioLight.BrightField, weight, softness),
            DarkField => new(StudioLight.DarkField, weight, softness),
            _ => throw Typed.Bad("light", look.Light, $"{BrightField}, {DarkField} or {Unlit}"),
        };
    }

    private static Func<Matte, Matte>? SurroundingOf(string text, bool isLit) =>
        text.ToLowerInvariant() switch
        {
            "" => null,
            AsShot or "as-shot" => isLit ? Surround.AsShot : null,
            Continued => matte => matte.WithBackgroundAround(),
            var named when ColourText.Parse(named) is { } colour => matte => matte.WithSurround(colour),
            _ => throw Typed.Bad("surround", text, $"{AsShot}, {Continued}, or a colour: {ColourText.Forms}"),
        };

    private static float TiltOf(MatteRows matte, string path) =>
        Typed.Parse(matte.Notes.GetValueOrDefault(Matte.TiltNote, "")) is var tilt && float.IsFinite(tilt)
            ? tilt
            : throw new CaptureRigException(
                $"{path} has no angle stored in it, so it cannot be levelled. "
                    + "Solve its shot again, or turn it by hand with `Rotate`."
            );

    private static MatteRows Choose(MatteRows matte, int number, string path)
    {
        var objects = Separation.Of(matte);
        return number >= 1 && number <= objects.Count
            ? objects.Only(number)
            : throw new CaptureRigException(
                $"{path} has {Files.Plural.Of(objects.Count, "separate object")}, so there is no object {number}. "
                    + "They are counted from 1 at the left, and those that touch or overlap are one."
            );
    }

    private Revision WithMasks(MatteRows matte, string path)
    {
        Image? MaskAt(string? file)
        {
            if (string.IsNullOrEmpty(file))
                return null;
            Image painted = ImageFile.LoadPainted(file);
            GarbageMatte.RequireShape(painted, file, matte.Width, matte.Height);
            return Mask.Of(painted);
        }

        return Revision with
        {
            Retouch = MaskAt(Retouch),
            Erased = MaskAt(ShotMatte.RetouchOf(path)),
        };
    }

    private MatteRows WithStandAndSurround(MatteRows matte)
    {
        float strength = Stand ?? (Floor.ReplacesLayer(matte.Notes) ? 0 : 1);
        if (strength == 1 && Surrounding is null)
            return matte;
        Matte faded = matte.ToMatte().WithStand(strength);
        return MatteRows.Of(Surrounding?.Invoke(faded) ?? faded);
    }
}
