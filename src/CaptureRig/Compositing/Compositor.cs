using System.Runtime.CompilerServices;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Numerics;

namespace CaptureRig.Compositing;

/// <summary>
/// Puts mattes and cutouts over pictures. Apply it again to the result to stack them: each refracts all that is behind
/// it.
/// </summary>
/// <example><code>Matte.Load("glass.exr").Over(ImageFile.Load("beach.jpg")).Save("out.png");</code></example>
public static class Compositor
{
    /// <summary>
    /// The object in front of a picture, refracting it. Away from the object the picture is unchanged, bit for bit.
    /// </summary>
    public static Image Over(this Matte matte, Image background, Placement placement = default)
    {
        background = background.Channels < 3 ? background.ToRgb() : background;
        Image result = background.Clone();
        Draw(matte, background, placement, result);
        return result;
    }

    /// <summary>A premultiplied cutout in front of a picture.</summary>
    public static Image Over(this Image cutout, Image background, Placement placement = default)
    {
        Image result = PorterDuff.Combine(cutout.PlacedOn(background, placement), background, PorterDuffOperator.Over);
        return background.Channels == 4 ? result : result.ToRgb();
    }

    internal static Image PlacedOn(this Image layer, Image background, Placement placement) =>
        Resampler.Place(
            layer.ToRgba(),
            placement.Resolve(layer.Width, layer.Height, background),
            background.Width,
            background.Height
        );

    /// <summary>Draws the object into <paramref name="result"/>, which holds a copy of the background.</summary>
    internal static void Draw(Matte matte, Image background, Placement placement, Image result)
    {
        Mapping mapping = placement.Resolve(matte.Width, matte.Height, background);
        // A little more than the widest, so that rounding cannot ask for a level that was not built.
        const float Margin = 1.001f;
        float OnBackground(float sigma) => MathF.Sqrt(Variance(sigma, mapping)) * Margin;
        var widest = new Footprint(OnBackground(matte.Widest.Major), OnBackground(matte.Widest.Minor), default);
        var shader = new Shader(new(background, widest), mapping);
        if (mapping.IsAligned)
            DrawAligned(matte, shader, (int)mapping.Offset.X, (int)mapping.Offset.Y, result);
        else
            DrawResampled(matte, shader, mapping, result);
    }

    private static void DrawAligned(Matte matte, Shader shader, int left, int top, Image result)
    {
        Cores.Rows(matte.Height, y =>
        {
            if ((uint)(y + top) >= result.Height)
                return;
            MatteRow row = matte.Rows[y];
            foreach (ref readonly ObjectPixel pixel in row.Pixels)
            {
                if ((uint)(pixel.X + left) >= result.Width)
                    continue;
                Vector4 light = shader.Shade(pixel, y, row.LobesOf(pixel), out Vector4 opacity);
                Blend(result, (y + top) * result.Width + pixel.X + left, light, opacity);
            }
        });
    }

    /// <summary>
    /// Shades on the matte's own grid first, since sources cannot be interpolated across a silhouette.
    /// </summary>
    private static void DrawResampled(Matte matte, Shader shader, Mapping mapping, Image result)
    {
        Image light = new(matte.Width, matte.Height, 4);
        Image opacities = light.Like();
        Cores.Rows(matte.Height, y =>
        {
            MatteRow row = matte.Rows[y];
            foreach (ref readonly ObjectPixel pixel in row.Pixels)
            {
                int at = y * matte.Width + pixel.X;
                light.Rgba[at] = shader.Shade(pixel, y, row.LobesOf(pixel), out opacities.Rgba[at]);
            }
        });
        light = Resampler.Place(light, mapping, result.Width, result.Height);
        opacities = Resampler.Place(opacities, mapping, result.Width, result.Height);
        Cores.Rows(result.Height, y =>
        {
            for (int i = y * result.Width; i < (y + 1) * result.Width; i++)
                Blend(result, i, light.Rgba[i], opacities.Rgba[i]);
        });
    }

    /// <summary>
    /// A footprint's variance on the background. An enlarged matte pixel spans several, and must average them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Variance(float sigma, Mapping mapping)
    {
        const float OfOnePixel = 1f / 12;
        return float.MaxNative(sigma * sigma, OfOnePixel) * (mapping.Scale * mapping.Scale);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Blend(Image result, int pixel, Vector4 light, Vector4 opacity)
    {
        if (result.Channels == 4)
            result.Rgba[pixel] = light + (Vector4.One - opacity) * result.Rgba[pixel];
        else
        {
            ref Vector3 colour = ref result.Rgb[pixel];
            colour = light.AsVector3() + (Vector3.One - opacity.AsVector3()) * colour;
        }
    }

    private sealed class Shader(Pyramid pyramid, Mapping mapping)
    {
        /// <summary>A pixel's own and refracted light, and how much it hides of what is straight behind it.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector4 Shade(in ObjectPixel pixel, int y, ReadOnlySpan<Lobe> lobes, out Vector4 opacity)
        {
            Vector4 light = new(pixel.Foreground, 1);
            opacity = Vector4.One;
            foreach (ref readonly Lobe lobe in lobes)
            {
                Vector4 through = new(lobe.Transmittance, lobe.Transmittance.Mean());
                light.W -= through.W;
                bool isStraight = lobe.Footprint.Major == 0 && lobe.Source == new Vector2(pixel.X, y);
                if (isStraight)
                    opacity -= through;
                else
                    light += through * Seen(lobe);
            }
            return light;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private Vector4 Seen(in Lobe lobe)
        {
            Vector2 axis = lobe.Footprint.Major > 0 ? lobe.Footprint.Axis : Vector2.UnitX;
            float along = Variance(lobe.Footprint.Major, mapping);
            float across = Variance(lobe.Footprint.Minor, mapping);
            return pyramid.Average(mapping.Apply(lobe.Source), axis, along, across);
        }
    }
}
