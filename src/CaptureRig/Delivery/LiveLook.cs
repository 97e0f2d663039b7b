using CaptureRig.Mattes;
using CaptureRig.Mattes.Lights;

namespace CaptureRig.Delivery;

/// <summary>A small matte in all of a look but its flags, which a viewer adds as their weight and softness are dragged.</summary>
/// <param name="Matte">The object.</param>
/// <param name="Light">Null if there are no flags to add.</param>
/// <param name="Map">What they are added from.</param>
internal sealed record LiveLook(Matte Matte, StudioLight? Light = null, FlagMap? Map = null)
{
    public const int BytesPerPixel = Strays.Steps;

    /// <summary>A matte that cannot be lit is shown as it is. Saving its picture names the cause.</summary>
    public static LiveLook Of(Look look, Matte matte)
    {
        MatteRows staged = look.Stage(MatteRows.Of(matte));
        if (look.Lighting is not { } light || FlagMap.Measure(staged) is not { } map)
            return new((look with { Light = "" }).Dress(matte, name: ""));
        MatteRows unflagged = light.WithMissedRays(staged, map);
        MatteRows floored = look.Floor.Under(light.WithFlags(unflagged, map))?.AddTo(unflagged) ?? unflagged;
        return new(floored.ToMatte(), light.Kind, map);
    }

    /// <summary>Gives a pixel's <see cref="Strays"/>, each from 0 to 255.</summary>
    public void WriteStrays(in ObjectPixel pixel, int y, Span<byte> bytes)
    {
        Strays strays = pixel.OnStand || Map is null ? default : Map.StraysAt(pixel.X, y);
        Span<float> shares = stackalloc float[Strays.Steps];
        strays.Near.CopyTo(shares);
        strays.Far.CopyTo(shares[(Strays.Steps / 2)..]);
        for (int step = 0; step < shares.Length; step++)
            bytes[step] = (byte)MathF.Round(byte.MaxValue * Math.Clamp(shares[step], 0, 1));
    }
}
