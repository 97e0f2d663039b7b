using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Mattes;

/// <summary>
/// Estimates how much of each pixel's view missed the backdrop, and shows it something else. No photograph measures
/// that, so it is taken to be what a pixel of glass lets through less than the clearest glass near it. Paint is left
/// alone: it is opaque and either wide, or brighter than the dark studio.
/// </summary>
internal sealed class Surround(Matte matte, float cell, Image ceiling, Vector3 studio)
{
    /// <summary>A matte has this note once its missed rays have been given something to see.</summary>
    private const string Note = "surrounded";

    /// <summary>Cells along the matte's longer side, in which neighbourhoods are looked at.</summary>
    private const int Cells = 720;

    /// <summary>Cells. A rim is narrower than twice this, and the glass's body is within twice this of it.</summary>
    private const int RimReach = 9;

    /// <summary>What two clean surfaces let through. The rest is reflected, and so sees the surround too.</summary>
    private const float ClearGlass = 0.92f;

    /// <summary>Of white: a pixel that lets less through is opaque, and one with more light of its own is lit.</summary>
    private const float Opaque = 0.04f;
    private const float Lit = 0.06f;

    /// <summary>A continued background is seen this share of the matte's width to the side, and as widely.</summary>
    private const float Sideways = 0.06f;

    /// <summary>For each cell, what would come through if no ray missed; zero on paint.</summary>
    private readonly Image ceiling = ceiling;

    /// <summary>The light of the studio that missed rays met.</summary>
    private readonly Vector3 studio = studio;

    public static Surround Of(Matte matte)
    {
        float cell = Math.Max(1, Math.Max(matte.Width, matte.Height) / (float)Cells);
        bool IsObject(int x, int y) =>
            matte.Rows[y].Find(x) is { } pixel && matte.Rows[y].IsSubstance(pixel, y, slack: cell);
        Image covered = Sample(matte, cell, (x, y) => new(IsObject(x, y) ? 1 : 0));
        Image through = Sample(matte, cell, matte.Transmittance);
        Image own = Sample(matte, cell, matte.Foreground);
        Image paint = FindPaint(through, own);
        Image body = Body(through, covered.Morph(MorphTypes.Erode, 3));
        Image ceiling = Image.FromColours(through.Width, through.Height, (x, y) =>
            (body.Colour(x, y) / ClearGlass).Clip() * (1 - paint.Colour(x, y).X)
        );
        Vector3 studio = Enumerable
            .Range(0, ceiling.Area)
            .Where(i => covered.Rgb[i].X > 0 && (ceiling.Rgb[i] - through.Rgb[i]).Mean() > 0.5f)
            .Select(i => own.Rgb[i])
            .Median();
        return new(matte, cell, ceiling, studio);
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
            Vector2 at = (new Vector2(pixel.X, y) + new Vector2(0.5f)) / cell - new Vector2(0.5f);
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

    /// <summary>A value at the middle of each cell.</summary>
    private static Image Sample(Matte matte, float cell, Func<int, int, Vector3> value)
    {
        int Pixel(int n, int length) => Math.Min(length - 1, (int)((n + 0.5f) * cell));
        int across = (int)MathF.Ceiling(matte.Width / cell);
        int down = (int)MathF.Ceiling(matte.Height / cell);
        return Image.FromColours(across, down, (x, y) => value(Pixel(x, matte.Width), Pixel(y, matte.Height)));
    }

    /// <summary>1 on paint and along its edge. A highlight in a rim is lit too, but is thinner than paint.</summary>
    private static Image FindPaint(Image through, Image own)
    {
        Image Where(Func<int, int, bool> holds) =>
            Image.FromColours(through.Width, through.Height, (x, y) => new(holds(x, y) ? 1 : 0));
        bool IsOpaque(int x, int y) => through.Colour(x, y).Largest() < Opaque;
        Image wide = Where(IsOpaque).Morph(MorphTypes.Open, RimReach);
        Image lit = Where((x, y) => IsOpaque(x, y) && own.Colour(x, y).Largest() > Lit).Morph(MorphTypes.Open, 1);
        return Where((x, y) => wide.Colour(x, y).X + lit.Colour(x, y).X > 0).Morph(MorphTypes.Dilate, 3).Blur(0.7);
    }

    /// <summary>The transmittance of the clearest glass nearby. Pixels at a silhouette see past it, and do not count.</summary>
    private static Image Body(Image through, Image inner)
    {
        Image inside = Image.FromColours(through.Width, through.Height, (x, y) =>
            through.Colour(x, y) * inner.Colour(x, y)
        );
        return inside.Blur(1).Morph(MorphTypes.Dilate, 2 * RimReach).Blur(RimReach / 3.0);
    }
}
