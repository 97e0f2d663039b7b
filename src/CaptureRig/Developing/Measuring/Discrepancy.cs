namespace CaptureRig.Developing.Measuring;

/// <summary>
/// How a group of spots differs from the smooth stage: a flat pane, an uneven screen, a reflection in it.
/// </summary>
/// <param name="Level">Added to its brightness, as a share.</param>
/// <param name="Black">Added to its black, in units of white.</param>
internal readonly record struct GroupOffset(float Level, float Black);

/// <summary>One reading against the model, in the camera's units.</summary>
/// <param name="Miss">What was recorded, less what was expected.</param>
/// <param name="Tolerance">The miss's standard deviation.</param>
/// <param name="PerLevel">How the expectation grows with <see cref="GroupOffset.Level"/>.</param>
/// <param name="PerBlack">How it grows with <see cref="GroupOffset.Black"/>.</param>
internal readonly record struct Discrepancy(float Miss, float Tolerance, float PerLevel, float PerBlack);
