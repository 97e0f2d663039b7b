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
    /// <summary>With the calibration's colour as it stands, if it was measured from charts.</summary>
    public float? Calibrated { get; init; }
}
