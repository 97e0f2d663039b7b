using CaptureRig.Developing.Flaws;
using CaptureRig.Imaging;

namespace CaptureRig.Developing;

/// <summary>One photograph's local tone mapping and glare, as a gain and a veil that vary slowly across it.</summary>
internal sealed class StrayLight
{
    private readonly Overview overview;
    private readonly Image gain,
        veil;

    private StrayLight(Overview overview, ToneCurve curve, LocalTone? tone, Glare? glare)
    {
        this.overview = overview;
        Image light = overview.Light(curve);
        Image? surroundings = tone?.Surroundings(tone.Unmapped(light));
        gain = light.Like(1);
        for (int i = 0; i < light.Area; i++)
        {
            float undoing = tone?.Undoing(surroundings!.Samples[i]) ?? 1;
            light.Rgb[i] *= undoing;
            gain.Samples[i] = undoing * (1 + (glare?.Total ?? 0));
        }
        veil = glare?.Veil(light) ?? light.Like();
    }

    /// <summary>Null if there is neither.</summary>
    public static StrayLight? In(Func<Overview> overview, ToneCurve curve, LocalTone? tone, Glare? glare) =>
        tone is null && glare is null ? null : new(overview(), curve, tone, glare);

    /// <summary>What the camera's light at a place would have been without them.</summary>
    public Vector3 Remove(Vector3 light, Vector2 photo)
    {
        Vector2 cell = overview.ToCell(photo);
        return light * gain.Bilinear(cell).X - veil.Bilinear(cell).AsVector3();
    }
}
