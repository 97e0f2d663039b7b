using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Mattes;

/// <summary>A small matte's object as pictures, in which neighbourhoods can be looked at. The stand's layer is left out.</summary>
/// <param name="Substance">1 where the object itself is.</param>
/// <param name="Through">Its transmittance.</param>
/// <param name="Own">Its own light.</param>
/// <param name="Matt">1 where it is opaque or scatters.</param>
/// <param name="Clipped">1 where a highlight hides what it is.</param>
internal sealed record MattePlanes(Image Substance, Image Through, Image Own, Image Matt, Image Clipped)
{
    public int Width => Through.Width;

    public int Height => Through.Height;

    public static MattePlanes Of(Matte matte)
    {
        var planes = new MattePlanes(
            new(matte.Width, matte.Height, 1),
            Image.FromColours(matte.Width, matte.Height, (_, _) => Vector3.One),
            new(matte.Width, matte.Height, 3),
            new(matte.Width, matte.Height, 1),
            new(matte.Width, matte.Height, 1)
        );
        Cores.Rows(matte.Height, y => planes.Fill(y, matte.Rows[y]));
        return planes;
    }

    /// <summary>A grey picture of a value for each pixel, given its index.</summary>
    public Image Map(Func<int, float> value) => Image.FromValues(Width, Height, (x, y) => value(y * Width + x));

    private void Fill(int y, MatteRow row)
    {
        foreach (ref readonly ObjectPixel pixel in row.Pixels)
        {
            if (pixel.OnStand)
                continue;
            int at = y * Width + pixel.X;
            Substance.Samples[at] = row.IsSubstance(pixel, y) ? 1 : 0;
            Through.Rgb[at] = Matte.Total(row.LobesOf(pixel));
            Own.Rgb[at] = pixel.Foreground;
            Matt.Samples[at] = pixel.IsMatt ? 1 : 0;
            Clipped.Samples[at] = pixel.Kind == PixelKind.Clipped ? 1 : 0;
        }
    }
}
