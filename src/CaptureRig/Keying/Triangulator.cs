using CaptureRig.Imaging;
using CaptureRig.Keying.Plates;
using CaptureRig.Keying.Screens;
using CaptureRig.Mattes;

namespace CaptureRig.Keying;

/// <summary>The subject before one backing.</summary>
public sealed class Backed
{
    /// <summary>With a photograph of the backing alone.</summary>
    public Backed(Image photo, Image plate)
    {
        Photo = photo.ToRgb();
        Plate = plate.ToRgb();
    }

    /// <summary>With a backing of one colour, in linear light. A rough colour is matched to the photograph.</summary>
    public Backed(Image photo, Vector3 colour)
    {
        Photo = photo.ToRgb();
        Vector3 found = Screen.Find(Photo, colour).Colour;
        Plate = Image.FromColours(photo.Width, photo.Height, (_, _) => found);
    }

    internal Image Photo { get; }

    internal Image Plate { get; }
}

/// <summary>How to triangulate.</summary>
public sealed record TriangulateOptions
{
    /// <summary>
    /// Leaves out shadows that the subject casts on the backing. By default they are kept, as translucent black.
    /// </summary>
    public bool DropShadows { get; init; }

    /// <summary>The path of a painted mask of what to remove.</summary>
    public string? Garbage { get; init; }
}

/// <summary>What triangulation found.</summary>
public sealed class Triangulated
{
    private readonly Lazy<Matte> perChannel;

    internal Triangulated(Image cutout, Image undecided, Func<Matte> perChannel)
    {
        Cutout = cutout;
        Undecided = undecided;
        this.perChannel = new(perChannel);
    }

    /// <summary>Premultiplied RGBA.</summary>
    public Image Cutout { get; }

    /// <summary>1 where the backings were too alike to tell alpha, so that it was filled in from around.</summary>
    public Image Undecided { get; }

    /// <summary>The same with an alpha for each channel, for coloured glass and gels.</summary>
    public Matte PerChannel => perChannel.Value;
}

/// <summary>
/// Triangulation matting (Smith and Blinn 1996): Theorem 4 for two backings, and least squares for more.
/// </summary>
/// <example>
/// <code>Triangulator.Solve([new(onBlue, bluePlate), new(onGreen, greenPlate)]).Cutout.Save("vase.png", 16);</code>
/// </example>
public static class Triangulator
{
    /// <summary>Solves two or more photographs of one size. The result lines up with the first.</summary>
    public static Triangulated Solve(IReadOnlyList<Backed> shots, TriangulateOptions? options = null)
    {
        if (shots.Count < 2)
            throw new CaptureRigException(
                "Triangulation needs the subject before at least two different backings. "
                    + "Give another photograph and its backing."
            );
        Image first = shots[0].Photo;
        foreach (var (n, shot) in shots.Index())
        {
            first.RequireSameSize(shot.Photo, $"Photograph {n + 1}", "the first photograph");
            first.RequireSameSize(shot.Plate, $"Backing {n + 1}", "the first photograph");
        }
        var stack = BackingStack.Align(shots);
        var width = first.Width;
        var height = first.Height;
        Image undecided = Image.FromValues(width, height, (x, y) => stack.BackingsAgree(y * width + x) ? 1 : 0);
        if (undecided.Samples.Average() > 0.9f)
            throw new CaptureRigException(
                "The backings are identical, or nearly, so they cannot tell the subject from what is behind "
                    + "it. Shoot it before two clearly different backings."
            );

        Image presence = stack.Presence();
        Image alpha = Image.FromValues(width, height, (x, y) =>
            Math.Clamp(1 - stack.Transmittance(y * width + x), 0, 1) * presence.Samples[y * width + x]
        );
        if (undecided.Samples.Contains(1))
            alpha = HoleFilling.Fill(alpha, i => undecided.Samples[i] == 0);
        Image? garbage = options?.Garbage is { } path ? GarbageMatte.Load(path, width, height) : null;
        Image? shadow = options?.DropShadows == true ? Shadow(stack, alpha) : null;
        Image cutout = Image.FromRgba(width, height, (x, y) =>
        {
            int i = y * width + x;
            float a = alpha.Samples[i];
            float kept = presence.Samples[i] > 0 ? 1 - (garbage?.Samples[i] ?? 0) : 0;
            float without = shadow is null ? a : Math.Max(0, 1 - (1 - a) / (1 - shadow.Samples[i]));
            return without > 0 ? new Vector4(stack.Own(i, new(1 - a)), without) * kept : default;
        });
        return new(cutout, undecided, () => Matte.Build(width, height, (y, row) =>
            {
                for (int x = 0, i = y * width; x < width; x++, i++)
                {
                    if (cutout.Alpha(i) <= 0)
                        continue;
                    // What was cleared, dropped or filled changes all three channels alike.
                    float kept = Math.Min(1, cutout.Alpha(i) / alpha.Samples[i]);
                    Vector3 t = stack.Transmittances(i, 1 - alpha.Samples[i]).Clip();
                    row.Add(
                        x,
                        stack.Own(i, t) * kept,
                        1 - undecided.Samples[i],
                        new Lobe(Vector3.Lerp(Vector3.One, t, kept), new(x, y), default)
                    );
                }
            }));
    }

    /// <summary>
    /// How much of the backing is in shadow. A shadow is translucent black; beside and behind the subject it is taken
    /// to go on as it is around.
    /// </summary>
    private static Image Shadow(BackingStack stack, Image alpha)
    {
        const float Darkest = 0.9f;
        Image subject = Image
            .FromValues(alpha.Width, alpha.Height, (x, y) =>
                y * alpha.Width + x is var i
                && alpha.Samples[i] is var a
                && (a > Darkest || stack.Own(i, new(1 - a)).Largest() > 0.05f * a + 3 * stack.Noise)
                    ? 1
                    : 0
            )
            .Blur(1);
        Image near = Image
            .FromValues(alpha.Width, alpha.Height, (x, y) => subject.Samples[y * alpha.Width + x] > 0.4f ? 1 : 0)
            .Blur(1.5);
        return HoleFilling.Fill(alpha, i => near.Samples[i] < 0.02f && alpha.Samples[i] <= Darkest);
    }
}
