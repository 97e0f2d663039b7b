namespace CaptureRig.Registration;

/// <summary>How much larger than green a lens draws red and blue, about the photograph's centre.</summary>
/// <param name="Centre">In photograph pixels.</param>
/// <param name="Red">A share of the distance from the centre.</param>
/// <param name="Blue">The same for blue.</param>
internal sealed record ChannelScales(Vector2 Centre, float Red, float Blue)
{
    /// <summary>The wider fringe in the photograph's corners, in its pixels.</summary>
    public float InCorners => Math.Max(Math.Abs(Red), Math.Abs(Blue)) * Centre.Length();
}
