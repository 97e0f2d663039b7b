namespace CaptureRig.Solving.Striped;

/// <summary>Fills in a pixel's readings along one axis, in the order of a look's lanes.</summary>
internal delegate void ReadPixel(int pixel, Span<float> readings);

/// <summary>What every pixel read of one axis's frames, and how those look from each position.</summary>
/// <param name="Looks">The frames.</param>
/// <param name="Read">Gives readings that are zero on average for a pixel that nothing lights.</param>
/// <param name="FinestStripe">Display pixels between the finest frame's light and dark.</param>
internal sealed record AxisReadings(Looks Looks, ReadPixel Read, float FinestStripe);
