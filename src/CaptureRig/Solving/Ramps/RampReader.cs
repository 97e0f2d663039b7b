using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Patterns;

namespace CaptureRig.Solving.Ramps;

/// <summary>Between the ramp's places and the light that this monitor gives for them.</summary>
internal sealed class RampReader
{
    private const int Steps = 256;

    /// <summary>A share is nearly its light, so few rounds are needed.</summary>
    private const int Rounds = 3;
    private const float LeastStrength = 1e-3f;

    private readonly Vector3[] monitor;

    /// <summary>For each level of light, the share of the range that gives it; continued past the ramp's ends.</summary>
    private readonly Vector3[] shares = new Vector3[Steps + 1];

    public RampReader(Photometry photometry)
    {
        monitor = photometry.Monitor;
        for (int step = 0; step <= Steps; step++)
        {
            var light = new Vector3(step / (float)Steps);
            Vector3 share = light;
            for (int round = 0; round < 4 * Rounds; round++)
                share += light - Emitted(share.Clip()) - (share - share.Clip());
            shares[step] = share;
        }
    }

    /// <summary>The weights for which every colour of the ramp comes to 1.</summary>
    public static Vector3 Normal => new(0.5f, 1, 0.5f);

    public Vector3 LightAt(Vector2 place) => Emitted(Ramp.Shares(Vector2.Clamp(place, default, Vector2.One)));

    /// <summary>The place that has this light's hue, and how many times as strong the light is.</summary>
    public (Vector2 Place, float Strength) Read(Vector3 light)
    {
        float strength = Math.Max(LeastStrength, Vector3.Dot(light, Normal));
        Vector3 share = default;
        for (int round = 0; round < Rounds; round++)
        {
            share = LookUp(shares, (light / strength).Clip() * Steps);
            strength = Math.Max(LeastStrength, strength * Vector3.Dot(share, Normal));
        }
        return (new(share.X, share.Z), strength);
    }

    private static Vector3 LookUp(Vector3[] table, Vector3 at)
    {
        float Channel(int channel)
        {
            int below = Math.Min((int)at[channel], table.Length - 2);
            return float.Lerp(table[below][channel], table[below + 1][channel], at[channel] - below);
        }

        return new(Channel(0), Channel(1), Channel(2));
    }

    private Vector3 Emitted(Vector3 share) =>
        LookUp(monitor, new(Ramp.Level(share.X), Ramp.Level(share.Y), Ramp.Level(share.Z)));
}
