using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Mattes;

/// <summary>
/// Estimates how much of each pixel's view missed the backdrop, and shows it something else. No photograph measures
/// that, so it is taken to be what a pixel of glass lets through less than the clearest glass near it. Paint is left
/// alone.
/// </summary>
internal sealed class Surround(Matte matte, Lattice lattice, Image ceiling, Vector3 studio)
{
    /// <summary>A matte has this note once its missed rays have been given something to see.</summary>
    private const string Note = "surrounded";

    /// <summary>What two clean surfaces let through. The rest is reflected, and so sees the surround too.</summary>
    private const float ClearGlass = 0.92f;

    /// <summary>A continued background is seen this share of the matte's width to the side, and as widely.</summary>
    private const float Sideways = 0.06f;

    /// <summary>For each cell, what would come through if no ray missed; zero on paint.</summary>
    private readonly Image ceiling = ceiling;

    /// <summary>The light of the studio that missed rays met.</summary>
    private readonly Vector3 studio = studio;

    public static Surround Of(Matte matte)
    {
        if (Materials.Of(MatteRows.Of(matte)) is not var (materials, lattice))
            return new(matte, default, new(1, 1, 3), default);
        var (substance, through, own, _, _) = materials.Planes;
        var (clearest, paint) = (materials.Clearest, materials.Paint);
        Image ceiling = Image.FromColours(through.Width, through.Height, (x, y) =>
            (clearest.Colour(x, y) / ClearGlass).Clip() * (1 - paint.Colour(x, y).X)
        );
        Vector3 studio = Enumerable
            .Range(0, ceiling.Area)
            .Where(i => substance.Samples[i] > 0 && (ceiling.Rgb[i] - through.Rgb[i]).Mean() > 0.5f)
            .Select(i => own.Rgb[i])
            .Median();
        return new(matte, lattice, ceiling, studio);
    }

    /// <summary>The matte, noted as one whose missed rays are to see what they do now.</summary>
    public static Matte AsShot(Matte matte) => matte.Noting(Note, "yes");

    public static bool IsIn(MatteRows matte) => matte.Notes.ContainsKey(Note);

    /// <summary>The least minor axis, in its own pixels, of the lobes that continue a matte's background.</summary>
    public static float NarrowestAdded(MatteRows matte) =>
        IsIn(matte) ? 0.99f * Sideways * matte.Width : float.MaxValue;

    public Matte Paint(Vector3 colour) =>
        Change(
            (pixel, _, lobes, row, missed) =>
                row.Add(pixel with { Foreground = pixel.Foreground + missed * colour }, lobes)
        );

    /// <summary>A missed ray has left sideways, so it sees the background softly, on its own side of the object.</summary>
    public Matte ContinueBackground()
    {
        float reach = Sideways * matte.Width;
        var footprint = new Footprint(reach, reach, Vector2.UnitX);
        Vector2 middle = matte.Bounds?.Centre ?? default;
        return Change(
            (pixel, y, lobes, row, missed) =>
            {
                Vector2 outwards = new Vector2(pixel.X, y) - middle;
                Vector2 source = middle + outwards * (1 + reach / (outwards.Length() + reach));
                row.Add(pixel, Lobe.WithAnother(lobes, kept: 1, new(missed, source, footprint)));
            }
        );
    }

    private delegate void MissedChange(
        ObjectPixel pixel,
        int y,
        ReadOnlySpan<Lobe> lobes,
        MatteRow row,
        Vector3 missed
    );

    /// <summary>Takes the studio's light out of each pixel that has missed rays, and hands it on.</summary>
    private Matte Change(MissedChange change)
    {
        void Each(ObjectPixel pixel, int y, ReadOnlySpan<Lobe> lobes, MatteRow row)
        {
            Vector2 at = lattice.PlaceOf(pixel.X, y);
            Vector3 missed =
                pixel.OnStand || pixel.Seam.Exists
                    ? default
                    : (ceiling.Bilinear(at).AsVector3() - Matte.Total(lobes)).Positive();
            if (missed == default)
                row.Add(pixel, lobes);
            else
                change(
                    pixel with
                    {
                        Foreground = (pixel.Foreground - missed * studio).Positive(),
                    },
                    y,
                    lobes,
                    row,
                    missed
                );
        }

        return AsShot(matte.Change(_ => true, Each));
    }
}
