using CaptureRig.Imaging;

namespace CaptureRig.Simulation.Cameras;

/// <summary>What a flawed lens does to the light: blur, glare and colour fringes.</summary>
internal static class SimulatedLens
{
    /// <summary>
    /// Glare's standard deviations, as shares of the picture's width. Equal light in each is an inverse-square
    /// fall-off.
    /// </summary>
    private static readonly float[] GlareReaches = [0.008f, 0.025f, 0.08f, 0.25f];

    public static Image Focus(Image light, Flaws flaws)
    {
        light = light.Blur(flaws.Blur);
        if (flaws.Glare > 0)
            light = Scatter(light, flaws.Glare);
        return flaws.Fringes == 0 ? light : Disperse(light, flaws.Fringes);
    }

    /// <summary>A wide blur, worked out on a picture so small that it spans a few pixels.</summary>
    public static Image Spread(Image light, float sigma)
    {
        const float SmallSigma = 3;
        float shrink = Math.Max(1, sigma / SmallSigma);
        Image small = light.Resize(Math.Max(1, (int)(light.Width / shrink)), Math.Max(1, (int)(light.Height / shrink)));
        return small.Blur(sigma / shrink).Resize(light.Width, light.Height);
    }

    private static Image Scatter(Image light, float share)
    {
        Image[] veils = [.. GlareReaches.Select(reach => Spread(light, reach * light.Width))];
        Vector3 Light(int x, int y)
        {
            Vector3 veil = default;
            foreach (Image one in veils)
                veil += one.Colour(x, y);
            return Vector3.Lerp(light.Colour(x, y), veil / veils.Length, share);
        }

        return Image.FromColours(light.Width, light.Height, Light);
    }

    /// <summary>Red is drawn larger, and blue a little less than as much smaller.</summary>
    private static Image Disperse(Image light, float inCorners)
    {
        const float BlueShare = -0.7f;
        Vector2 centre = new Vector2(light.Width - 1, light.Height - 1) / 2;
        float growth = inCorners / centre.Length();
        Vector4 Grown(int x, int y, float by) => light.Bilinear(centre + (new Vector2(x, y) - centre) / (1 + by));
        return Image.FromColours(light.Width, light.Height, (x, y) =>
            new(Grown(x, y, growth).X, light.Colour(x, y).Y, Grown(x, y, BlueShare * growth).Z)
        );
    }
}
