namespace CaptureRig.Developing;

/// <summary>
/// What stays the same from shot to shot on one set-up, and so what a calibration keeps for developing.
/// </summary>
/// <param name="Geometry">Where the camera sees the display.</param>
/// <param name="Photometry">The responses and the crosstalk.</param>
/// <param name="StripWhites">Each reference strip's brightness, relative to their median.</param>
internal sealed record Optics(Geometry Geometry, Photometry Photometry, IReadOnlyDictionary<int, Vector3> StripWhites);
