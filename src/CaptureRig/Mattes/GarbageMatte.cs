using CaptureRig.Imaging;

namespace CaptureRig.Mattes;

/// <summary>
/// A painted mask of what to remove, such as a stand: white on black, or any paint on a transparent layer.
/// </summary>
internal static class GarbageMatte
{
    /// <summary>Paint this near to none or to full counts as that, which allows for JPEG and off-black.</summary>
    private const float Slack = 0.06f;

    /// <summary>One channel, 1 where the object is to go, at the size asked for.</summary>
    public static Image Load(string path, int width, int height)
    {
        Image painted = ImageFile.LoadPainted(path);
        if (Math.Abs(painted.Width * (double)height / (painted.Height * (double)width) - 1) > 0.01)
            throw new CaptureRigException(
                $"{path} is {painted.Width}x{painted.Height}, which is not the shape of the {width}x{height} "
                    + "matte. Paint it over an export of the same object, without cropping."
            );
        bool layer = painted.Channels == 4 && Enumerable.Range(0, painted.Area).Any(i => painted.Alpha(i) < 0.5f);
        return Image
            .FromValues(painted.Width, painted.Height, (x, y) =>
                Math.Clamp(
                    ((layer ? painted.Alpha(y * painted.Width + x) : painted.Colour(x, y).Largest()) - Slack)
                        / (1 - 2 * Slack),
                    0,
                    1
                )
            )
            .Resize(width, height);
    }

    /// <summary>The matte made clear under the mask. A soft edge fades the object out.</summary>
    public static Matte Without(this Matte matte, Image garbage)
    {
        var cleaned = Matte.Build(matte.Width, matte.Height, (y, row) =>
        {
            foreach (ObjectPixel pixel in matte.Rows[y].Pixels)
            {
                float gone = garbage.Samples[y * matte.Width + pixel.X];
                var lobes = matte.Rows[y].LobesOf(pixel);
                if (gone < 1e-3f)
                    row.Add(pixel.X, pixel.Foreground, pixel.Confidence, lobes);
                else if (gone < 1 - 1e-3f)
                {
                    Lobe[] faded =
                    [
                        .. lobes
                            .ToArray()
                            .Where(l => l.Path < Lobe.MostPaths - 1)
                            .Select(l => l with { Transmittance = l.Transmittance * (1 - gone) }),
                    ];
                    row.Add(
                        pixel.X,
                        pixel.Foreground * (1 - gone),
                        pixel.Confidence,
                        [.. faded, new(new(gone), new(pixel.X, y), default, faded.Length == 0 ? 0 : faded[^1].Path + 1)]
                    );
                }
            }
        });
        cleaned.Notes = matte.Notes;
        cleaned.Error = matte.Error is { } error
            ? Image.FromValues(matte.Width, matte.Height, (x, y) =>
                cleaned.IsClear(x, y) ? 0 : error.Samples[y * matte.Width + x]
            )
            : null;
        return cleaned;
    }
}
