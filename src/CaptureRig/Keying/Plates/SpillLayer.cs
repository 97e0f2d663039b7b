using CaptureRig.Imaging;

namespace CaptureRig.Keying.Plates;

/// <summary>
/// Smith and Blinn's spill, f = (1 − s)c + (1 − α)k + αsk, as a layer of its own. No number of plain backings tells
/// spill from transparency: they give c′ = (1 − s)c and α′ = (1 − s)α. So α comes from elsewhere.
/// </summary>
/// <param name="Subject">c and α: the subject without the backing's light.</param>
/// <param name="Shares">s.</param>
internal sealed record SpillLayer(Image Subject, Image Shares)
{
    /// <summary>Where s is more, too little of the subject's own colour is left to tell it.</summary>
    public const float MostShare = 0.9f;

    /// <param name="measured">c′ and α′.</param>
    /// <param name="solid">A cutout whose alpha is α.</param>
    public static SpillLayer Between(Image measured, Image solid) =>
        From(
            measured,
            measured.Map(pixel => solid.Alpha(pixel) > 0 ? 1 - measured.Alpha(pixel) / solid.Alpha(pixel) : 0)
        );

    /// <summary>α is 1 in a trimap's foreground, and its edge has the spill of the foreground beside it.</summary>
    public static SpillLayer Within(Image measured, Trimap trimap)
    {
        trimap.Check(measured);
        Image inside = measured.Map(pixel => trimap.Regions[pixel] == Region.Foreground ? 1 : 0);
        Image through = measured.Map(pixel => 1 - measured.Alpha(pixel));
        Image carried = through.Spread(inside);
        return From(
            measured,
            measured.Map(pixel =>
                trimap.Regions[pixel] == Region.Background
                    ? 0
                    : Math.Min(carried.Samples[pixel], through.Samples[pixel])
            )
        );
    }

    /// <summary>αsk, with an alpha of αs, to go over <see cref="Subject"/>.</summary>
    /// <param name="colour">k, for each pixel.</param>
    public Image In(Func<int, int, Vector3> colour) =>
        Image.FromRgba(Shares.Width, Shares.Height, (x, y) =>
            new Vector4(colour(x, y), 1) * Subject.Premultiplied(x, y).W * Shares.Colour(x, y).X
        );

    private static SpillLayer From(Image measured, Image shares)
    {
        Image held = shares.Map(pixel => Math.Clamp(shares.Samples[pixel], 0, 0.999f));
        Image subject = Image.FromRgba(measured.Width, measured.Height, (x, y) =>
            measured.Premultiplied(x, y) / (1 - held.Colour(x, y).X)
        );
        return new(subject.MadeFrom(measured), held);
    }
}
