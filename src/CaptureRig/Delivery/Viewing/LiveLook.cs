using CaptureRig.Mattes;
using CaptureRig.Mattes.Lights;
using CaptureRig.Mattes.Revising;

namespace CaptureRig.Delivery.Viewing;

/// <summary>A small matte in all of a look but its flags, which a viewer adds as their weight and softness are dragged.</summary>
/// <param name="Matte">The object.</param>
/// <param name="Light">Null if there are no flags to add.</param>
/// <param name="Map">What they are added from.</param>
internal sealed record LiveLook(MatteRows Matte, StudioLight? Light = null, FlagMap? Map = null)
{
    public const int BytesPerPixel = Strays.Steps;

    /// <summary>How it has been turned, so that a brush finds its place on the shot.</summary>
    public Turn Turn { get; private init; }

    /// <summary>Null unless the viewer is to revise it too.</summary>
    public RevisionGuide? Guide { get; private init; }

    /// <summary>A matte that cannot be lit is shown as it is. Saving its picture names the cause.</summary>
    public static LiveLook Of(Look look, Matte matte, string path)
    {
        Dressing dressing = look.Dressing;
        var (measured, revised, turn) = dressing.Stage(MatteRows.Of(matte), path);
        FlagMap? map = dressing.Lighting is null ? null : FlagMap.Measure(measured);
        Lighting? light = map is null ? null : dressing.Lighting;
        MatteRows unflagged = light?.WithMissedRays(revised, map!) ?? revised;
        MatteRows upright = Turning.Apply(unflagged, turn);
        MatteRows Flagged() => light is null ? upright : Turning.Apply(light.WithFlags(unflagged, map!), turn);
        MatteRows floored = (dressing.Floor.IsDrawn ? dressing.Floor.Under(Flagged()) : null)?.AddTo(upright)
            ?? upright;
        return new(floored, light?.Kind, map) { Turn = turn };
    }

    /// <summary>Without the look's revision, which the viewer follows while one of its sliders moves.</summary>
    public static LiveLook ToRevise(Look look, Matte matte, string path)
    {
        LiveLook bare = Of(look.Unrevised, matte, path);
        return bare with { Guide = RevisionGuide.Of(bare.Matte) };
    }

    /// <summary>Gives a pixel's <see cref="Strays"/>, each from 0 to 255.</summary>
    public void WriteStrays(in ObjectPixel pixel, int y, Span<byte> bytes)
    {
        Vector2 onShot = Vector2.Round(
            Vector2.Transform(new(pixel.X, y), (Turn with { Degrees = -Turn.Degrees }).Matrix)
        );
        Strays strays = pixel.OnStand || Map is null ? default : Map.StraysAt((int)onShot.X, (int)onShot.Y);
        Span<float> shares = stackalloc float[Strays.Steps];
        strays.Near.CopyTo(shares);
        strays.Far.CopyTo(shares[(Strays.Steps / 2)..]);
        for (int step = 0; step < shares.Length; step++)
            bytes[step] = (byte)MathF.Round(byte.MaxValue * Math.Clamp(shares[step], 0, 1));
    }
}
