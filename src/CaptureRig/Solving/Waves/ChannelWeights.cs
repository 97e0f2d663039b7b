using CaptureRig.Imaging;

namespace CaptureRig.Solving.Waves;

/// <summary>
/// For waves that were each shown in one channel. They make one spectrum, in which a wave counts as much as the glass
/// lets its channel through. One per thread, with frequencies of its own, whose envelope carries those weights.
/// </summary>
/// <param name="waves">The frequencies: red's, green's and blue's of each pair of frames in turn.</param>
internal sealed class ChannelWeights(Frequencies waves)
{
    private readonly Vector<float>[] envelope = [.. waves.Envelope];

    /// <summary>Sets the envelope, and makes <paramref name="joined"/> of each wave's own channel.</summary>
    public void Join(Spectrum[] channels, Vector3 total, Spectrum joined)
    {
        float strongest = Math.Max(total.Largest(), 1e-4f);
        joined.Total = strongest;
        for (int wave = 0; wave < waves.All.Count; wave++)
        {
            int channel = wave % channels.Length;
            Spectrum.Lanes(waves.Envelope)[wave] =
                Spectrum.Lanes(envelope)[wave] * Math.Max(1e-3f, total[channel] / strongest);
            Spectrum.Lanes(joined.Re)[wave] = Spectrum.Lanes(channels[channel].Re)[wave];
            Spectrum.Lanes(joined.Im)[wave] = Spectrum.Lanes(channels[channel].Im)[wave];
        }
    }
}
