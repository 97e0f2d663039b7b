using CaptureRig.Imaging;
using CaptureRig.Keying.Plates;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using static System.FormattableString;

namespace CaptureRig.Keying;

/// <summary>
/// Triangulation matting (Smith and Blinn 1996): Theorem 4 for two backings, and least squares for more.
/// </summary>
/// <example>
/// <code>Triangulator.Solve([new(onBlue, bluePlate), new(onGreen, greenPlate)]).Cutout.Save("vase.png", 16);</code>
/// </example>
public static class Triangulator
{
    /// <summary>With more than this share of the pixels undecided, the backings count as the same.</summary>
    private const float MostUndecided = 0.9f;

    /// <summary>Solves two or more photographs of one size. The result lines up with the first.</summary>
    public static Triangulated Solve(IReadOnlyList<Backed> shots, TriangulateOptions? options = null)
    {
        RequireMatching(shots);
        var stack = BackingStack.Align([.. shots.Select(WithoutErasures)]);
        Image undecided = Undecided(stack);
        Image presence = stack.Presence();
        Image measured = Alpha(stack, presence, undecided);
        Image alpha = options?.IsExact == true ? measured : BackingSpill.Without(stack, measured);
        Warning?[] warnings =
        [
            Warning.Of(WarningKind.Subject, Moved(stack, presence), "moved"),
            Warning.Of(WarningKind.Subject, options?.SpillIsApart == true ? null : Spilt(measured, alpha), "spill"),
        ];
        Image? garbage = options?.Garbage is { } path ? GarbageMatte.Load(path, alpha.Width, alpha.Height).Paint : null;
        Image? shadow = options?.DropShadows == true ? CastShadow.Find(stack, alpha) : null;
        Image cutout = Cutout(stack, alpha, presence, garbage, shadow);
        foreach (Backed shot in shots)
            Erasure.Repeat(shot.Photo, cutout);
        return new(cutout.MadeFrom(shots[0].Photo), undecided, () => PerChannel(stack, alpha, cutout, undecided))
        {
            TypedWarnings = [.. warnings.OfType<Warning>()],
            Measured = () => Cutout(stack, measured, presence, garbage, shadow).MadeFrom(shots[0].Photo),
        };
    }

    private static string? Moved(BackingStack stack, Image presence)
    {
        // In linear light, and a share of the subject.
        const float Unexplained = 0.05f,
            Notable = 0.02f;
        float least = Math.Max(Unexplained, 6 * stack.Noise);
        float share = Statistics
            .Spread(presence.Area)
            .Where(pixel => presence.Samples[pixel] >= 1)
            .Select(pixel => stack.Misfit(pixel) > least ? 1f : 0)
            .DefaultIfEmpty()
            .Average();
        return share < Notable
            ? null
            : Invariant($"After they were aligned, the photographs still disagree on {100 * share:0}% of the subject. ")
                + "It or the camera has moved or turned, or the light has changed; which, cannot be told. Shoot it again from a tripod.";
    }

    private static string? Spilt(Image measured, Image alpha)
    {
        const float Visible = 0.05f;
        float most = Statistics
            .Spread(alpha.Area)
            .Select(pixel => alpha.Samples[pixel] - measured.Samples[pixel])
            .Quantile(0.99);
        return most < Visible
            ? null
            : Invariant(
                $"Lit parts of the subject seemed to let up to {100 * most:0}% through, as they do when the backings' light spills on them, and were made opaque. "
            ) + "If it really is a dense veil, add --exact.";
    }

    private static Backed WithoutErasures(Backed shot)
    {
        Image plate = Erasure.Mended(shot.Plate);
        return new(Erasure.PaintedOver(shot.Photo, plate), plate);
    }

    private static void RequireMatching(IReadOnlyList<Backed> shots)
    {
        if (shots.Count < 2)
        {
            throw new CaptureRigException(
                "Triangulation needs the subject before at least two different backings. "
                    + "Give another photograph and its backing."
            );
        }
        foreach (var (n, shot) in shots.Index())
        {
            shots[0].Photo.RequireSameSize(shot.Photo, $"Photograph {n + 1}", "the first photograph");
            shots[0].Photo.RequireSameSize(shot.Plate, $"Backing {n + 1}", "the first photograph");
        }
    }

    private static Image Undecided(BackingStack stack)
    {
        Image undecided = stack.Map(pixel => stack.BackingsAgree(pixel) ? 1 : 0);
        if (undecided.Samples.Average() > MostUndecided)
        {
            throw new CaptureRigException(
                "The backings are identical, or nearly, so they cannot tell the subject from what is behind "
                    + "it. Shoot it before two clearly different backings."
            );
        }
        return undecided;
    }

    private static Image Alpha(BackingStack stack, Image presence, Image undecided)
    {
        Image alpha = stack.Map(pixel => Math.Clamp(1 - stack.Transmittance(pixel), 0, 1) * presence.Samples[pixel]);
        return undecided.Samples.Contains(1) ? HoleFilling.Fill(alpha, pixel => undecided.Samples[pixel] == 0) : alpha;
    }

    private static Image Cutout(BackingStack stack, Image alpha, Image presence, Image? garbage, Image? shadow)
    {
        return Image.FromRgba(alpha.Width, alpha.Height, (x, y) =>
        {
            int pixel = y * alpha.Width + x;
            float measured = alpha.Samples[pixel];
            float kept = presence.Samples[pixel] > 0 ? 1 - (garbage?.Samples[pixel] ?? 0) : 0;
            float subject = shadow is null ? measured : Math.Max(0, 1 - (1 - measured) / (1 - shadow.Samples[pixel]));
            return subject > 0 ? new Vector4(stack.Own(pixel, new(1 - measured)), subject) * kept : default;
        });
    }

    private static Matte PerChannel(BackingStack stack, Image alpha, Image cutout, Image undecided)
    {
        return Matte.Build(alpha.Width, alpha.Height, (y, row) =>
        {
            for (int x = 0; x < alpha.Width; x++)
            {
                int pixel = y * alpha.Width + x;
                if (cutout.Alpha(pixel) <= 0)
                    continue;
                // What was cleared, dropped or filled changes all three channels alike.
                float kept = Math.Min(1, cutout.Alpha(pixel) / alpha.Samples[pixel]);
                bool isOpaque = alpha.Samples[pixel] >= 1;
                Vector3 through = isOpaque ? default : stack.Transmittances(pixel, 1 - alpha.Samples[pixel]).Clip();
                var straight = new Lobe(Vector3.Lerp(Vector3.One, through, kept), new(x, y), default);
                row.Add(x, stack.Own(pixel, through) * kept, 1 - undecided.Samples[pixel], straight);
            }
        });
    }
}
