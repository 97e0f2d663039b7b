using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Animating;

/// <summary>
/// Clouds slide across the sky and come round again, while its smooth glow stays. What the skyline and the layers hid of
/// them is inpainted.
/// </summary>
/// <param name="Sky">From 0 to 1, for the rows that have any.</param>
/// <param name="Ring">What the clouds multiply the glow by. It is wider than the picture, and its ends meet.</param>
/// <param name="AtRest">The same for the picture as it is.</param>
/// <param name="Turns">How often the ring goes round in a loop; negative to the left.</param>
internal sealed record Clouds(Image Sky, Image Ring, Image AtRest, int Turns)
{
    /// <summary>Pixels across at which clouds are inpainted. They are soft, and the holes are large.</summary>
    private const int InpaintedWidth = 320;

    /// <summary>Of the picture's width: the stretch that joins its ends, and the standard deviation of the glow.</summary>
    private const float Gap = 0.2f,
        Glow = 0.12f;

    /// <summary>The share of the sky's rows, above the horizon, over which clouds come to a stand.</summary>
    private const float Haze = 0.15f;

    /// <summary>Metres of wind that take the clouds round once.</summary>
    private const double Round = 300;

    /// <summary>In linear light. It is added before dividing, so that a black sky has a ratio too.</summary>
    private static readonly Vector3 Floor = new(0.01f);

    /// <param name="picture">Without its layers.</param>
    /// <param name="mask">The sky.</param>
    /// <param name="seen">1 where no layer hid it.</param>
    /// <param name="wind">Moves them.</param>
    public static Clouds Of(Image picture, Image mask, Image seen, Wind wind)
    {
        int rows = Array.FindLastIndex(mask.Samples, share => share > 0) / mask.Width + 1;
        Image Top(Image image) => image.Crop(0, 0, image.Width, rows);
        Image sky = Top(mask);
        // A mask takes in a little of the skyline, which must not sail away.
        int margin = Math.Max(2, picture.Width / 300);
        Image depth = sky.Map(pixel => Math.Min(sky.Samples[pixel], seen.Samples[pixel])).DepthAbove(0.9f);
        var (ratios, inpainted) = Ratios(Top(picture), depth.Map(pixel => depth.Samples[pixel] > margin ? 1 : 0));
        Image whole = Mixed(inpainted, ratios, pixel => Ease.Between(margin, 4 * margin, depth.Samples[pixel]));
        int turns = wind.Speed == 0 ? 0 : Math.Max(1, (int)Math.Round(wind.Speed * wind.Seconds / Round));
        Image inside = sky.DepthAbove(0.9f);
        Image atRest = Mixed(whole, ratios, pixel => inside.Samples[pixel] > margin ? 1 : 0);
        Image hazed = sky.Map(pixel =>
            sky.Samples[pixel] * (rows == mask.Height ? 1 : Ease.Between(0, Haze * rows, rows - pixel / sky.Width))
        );
        return new(hazed, Joined(whole), atRest, wind.Heading.X < 0 ? -turns : turns);
    }

    public void Draw(Image frame, double phase)
    {
        double travelled = -Turns * phase;
        double shift = (travelled - Math.Floor(travelled)) * Ring.Width;
        int whole = (int)shift;
        float part = (float)(shift - whole);
        Cores.Rows(Turns == 0 ? 0 : Sky.Height, y =>
        {
            Span<Vector3> line = frame.Rgb.Slice(y * frame.Width, frame.Width);
            Span<Vector3> ring = Ring.Rgb.Slice(y * Ring.Width, Ring.Width);
            for (int x = 0; x < line.Length; x++)
            {
                Vector3 arrived = Vector3.Lerp(
                    ring[(x + whole) % ring.Length],
                    ring[(x + whole + 1) % ring.Length],
                    part
                );
                Vector3 moved = (line[x] + Floor) * arrived / AtRest.Colour(x, y) - Floor;
                line[x] = Vector3.Lerp(line[x], moved, Sky.Samples[y * Sky.Width + x]);
            }
        });
    }

    private static Image Mixed(Image one, Image other, Func<int, float> share) =>
        Image.FromColours(one.Width, one.Height, (x, y) =>
            Vector3.Lerp(one.Colour(x, y), other.Colour(x, y), share(y * one.Width + x))
        );

    /// <summary>The picture over its glow; and a soft copy of that, in which all but the open sky is inpainted.</summary>
    private static (Image Ratios, Image Inpainted) Ratios(Image picture, Image open)
    {
        // Inpainting compares colours, so ratios are brought to a mid grey for it.
        const float Grey = 0.3f;
        int across = Math.Min(InpaintedWidth, picture.Width);
        int down = Math.Max(1, picture.Height * across / picture.Width);
        Image share = open.Resize(across, down);
        Image known = share.Map(pixel => share.Samples[pixel] > 0.99f ? 1 : 0);
        Image glow = picture.Resize(across, down).MeanNearby(known, Glow * across);
        Image ratios = Image.FromColours(picture.Width, picture.Height, (x, y) =>
            (picture.Colour(x, y).Positive() + Floor) / (glow.Scaled(x, y, picture).AsVector3() + Floor)
        );
        if (!known.Samples.Contains(1))
            return (ratios, Image.FromColours(picture.Width, picture.Height, (_, _) => Vector3.One));
        Image small = ratios.Resize(across, down);
        small.Change(ratio => ratio * Grey);
        Image hole = known.Map(pixel => 1 - known.Samples[pixel]);
        Image filled = Inpainting.Fill(small, hole, hole, depth: across / 20f).Blur(1);
        filled.Change(ratio => Vector3.Max(ratio / Grey, Floor));
        return (ratios, filled.Resize(picture.Width, picture.Height));
    }

    /// <summary>After its end comes a stretch in which that end, mirrored, turns into the mirrored start.</summary>
    private static Image Joined(Image clouds)
    {
        int gap = (int)(Gap * clouds.Width);
        Vector3 Between(int past, int y) =>
            Vector3.Lerp(
                clouds.Colour(clouds.Width - 1 - past, y),
                clouds.Colour(gap - 1 - past, y),
                Ease.Between(0, gap, past)
            );
        return Image.FromColours(clouds.Width + gap, clouds.Height, (x, y) =>
            x < clouds.Width ? clouds.Colour(x, y) : Between(x - clouds.Width, y)
        );
    }
}
