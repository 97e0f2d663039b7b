using System.Runtime.CompilerServices;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Origins;
using CaptureRig.Mattes;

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
    /// Where the picture is transparent, colour and alpha are those that give the composite on white in a browser.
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
        return (background.Channels == 4 ? result : result.ToRgb()).MadeFrom(background);
    }

    internal static Image PlacedOn(this Image layer, Image background, Placement placement) =>
        Resampler.Place(
            layer.ToRgba(),
            placement.Resolve(layer.Width, layer.Height, background),
            background.Width,
            background.Height
        );

    /// <summary>As <see cref="Over(Matte, Image, Placement)"/>, but it changes the RGB or RGBA picture itself.</summary>
    internal static void DrawOn(this MatteRows matte, Image picture, Mapping mapping)
    {
        // A resampled matte has read all that it refracts before it changes a pixel, and so needs no copy.
        if (!mapping.IsAligned && !picture.HasTransparency())
            Draw(matte, picture, mapping, new Target(picture, 0, 0));
        else if (Reach(matte, mapping, picture) is { } box)
            picture.Paste(matte.DrawPart(picture, mapping, box), box.X, box.Y);
    }

    /// <summary>The part of a composite that <see cref="Reach"/> gave.</summary>
    internal static Image DrawPart(this MatteRows matte, Image background, Mapping mapping, Box box)
    {
        if (background.HasTransparency())
            return Transparency.Compose(background, box, ground => matte.DrawPart(ground, mapping, box));
        Image part = background.Crop(box.X, box.Y, box.Width, box.Height);
        Draw(matte, background, mapping, new Target(part, box.X, box.Y));
        return part;
    }

    /// <summary>Draws the object into <paramref name="result"/>, which holds a copy of the background.</summary>
    internal static void Draw(Matte matte, Image background, Placement placement, Image result)
    {
        Mapping mapping = placement.Resolve(matte.Width, matte.Height, background);
        if (background.HasTransparency())
            MatteRows.Of(matte).DrawOn(result, mapping);
        else
            Draw(MatteRows.Of(matte), background, mapping, new Target(result, 0, 0));
    }

    private static void Draw(MatteRows matte, Image background, Mapping mapping, Target target)
    {
        // A little more than the widest, so that rounding cannot ask for a level that was not built.
        const float Margin = 1.001f;
        float OnBackground(float sigma) => MathF.Sqrt(Variance(sigma, mapping)) * Margin;
        var widest = new Footprint(OnBackground(matte.Widest.Major), OnBackground(matte.Widest.Minor), default);
        var shader = new Shader(new(background, widest), mapping);
        if (mapping.IsAligned)
            DrawAligned(
                matte,
                shader,
                (int)mapping.Offset.X - target.Left,
                (int)mapping.Offset.Y - target.Top,
                target.Image
            );
        else if (Reach(matte, mapping, background) is { } box)
            DrawResampled(matte, shader, mapping, box, target);
    }

    /// <summary>The object's pixels, and enough clear ones around them for any filter.</summary>
    private static Box? Surroundings(MatteRows matte, Mapping mapping) =>
        matte.Reach is { } reach ? matte.Within(reach.Grow((int)(2 * Math.Max(1, 1 / mapping.Scale)) + 1)) : null;

    /// <summary>The background's pixels that the object can change; null if there are none.</summary>
    internal static Box? Reach(MatteRows matte, Mapping mapping, Image background)
    {
        if (Surroundings(matte, mapping) is not { } near)
            return null;
        Box box = Box.Around([mapping.Apply(new(near.X - 1, near.Y - 1)), mapping.Apply(new(near.Right, near.Bottom))])
            .Grow(2)
            .Within(background.Width, background.Height);
        return box is { Width: > 0, Height: > 0 } ? box : null;
    }

    private static void DrawAligned(MatteRows matte, Shader shader, int left, int top, Image result)
    {
        matte.Read(
            y => (uint)(y + top) < result.Height,
            (y, row) =>
            {
                var recent = default(RecentLook);
                foreach (ref readonly ObjectPixel pixel in row.Pixels)
                {
                    if ((uint)(pixel.X + left) >= result.Width)
                        continue;
                    Vector4 light = shader.Shade(pixel, y, row.LobesOf(pixel), ref recent, out Vector4 opacity);
                    Blend(result, (y + top) * result.Width + pixel.X + left, light, opacity);
                }
            }
        );
    }

    /// <summary>
    /// Shades on the matte's own grid first, since sources cannot be interpolated across a silhouette.
    /// </summary>
    private static void DrawResampled(MatteRows matte, Shader shader, Mapping mapping, Box box, Target target)
    {
        Box near = Surroundings(matte, mapping)!.Value;
        var shaded = new (int X, Vector4 Light, Vector4 Opacity)[]?[near.Height];
        matte.Visit(
            (y, row) =>
            {
                var pixels = new (int X, Vector4 Light, Vector4 Opacity)[row.Pixels.Length];
                var recent = default(RecentLook);
                for (int n = 0; n < pixels.Length; n++)
                {
                    ref readonly ObjectPixel pixel = ref row.Pixels[n];
                    pixels[n].X = pixel.X - near.X;
                    pixels[n].Light = shader.Shade(pixel, y, row.LobesOf(pixel), ref recent, out pixels[n].Opacity);
                }
                if (pixels.Length > 0)
                    shaded[y - near.Y] = pixels;
            }
        );
        void AddRow(int y, float weight, Vector4[][] sums)
        {
            foreach (ref readonly var pixel in shaded[y].AsSpan())
            {
                sums[0][pixel.X] += pixel.Light * weight;
                sums[1][pixel.X] += pixel.Opacity * weight;
            }
        }

        var within = new Mapping(mapping.Scale, mapping.Apply(new(near.X, near.Y)) - new Vector2(box.X, box.Y));
        Resampler.Place(new(near.Width, near.Height, Count: 2, AddRow), within, box.Width, box.Height, (y, rows) =>
        {
            int first = (box.Y + y - target.Top) * target.Image.Width + box.X - target.Left;
            for (int x = 0; x < box.Width; x++)
                Blend(target.Image, first + x, rows[0][x], rows[1][x]);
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

    /// <summary>A copy of the background, or of the part of it that starts here.</summary>
    private readonly record struct Target(Image Image, int Left, int Top);

    /// <summary>What a lobe saw of the background.</summary>
    private readonly record struct Look(Vector2 Centre, Footprint Footprint, Vector4 Seen, bool IsSet);

    /// <summary>The last of each path in a row.</summary>
    [InlineArray(Lobe.MostPaths)]
    private struct RecentLook
    {
        private Look first;
    }

    private sealed class Shader(Pyramid pyramid, Mapping mapping)
    {
        /// <summary>Of a footprint's width: a move that changes nothing that can be seen.</summary>
        private const float UnseenMove = 0.06f;

        /// <summary>Below this scale, a move of half the picture's pixel is not seen either.</summary>
        private const float Reducing = 0.5f,
            ReducedVariance = 0.25f / (UnseenMove * UnseenMove);

        /// <summary>A pixel's own and refracted light, and how much it hides of what is straight behind it.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector4 Shade(
            in ObjectPixel pixel,
            int y,
            ReadOnlySpan<Lobe> lobes,
            ref RecentLook recent,
            out Vector4 opacity
        )
        {
            Vector4 light = new(pixel.Foreground, 1);
            opacity = Vector4.One;
            foreach (ref readonly Lobe lobe in lobes)
            {
                Vector4 through = new(lobe.Transmittance, lobe.Transmittance.Mean());
                light.W -= through.W;
                if (lobe.IsStraightFrom(new(pixel.X, y)))
                    opacity -= through;
                else
                    light += through * Seen(lobe, ref recent[lobe.Path]);
            }
            return light;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private Vector4 Seen(in Lobe lobe, ref Look last)
        {
            Vector2 axis = lobe.Footprint.Major > 0 ? lobe.Footprint.Axis : Vector2.UnitX;
            float along = Variance(lobe.Footprint.Major, mapping);
            float across = Variance(lobe.Footprint.Minor, mapping);
            Vector2 centre = mapping.Apply(lobe.Source);
            // A matte that is finer than the picture looks at the same place many times, and so does frost.
            float unseen = UnseenMove * UnseenMove * (across + (mapping.Scale < Reducing ? ReducedVariance : 0));
            if (
                last.Footprint != lobe.Footprint
                || !(Vector2.DistanceSquared(last.Centre, centre) < unseen)
                || !last.IsSet
            )
                last = new(centre, lobe.Footprint, pyramid.Average(centre, axis, along, across), IsSet: true);
            return last.Seen;
        }
    }
}
