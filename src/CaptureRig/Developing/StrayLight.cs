using System.Runtime.CompilerServices;
using CaptureRig.Developing.Flaws;
using CaptureRig.Imaging;

namespace CaptureRig.Developing;

/// <summary>What local tone mapping and glare did at one place of a photograph.</summary>
/// <param name="Gain">Undoes the tone mapping.</param>
/// <param name="Regained">Gives back the light that glare scattered away from here.</param>
/// <param name="Veil">The light that it scattered to here.</param>
internal readonly record struct Stray(float Gain, float Regained, Vector3 Veil)
{
    public static Stray None => new(1, 1, default);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Stray Lerp(in Stray from, in Stray to, float share) =>
        new(float.Lerp(from.Gain, to.Gain, share), from.Regained, Vector3.Lerp(from.Veil, to.Veil, share));

    public Vector3 Unmapped(Vector3 light) => light * Gain;

    public Vector3 Unveiled(Vector3 light) => light * Regained - Veil;
}

/// <summary>One photograph's local tone mapping and glare, which vary slowly across it.</summary>
internal sealed class StrayLight(Overview overview, Image gains, float regained, Image veil)
{
    public static StrayLight In(Overview overview, Photometry photometry, LocalTone? tone, Glare? glare)
    {
        Image light = overview.Light(photometry.Camera);
        Image? surroundings = tone?.Surroundings(tone.Unmapped(light));
        Image gains = light.Like(1);
        for (int i = 0; i < light.Area; i++)
        {
            gains.Samples[i] = tone?.Undoing(surroundings!.Samples[i]) ?? 1;
            Vector3 unmapped = light.Rgb[i] * gains.Samples[i];
            light.Rgb[i] = photometry.Table?.Apply(unmapped) ?? unmapped;
        }
        return new(overview, gains, 1 + (glare?.Total ?? 0), glare?.Veil(light) ?? light.Like());
    }

    public Stray At(Vector2 photo)
    {
        Vector2 cell = overview.ToCell(photo);
        return new(gains.Bilinear(cell).X, regained, veil.Bilinear(cell).AsVector3());
    }
}
