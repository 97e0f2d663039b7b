using CaptureRig.Imaging;
using CaptureRig.Keying;
using OpenCvSharp;

namespace CaptureRig.Animating;

/// <summary>
/// A still, taken apart into layers that the wind moves (Chuang et al. 2005, Animating Pictures with Stochastic Motion
/// Textures). Each is matted, the nearest first, and what it hid is inpainted.
/// </summary>
internal sealed record LivingStill(
    Image Background,
    IReadOnlyList<Plant> Plants,
    IReadOnlyList<Boat> Boats,
    Water? Water,
    Clouds? Clouds,
    Sea Sea
)
{
    /// <summary>Pixels around a layer that are inpainted too: its colour has bled into them.</summary>
    private const int Fringe = 3;

    public static LivingStill Of(
        StillLayers layers,
        Wind wind,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        Trimap[] trimaps = [.. layers.Plants, .. layers.Boats];
        Image background = layers.Picture;
        List<Plant> plants = [];
        List<Boat> boats = [];
        Image seen = background.Map(pixel =>
            Array.TrueForAll(trimaps, trimap => trimap.Regions[pixel] == Region.Background) ? 1 : 0
        );
        Water? ripples = layers.Water is null ? null : Water.Of(Behind(layers.Water, seen));
        foreach (var (n, trimap) in trimaps.Index())
        {
            cancel.ThrowIfCancellationRequested();
            progress?.Report(new("Cutting out layers", n, trimaps.Length));
            Image cutout = Keyer.Pull(background, new() { Trimap = trimap });
            var sprite = Sprite.Of(cutout);
            if (n < layers.Plants.Length)
                plants.Add(Plant.Of(sprite, background, wind, n));
            else
                boats.Add(new(sprite, ripples?.View ?? WaterView.Above(sprite.Body.Y, background.Width)));
            background = Without(
                cutout,
                background,
                trimaps[n..],
                n < layers.Plants.Length ? plants[^1].Reach : boats[^1].Reach
            );
        }
        Clouds? clouds = layers.Sky is null ? null : Clouds.Of(background, Behind(layers.Sky, seen), seen, wind);
        return new(background, plants, boats, ripples, clouds, Sea.In(wind));
    }

    /// <param name="phase">From 0 to 1 through the loop.</param>
    public Image At(double phase)
    {
        Image frame = Background.Clone();
        Clouds?.Draw(frame, phase);
        if (Water is not null || Boats.Count > 0)
        {
            Image surface = Sea.At(phase);
            Water?.Draw(frame, Background, surface);
            foreach (Boat boat in Boats.Reverse())
                boat.Draw(frame, surface);
        }
        foreach (Plant plant in Plants.Reverse())
            plant.Draw(frame, (float)phase);
        return frame;
    }

    /// <summary>A mask that was painted around the layers goes on behind them.</summary>
    private static Image Behind(Image mask, Image seen)
    {
        Image guessed = mask.Spread(seen);
        return mask.Map(pixel =>
            seen.Samples[pixel] > 0
                ? mask.Samples[pixel]
                : Math.Max(mask.Samples[pixel], Numerics.Ease.Between(0.4f, 0.6f, guessed.Samples[pixel]))
        );
    }

    /// <summary>No patch comes from near this layer or a further one, which would stay behind as its ghost.</summary>
    private static Image Without(Image cutout, Image picture, Trimap[] left, float reach)
    {
        Image hole = cutout.Map(pixel => cutout.Alpha(pixel) > Sprite.Trace ? 1 : 0).Morph(MorphTypes.Dilate, Fringe);
        Image banned = hole.Map(pixel =>
            hole.Samples[pixel] > 0 || Array.Exists(left, trimap => trimap.Regions[pixel] != Region.Background) ? 1 : 0
        );
        return Inpainting.Fill(picture, hole, banned, depth: reach + 4 * Fringe);
    }
}
