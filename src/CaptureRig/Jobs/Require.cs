using static System.FormattableString;

namespace CaptureRig.Jobs;

/// <summary>Checks of a request that several jobs share.</summary>
internal static class Require
{
    /// <param name="value">Null passes.</param>
    /// <param name="property">Of the request, that has it.</param>
    /// <param name="least">That it may be.</param>
    /// <param name="most">Likewise.</param>
    public static void Within(double? value, string property, double least, double most)
    {
        if (value is { } number && !(number >= least && number <= most))
            throw new CaptureRigException(
                Invariant(
                    $"`{property}` is \"{(float)number}\". Give a number from {least} to {most}, with a point for decimals."
                )
            );
    }

    public static string HoldsAlpha(string path) =>
        Imaging.ImageFile.IsJpeg(path)
            ? throw new CaptureRigException($"{path}: a JPEG cannot hold alpha. End the name with .png, .tif or .exr.")
            : path;
}
