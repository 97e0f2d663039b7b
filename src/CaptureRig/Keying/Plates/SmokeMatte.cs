using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Plates;

/// <summary>A medium of one colour before a known plate (Chuang et al. 2002): each pixel lies on the line from its plate to it.</summary>
internal static class SmokeMatte
{
    /// <summary>Of white: a pixel that is further from its plate has smoke enough to point at the smoke's colour.</summary>
    private const float Telling = 0.04f;

    /// <summary>Of white, squared. Where the plate has the smoke's colour, nothing can be told, and alpha goes to 0.</summary>
    private const float LeastContrast = 1e-4f;

    public static Image Pull(KeyInput job)
    {
        Image plate = job.Plate
            ?? throw new CaptureRigException(
                "The method smoke needs a photograph of the background alone. Give it as the plate."
            );
        Vector3 medium = job.Options.Medium ?? ColourOf(job.Photo, plate);
        float AlphaAt(int x, int y) =>
            medium - plate.Colour(x, y) is var full
                ? Math.Clamp(
                    Vector3.Dot(job.Photo.Colour(x, y) - plate.Colour(x, y), full)
                        / Math.Max(LeastContrast, full.LengthSquared()),
                    0,
                    1
                )
                : 0;
        Image alpha = job.Held(Image.FromValues(plate.Width, plate.Height, AlphaAt));
        return Image.FromRgba(plate.Width, plate.Height, (x, y) => new Vector4(medium, 1) * alpha.Colour(x, y).X);
    }

    /// <summary>Where those lines meet. Before a plain plate they are all one line, and the thickest smoke is taken as opaque.</summary>
    private static Vector3 ColourOf(Image photo, Image plate)
    {
        const float Pull = 1e-4f;
        float Change(int pixel) => Vector3.Distance(photo.Colour(pixel), plate.Colour(pixel));
        int[] smoky =
        [
            .. Statistics.Spread(photo.Area).Where(pixel => Change(pixel) > Telling).OrderByDescending(Change),
        ];
        if (smoky.Length == 0)
            return Vector3.One;
        Symmetric3 normal = default;
        Vector3 right = default;
        foreach (int pixel in smoky)
        {
            Vector3 along = photo.Colour(pixel) - plate.Colour(pixel);
            Symmetric3 across = (Symmetric3.Outer(along) * -1).Ridged(along.LengthSquared());
            normal += across;
            right += across * photo.Colour(pixel);
        }
        float pull = Pull * Vector3.Sum(normal.Diagonal);
        Vector3 thickest = smoky.Take(1 + smoky.Length / 100).Select(pixel => photo.Colour(pixel)).Median();
        return (
            (normal.Ridged(pull) * (1f / smoky.Length)).Inverse() * ((right + pull * thickest) / smoky.Length)
        ).Positive();
    }
}
