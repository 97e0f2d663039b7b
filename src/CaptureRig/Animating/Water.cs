using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Animating;

/// <summary>Ripples: each pixel of the water is lifted by the wave under it, and shaded a little by its slope.</summary>
/// <param name="Shore">Each pixel's distance from what is not water.</param>
/// <param name="View">How the picture sees it.</param>
internal sealed record Water(Image Shore, WaterView View)
{
    /// <summary>Metres by which a unit of slope moves a reflection sideways.</summary>
    private const float Swerve = 0.12f;

    /// <summary>The share by which a unit of slope towards the camera dims the sky's reflection.</summary>
    private const float Shading = 0.7f;

    /// <summary>Pixels from the shore, over which the ripples begin.</summary>
    private const float Shallows = 6;

    public static Water Of(Image mask)
    {
        int first = Array.FindIndex(mask.Samples, share => share > 0.5f);
        return new(mask.DepthAbove(0.5f), WaterView.Above(first / mask.Width, mask.Width));
    }

    public void Draw(Image frame, Image still, Image surface) => Cores.Rows(frame.Height, y =>
        {
            float scale = View.Scale(y);
            float sharpness = View.Sharpness(y);
            Span<Vector3> line = frame.Rgb.Slice(y * frame.Width, frame.Width);
            for (int x = 0; x < line.Length; x++)
            {
                float shore = Shore.Samples[y * frame.Width + x];
                if (shore == 0)
                    continue;
                Vector3 wave = View.Under(new(x, y), surface) * (sharpness * Math.Min(1, shore / Shallows));
                Vector2 step = new Vector2(Swerve * wave.Y, wave.X) * scale;
                // No pixel may reach the shore, or the land would ripple.
                step *= Math.Min(1, (shore - 1) / (step.Length() + 1e-6f));
                line[x] = still.Bilinear(new Vector2(x, y) + step).AsVector3() * Math.Max(0.5f, 1 - Shading * wave.Z);
            }
        });
}
