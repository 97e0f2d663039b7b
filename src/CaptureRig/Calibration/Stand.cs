using CaptureRig.Imaging;

namespace CaptureRig.Calibration;

/// <summary>What the objects stand on, as the calibration saw it without them, on the backdrop's grid.</summary>
/// <param name="Cover">One channel: 1 on the stand and just around it, and 0 elsewhere.</param>
/// <param name="Transmittance">How much of the backdrop it shows, as a mirror does.</param>
/// <param name="Light">What it shows before a black backdrop, in units of white.</param>
internal sealed record Stand(Image Cover, Image Transmittance, Image Light);
