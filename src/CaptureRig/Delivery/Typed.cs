using System.Globalization;
using CaptureRig.Files;
using static System.FormattableString;

namespace CaptureRig.Delivery;

/// <summary>Reads a look's values as they were typed. Empty text gives null.</summary>
internal static class Typed
{
    /// <param name="text">The value.</param>
    /// <param name="what">What a message calls it.</param>
    /// <param name="least">That it may be.</param>
    /// <param name="most">Likewise.</param>
    /// <param name="example">A usual value.</param>
    public static float? Number(string text, string what, float least, float most, float example) =>
        text.Length == 0 ? null
        : Parse(text) is var number && number >= least && number <= most ? number
        : throw Bad(what, text, Invariant($"a number from {least} to {most}, such as {example}"));

    public static float? Share(string text, string what) => Number(text, what, 0, 1, example: 0.5f);

    /// <summary>NaN if it is no number.</summary>
    public static float Parse(string text) =>
        float.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out float number) ? number : float.NaN;

    public static CaptureRigException Bad(string what, string text, string form) =>
        new($"The {what} is \"{Spelling.Shorten(text)}\". Give {form}.");
}
