using System.Runtime.CompilerServices;
using CaptureRig.Developing.Flaws;
using CaptureRig.Developing.Metering;
using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Developing;

/// <summary>
/// For one photograph, the steps from the tone curve's light to the light that reached the lens: its local tone mapping
/// is undone, then the picture style's colour, and then the glare is taken off.
/// </summary>
/// <param name="table">The picture style's colour, if it needs one.</param>
/// <param name="fields">Null if there is neither tone mapping nor glare.</param>
internal sealed class Restoration(ColourTable? table, StrayLight? fields)
{
    public bool ChangesNothing => table is null && fields is null;

    public static Restoration For(Photograph photo, CameraModel camera)
    {
        var (tone, glare) = (camera.Flaws.Tone, camera.Flaws.Glare);
        return new(
            camera.Photometry.Table,
            tone is null && glare is null ? null : StrayLight.In(new(photo), camera.Photometry, tone, glare)
        );
    }

    public Vector3 Apply(Vector3 light, Vector2 photo)
    {
        Stray stray = fields?.At(photo) ?? Stray.None;
        light = stray.Unmapped(light);
        return stray.Unveiled(table?.Apply(light) ?? light);
    }

    /// <param name="run">Pixels along a straight line.</param>
    /// <param name="places">Where each is in the photograph.</param>
    public void Apply(Span<Vector3> run, ReadOnlySpan<Vector2> places)
    {
        if (fields is null)
        {
            table?.Apply(run);
            return;
        }
        // The fields are read about once a cell, and interpolated between.
        int last = run.Length - 1;
        int parts = 1 + (int)fields.CellsBetween(places[0], places[last]);
        int spacing = (run.Length + parts - 1) / parts;
        Stray start = fields.At(places[0]);
        for (int first = 0; first < run.Length; first += spacing)
        {
            int next = Math.Min(first + spacing, last);
            Stray end = fields.At(places[next]);
            Apply(
                run[first..Math.Min(first + spacing, run.Length)],
                start,
                end,
                perPixel: 1f / Math.Max(1, next - first)
            );
            start = end;
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void Apply(Span<Vector3> part, in Stray start, in Stray end, float perPixel)
    {
        for (int i = 0; start.Tone != ToneChange.None && i < part.Length; i++)
            part[i] = LocalTone.Undo(part[i], ToneChange.Lerp(start.Tone, end.Tone, i * perPixel));
        table?.Apply(part);
        float regained = start.Regained;
        Vector3 veil = start.Veil;
        Vector3 step = (end.Veil - start.Veil) * perPixel;
        foreach (ref Vector3 light in part)
        {
            light = light * regained - veil;
            veil += step;
        }
    }
}
