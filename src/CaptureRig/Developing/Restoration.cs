using CaptureRig.Developing.Flaws;
using CaptureRig.Imaging;

namespace CaptureRig.Developing;

/// <summary>
/// For one photograph, the steps from the tone curve's light to the light that reached the lens: its local tone mapping
/// is undone, then the picture style's colour, and then the glare is taken off.
/// </summary>
/// <param name="table">The picture style's colour, if it needs one.</param>
/// <param name="fields">Null if there is neither tone mapping nor glare.</param>
internal sealed class Restoration(ColourTable? table, StrayLight? fields)
{
    /// <summary>Pixels of a run between exact readings of the fields, which change far more slowly.</summary>
    private const int KnotSpacing = 8;

    public bool ChangesNothing => table is null && fields is null;

    public static Restoration For(Photograph photo, CameraModel camera)
    {
        var (tone, glare) = (camera.Flaws.Tone, camera.Flaws.Glare);
        return new(
            camera.Photometry.Table,
            tone is null && glare is null ? null : StrayLight.In(new(photo), camera.Photometry, tone, glare)
        );
    }

    public Vector3 Apply(Vector3 light, Vector2 photo) => Apply(light, fields?.At(photo) ?? Stray.None);

    /// <param name="run">Pixels along a straight line.</param>
    /// <param name="places">Where each is in the photograph.</param>
    public void Apply(Span<Vector3> run, ReadOnlySpan<Vector2> places)
    {
        Stray start = fields?.At(places[0]) ?? Stray.None;
        for (int first = 0; first < run.Length; first += KnotSpacing)
        {
            int next = Math.Min(first + KnotSpacing, run.Length - 1);
            Stray end = fields?.At(places[next]) ?? Stray.None;
            float perPixel = 1f / Math.Max(1, next - first);
            for (int i = first; i < Math.Min(first + KnotSpacing, run.Length); i++)
                run[i] = Apply(run[i], Stray.Lerp(start, end, (i - first) * perPixel));
            start = end;
        }
    }

    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)]
    private Vector3 Apply(Vector3 light, in Stray stray)
    {
        light = stray.Unmapped(light);
        return stray.Unveiled(table is null ? light : table.Apply(light));
    }
}
