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

    public static bool IsWarm(Vector3 white) => white.Z < Warm * white.X;

    private float? BeyondScatter(float? error) =>
        error is { } size ? MathF.Sqrt(Math.Max(0, size * size - Scatter * Scatter)) : null;
}
