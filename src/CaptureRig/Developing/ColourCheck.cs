namespace CaptureRig.Developing;

/// <summary>What became of a sequence's colour charts.</summary>
internal enum Charts
{
    /// <summary>It has none.</summary>
    None,
    Measured,

    /// <summary>Too many of their squares are past the top of the camera's scale.</summary>
    Clipped,

    /// <summary>Too many are behind the object.</summary>
    Hidden,
}

/// <summary>A known colour that no fit has used.</summary>
/// <param name="Lab">What it came out as.</param>
/// <param name="Error">Its ΔE from what was shown.</param>
internal readonly record struct ColourMiss(Vector3 Lab, float Error);

/// <summary>
/// How true a camera's colours are once developed. Errors are the mean ΔE of known colours on the clear backdrop that
/// no fit has used, and null where the frames show too few.
/// </summary>
/// <param name="Error">With all of the camera's model.</param>
/// <param name="Uncorrected">Without its colour table.</param>
/// <param name="Charts">Whether those colours were the charts'.</param>
/// <param name="White">The monitor's white, in the camera's channels.</param>
internal sealed record ColourCheck(float? Error, float? Uncorrected, Charts Charts, Vector3 White)
{
    /// <summary>ΔE. Side by side, a client sees about this much.</summary>
    public const float Visible = 3;

    /// <summary>Blue as a share of red. The mildest night light is about here, and so is a white balance for shade.</summary>
    private const float Warm = 0.8f;

    /// <summary>With the calibration's colour as it stands, if it was measured from charts.</summary>
    public float? Calibrated { get; init; }

    public IReadOnlyList<ColourMiss> Misses { get; init; } = [];

    /// <summary>What the same spots stray by on plain white, from noise and moiré. No matte gets a cast from that.</summary>
    public float Scatter { get; init; }

    /// <summary>How far the margin's red, green and blue are from adding up to its white, without a table.</summary>
    public float Primaries { get; init; }

    /// <summary>The share of the charts' colours that have a channel at either end of the camera's scale.</summary>
    public float OffScale { get; init; }

    /// <summary>Whether the colours that were checked came out as they were shown.</summary>
    public bool IsTrue => !(BeyondScatter(Error) > Visible);

    /// <summary>Whether they did to within what JPEG's rounding leaves.</summary>
    public bool IsExact => BeyondScatter(Error) < Visible / 3;

    /// <summary>Whether the picture style visibly does more to colour than a matrix can undo.</summary>
    public bool IsStyled => BeyondScatter(Uncorrected) > Visible / 2 || BeyondScatter(Primaries) > Visible;

    /// <summary>The error of the known colours that are most like an object's, and at least that of them all.</summary>
    /// <param name="colours">A sample of the object's, in linear sRGB.</param>
    public float? ErrorAmong(IEnumerable<Vector3> colours)
    {
        const int Nearest = 5;
        float Around(Vector3 lab) =>
            Misses.OrderBy(miss => Vector3.DistanceSquared(miss.Lab, lab)).Take(Nearest).Average(miss => miss.Error);
        return Error is { } overall
            ? Math.Max(overall, colours.Select(Imaging.Lab.Of).Select(Around).DefaultIfEmpty().Average())
            : null;
    }

    public static bool IsWarm(Vector3 white) => white.Z < Warm * white.X;

    private float? BeyondScatter(float? error) =>
        error is { } size ? MathF.Sqrt(Math.Max(0, size * size - Scatter * Scatter)) : null;
}
