using CaptureRig.Developing.Flaws;
using CaptureRig.Imaging;

namespace CaptureRig.Developing.Metering;

/// <summary>What local tone mapping and glare did at one place of a photograph.</summary>
/// <param name="Tone">Undoes the tone mapping.</param>
/// <param name="Regained">Gives back the light that glare scattered away from here.</param>
/// <param name="Veil">The light that it scattered to here.</param>
internal readonly record struct Stray(ToneChange Tone, float Regained, Vector3 Veil)
{
    public static Stray None => new(ToneChange.None, 1, default);

    public Vector3 Unmapped(Vector3 light) => LocalTone.Undo(light, Tone);

    public Vector3 Unveiled(Vector3 light) => light * Regained - Veil;
}

/// <summary>One photograph's local tone mapping and glare, which vary slowly across it.</summary>
/// <param name="overview">The photograph's cells.</param>
/// <param name="changes">Each cell's <see cref="ToneChange"/>; null if there is no tone mapping.</param>
/// <param name="regained">One, and the share of the light that is scattered.</param>
/// <param name="veil">Null if none is.</param>
internal sealed class StrayLight(Overview overview, Image? changes, float regained, Image? veil)
{
    public static StrayLight In(Overview overview, Photometry photometry, LocalTone? tone, Glare? glare)
    {
        Image? changes = tone?.Changes(ToneTerms.Of(overview, overview.Nominal));
        Image? veil = glare?.Veil(Arriving(overview, photometry, changes));
        return new(overview, changes, 1 + (glare?.Total ?? 0), veil);
    }

    /// <summary>Each cell's light as it left the lens.</summary>
    public static Image Arriving(Overview overview, Photometry photometry, Image? changes)
    {
        Image light = overview.Light(photometry.Camera);
        Span<Vector3> cells = light.Rgb;
        for (int cell = 0; changes is not null && cell < cells.Length; cell++)
            cells[cell] = LocalTone.Undo(cells[cell], new(changes.Xy[cell].X, changes.Xy[cell].Y));
        photometry.Table?.Apply(cells);
        return light;
    }

    public float CellsBetween(Vector2 from, Vector2 to) => Vector2.Distance(overview.ToCell(from), overview.ToCell(to));

    public Stray At(Vector2 photo)
    {
        Vector2 cell = overview.ToCell(photo);
        ToneChange tone = changes?.Bilinear(cell) is { } change ? new(change.X, change.Y) : ToneChange.None;
        return new(tone, regained, veil?.Bilinear(cell).AsVector3() ?? default);
    }
}
