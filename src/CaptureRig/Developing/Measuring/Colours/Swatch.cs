using CaptureRig.Imaging;

namespace CaptureRig.Developing.Measuring.Colours;

/// <summary>What a swatch is for. Each is kept for one thing, so that no fit is judged by what it was given.</summary>
internal enum SwatchUse
{
    Fitting,

    /// <summary>Chooses how supple a table may be, and then joins the fit.</summary>
    Choosing,

    /// <summary>Is never fitted. What the result misses here is what the user is told.</summary>
    Checking,
}

/// <summary>A known colour on the clear backdrop, and how the camera recorded it.</summary>
/// <param name="Light">As the tone curve gives it, with any local tone undone.</param>
/// <param name="Scale">With <paramref name="Offset"/>, takes the true light on to a share of the monitor's white.</param>
/// <param name="Offset">Takes off the glare and the screen's black.</param>
/// <param name="Shown">The monitor's light, from 0 at black to 1 at white.</param>
internal sealed record Swatch(Vector3 Light, Vector3 Scale, Vector3 Offset, Vector3 Shown)
{
    /// <summary>Of every so many swatches, one is kept for choosing and one for checking.</summary>
    public const int Folds = 6;

    public SwatchUse Use { get; init; }

    /// <summary>How many times less sure it is than the middle of a plain square.</summary>
    public float Doubt { get; init; } = 1;

    public bool IsGrey { get; init; }

    /// <summary>How far each channel's share may be off by noise, rounding and the screen's unevenness.</summary>
    public Vector3 Tolerance
    {
        get
        {
            const float OfLight = 0.008f,
                OfCode = 0.003f,
                OfStrongest = 0.002f,
                Least = 0.0004f;
            return Doubt
                * (
                    OfLight * Shown
                    + OfCode * Vector3.SquareRoot(Shown)
                    + new Vector3(OfStrongest * Shown.Largest() + Least)
                );
        }
    }

    public static SwatchUse UseOf(int number) =>
        (number % Folds) switch
        {
            0 => SwatchUse.Checking,
            1 => SwatchUse.Choosing,
            _ => SwatchUse.Fitting,
        };

    /// <summary>The camera's channels as shares of the monitor's white, under a table.</summary>
    public Vector3 Share(ColourTable? table) => (table?.Apply(Light) ?? Light) * Scale + Offset;

    /// <summary>What was recorded beyond what was shown, in the camera's channels.</summary>
    public Vector3 Miss(Matrix4x4 crosstalk, ColourTable? table) => Share(table) - Vector3.Transform(Shown, crosstalk);

    /// <summary>The tolerance, widened for a swatch that misses by far more: it is partly behind the object.</summary>
    public Vector3 ToleranceFor(Vector3 miss, float usualMisfit)
    {
        const float Outlier = 3;
        float misfit = (miss / Tolerance).Length() / (Outlier * usualMisfit);
        return Tolerance * MathF.Sqrt(1 + misfit * misfit);
    }
}
