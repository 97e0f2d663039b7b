using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Mattes.Revising;

/// <summary>The lamps' reflections on glass: own light that is nearly white, and is not on paint.</summary>
internal sealed class Glints
{
    /// <summary>Of white, in the weakest channel: own light goes from the room's to a lamp's between these.</summary>
    private const float OfRoom = 0.008f,
        OfLamp = 0.04f;

    /// <summary>Of white. A camera's sharpening and tone leave the outline of a brighter one in what comes through.</summary>
    private const float Disturbing = 0.25f;

    private readonly Lattice lattice;
    private readonly Image paint;

    /// <summary>Where a label's own edge may lie, which the lattice only knows roughly.</summary>
    private readonly Image nearPaint;

    /// <summary>The own light that the glass would have without them.</summary>
    private readonly Image beneath;

    /// <summary>What it would let through; and as the fourth channel, how far a bright one has disturbed that.</summary>
    private readonly Image undisturbed;

    public Glints(Materials materials, Lattice lattice)
    {
        this.lattice = lattice;
        paint = materials.FindBarePaint();
        nearPaint = paint.Morph(MorphTypes.Dilate, 4, MorphShapes.Rect).Blur(1);
        MattePlanes planes = materials.Planes;
        Image near = planes
            .Map(pixel => planes.Own.Rgb[pixel].Smallest() > OfLamp / 2 ? 1 : 0)
            .Morph(MorphTypes.Dilate, 1);
        Image plain = planes.Map(pixel =>
            planes.Substance.Samples[pixel] * (1 - near.Samples[pixel]) * (1 - paint.Samples[pixel])
        );
        beneath = planes.Own.MeanNearby(plain, sigma: 1);
        Image bright = planes
            .Map(pixel => planes.Own.Rgb[pixel].Smallest() > Disturbing ? 1 - paint.Samples[pixel] : 0)
            .Morph(MorphTypes.Dilate, 2);
        Image inner = planes.Substance.Morph(MorphTypes.Erode, 4);
        Image through = planes.Through.MeanNearby(
            planes.Map(pixel => inner.Samples[pixel] * (1 - bright.Samples[pixel])),
            sigma: 1
        );
        Image disturbed = planes
            .Map(pixel => bright.Samples[pixel] * inner.Samples[pixel] * (1 - paint.Samples[pixel]))
            .Blur(0.7);
        undisturbed = Image.FromRgba(planes.Width, planes.Height, (x, y) =>
            new(through.Colour(x, y), disturbed.Colour(x, y).X)
        );
    }

    /// <summary>The part of a pixel's own light that is such a reflection.</summary>
    public Vector3 In(in ObjectPixel pixel, int y)
    {
        Vector2 place = lattice.PlaceOf(pixel.X, y);
        float share = pixel.OnStand ? 0 : Ease.Between(OfRoom, OfLamp, pixel.Foreground.Smallest());
        return share == 0
            ? default
            : share
                * (1 - (pixel.Kind == PixelKind.Clipped ? paint : nearPaint).Bilinear(place).X)
                * (pixel.Foreground - beneath.Bilinear(place).AsVector3()).Positive();
    }

    /// <param name="matte">The object.</param>
    /// <param name="keptAt">The share of the reflection that stays at a pixel.</param>
    public MatteRows Fade(MatteRows matte, Func<int, int, float> keptAt) =>
        matte.Change(
            (y, from, to) =>
            {
                for (int n = 0; n < from.Pixels.Length; n++)
                {
                    ObjectPixel pixel = from.Pixels[n];
                    float gone = 1 - keptAt(pixel.X, y);
                    Vector3 glint = gone > 0 ? In(pixel, y) : default;
                    bool isLost =
                        glint != default
                        && IsNearClipped(from, n)
                        && paint.Bilinear(lattice.PlaceOf(pixel.X, y)).X < 0.5f;
                    ReadOnlySpan<Lobe> lobes = (isLost ? Filled(from, n, y) : null) ?? from.LobesOf(pixel);
                    to.Add(pixel with { Foreground = pixel.Foreground - gone * glint }, lobes);
                    if (gone > 0 && !pixel.OnStand)
                        Even(to.LobesToChange(to.Pixels[^1]), undisturbed.Bilinear(lattice.PlaceOf(pixel.X, y)), gone);
                }
            }
        );

    /// <summary>The lobes keep their sources.</summary>
    private static void Even(Span<Lobe> lobes, Vector4 around, float gone)
    {
        Vector3 total = Matte.Total(lobes).Positive();
        if (around.W > 0 && total.Mean() > 0)
            Lobe.Share(lobes, Vector3.Lerp(total, around.AsVector3(), gone * around.W));
    }

    /// <summary>A lens spreads a clipped highlight a little past the pixels that it clips.</summary>
    private bool IsNearClipped(MatteRow row, int n)
    {
        for (
            int other = Math.Max(0, n - lattice.Step);
            other <= Math.Min(row.Pixels.Length - 1, n + lattice.Step);
            other++
        )
        {
            if (row.Pixels[other].Kind == PixelKind.Clipped)
                return true;
        }
        return false;
    }

    /// <summary>The lobe between those on either side of a clipped run; null if there is no glass beside it.</summary>
    private Lobe[]? Filled(MatteRow row, int n, int y)
    {
        int x = row.Pixels[n].X;
        var (left, right) = (Beside(row, n, y, step: -1), Beside(row, n, y, step: 1));
        if ((left ?? right, right ?? left) is not ({ } first, { } last))
            return null;
        float share = last.X == first.X ? 0 : (x - first.X) / (float)(last.X - first.X);
        return
        [
            new(
                Vector3.Lerp(first.Through, last.Through, share),
                new Vector2(x, y) + Vector2.Lerp(first.Bend, last.Bend, share),
                share < 0.5f ? first.Footprint : last.Footprint
            ),
        ];
    }

    private Bank? Beside(MatteRow row, int n, int y, int step)
    {
        ReadOnlySpan<ObjectPixel> pixels = row.Pixels;
        bool IsJoined(int other) =>
            (uint)other < row.Pixels.Length && row.Pixels[other].X - row.Pixels[n].X == other - n;
        int at = n;
        while (IsJoined(at) && IsNearClipped(row, at))
            at += step;
        if (!IsJoined(at) || pixels[at].OnStand || paint.Bilinear(lattice.PlaceOf(pixels[at].X, y)).X > 0.9f)
            return null;
        ReadOnlySpan<Lobe> lobes = row.LobesOf(pixels[at]);
        Lobe main = Matte.Carrier(lobes, path: 0, channel: 1) ?? new(default, new(pixels[at].X, y), default);
        return new(pixels[at].X, Matte.Total(lobes), main.Source - new Vector2(pixels[at].X, y), main.Footprint);
    }

    /// <summary>The first sound pixel to one side of a highlight.</summary>
    private readonly record struct Bank(int X, Vector3 Through, Vector2 Bend, Footprint Footprint);
}
