using CaptureRig.Imaging;
using OpenCvSharp;

namespace CaptureRig.Animating;

/// <summary>
/// Fills a hole with patches from around it (Criminisi, Pérez and Toyama 2004). Those go first that are best known and
/// that an edge runs into, so edges cross the hole.
/// </summary>
internal sealed class Inpainting
{
    /// <summary>A patch is 9 pixels a side.</summary>
    private const int Radius = 4;

    /// <summary>Pixels past the nearest intact patch, within which the best is looked for.</summary>
    private const int Search = 40;

    private readonly Image colours;
    private readonly Image lab;

    /// <summary>1 for an intact pixel, less for a filled one, and 0 in the hole.</summary>
    private readonly float[] confidence;

    /// <summary>Each pixel's distance from the middle of an intact patch.</summary>
    private readonly float[] toIntact;

    /// <summary>For a filled pixel, the step to the one that it was copied from.</summary>
    private readonly int[] copiedFrom;

    private Inpainting(Image colours, Image lab, float[] confidence, float[] toIntact)
    {
        this.colours = colours;
        this.lab = lab;
        this.confidence = confidence;
        this.toIntact = toIntact;
        copiedFrom = new int[colours.Area];
    }

    private int Width => colours.Width;

    /// <param name="picture">Three channels.</param>
    /// <param name="hole">1 where it is to be filled, and else 0.</param>
    /// <param name="banned">1 where no patch may be taken from; all of the hole, at least.</param>
    /// <param name="depth">Pixels into the hole that may come to be seen. What is deeper is filled smoothly.</param>
    public static Image Fill(Image picture, Image hole, Image banned, float depth)
    {
        Image near = banned.Morph(MorphTypes.Dilate, Radius, MorphShapes.Rect);
        bool IsInside(int x, int y) =>
            Math.Min(x, y) >= Radius && x < picture.Width - Radius && y < picture.Height - Radius;
        Image spoilt = Image.FromValues(picture.Width, picture.Height, (x, y) =>
            IsInside(x, y) ? near.Colour(x, y).X : 1
        );
        Image known = hole.Map(pixel => 1 - hole.Samples[pixel]);
        Image lab = Image.FromColours(picture.Width, picture.Height, (x, y) => Lab.Of(picture.Colour(x, y)));
        var work = new Inpainting(picture.Clone(), lab, known.Samples, spoilt.DepthAbove(0.5f).Samples);
        if (spoilt.Samples.Contains(0))
            work.FillTo(hole.DepthAbove(0.5f), depth);
        return known.Samples.Contains(0)
            ? work.colours.Spread(known.Map(pixel => known.Samples[pixel] > 0 ? 1 : 0))
            : work.colours;
    }

    private void FillTo(Image depths, float depth)
    {
        var rim = new PriorityQueue<int, float>();
        void Offer(int pixel)
        {
            if (confidence[pixel] == 0 && depths.Samples[pixel] <= depth && IsOnRim(pixel))
                rim.Enqueue(pixel, -Priority(pixel));
        }

        for (int pixel = 0; pixel < colours.Area; pixel++)
            Offer(pixel);
        while (rim.TryDequeue(out int next, out _))
        {
            if (confidence[next] > 0)
                continue;
            Copy(BestSource(next), next);
            foreach (int pixel in Around(next, Radius + 1))
                Offer(pixel);
        }
    }

    private IEnumerable<int> Around(int pixel, int reach, int step = 1)
    {
        var (y, x) = Math.DivRem(pixel, Width);
        for (int v = Math.Max(0, y - reach); v <= Math.Min(colours.Height - 1, y + reach); v += step)
        {
            for (int u = Math.Max(0, x - reach); u <= Math.Min(Width - 1, x + reach); u += step)
                yield return v * Width + u;
        }
    }

    private bool IsOnRim(int pixel) => Around(pixel, 1).Any(other => confidence[other] > 0);

    /// <summary>The patch's confidence, times the strength of the edge that runs most directly into the hole.</summary>
    private float Priority(int pixel)
    {
        const float WithoutEdge = 0.001f,
            White = 100;
        Vector2 normal = default;
        Vector2 steepest = default;
        foreach (int other in Around(pixel, 2).Where(other => confidence[other] > 0))
        {
            normal += new Vector2(other % Width - pixel % Width, other / Width - pixel / Width);
            Vector2 gradient = GradientAt(other);
            steepest = gradient.LengthSquared() > steepest.LengthSquared() ? gradient : steepest;
        }
        float edge = Math.Abs(Vector2.Cross(steepest, normal)) / (White * (normal.Length() + 1e-6f));
        return Confidence(pixel) * (edge + WithoutEdge);
    }

    private Vector2 GradientAt(int pixel)
    {
        float Rise(int step, bool exists) =>
            exists && confidence[pixel + step] > 0 ? lab.Rgb[pixel + step].X - lab.Rgb[pixel].X : 0;
        return new(Rise(1, pixel % Width < Width - 1), Rise(Width, pixel + Width < colours.Area));
    }

    private float Confidence(int pixel) => Math.Max(1e-30f, Around(pixel, Radius).Average(other => confidence[other]));

    /// <summary>Tries where its neighbours came from, then a lattice around it, and then all around the best.</summary>
    private int BestSource(int target)
    {
        int[] steps = [.. Around(target, Radius).Where(pixel => confidence[pixel] > 0).Select(pixel => pixel - target)];
        Vector3[] wanted = Array.ConvertAll(steps, step => lab.Rgb[target + step]);
        int best = -1;
        float least = float.MaxValue;
        void Try(IEnumerable<int> sources)
        {
            foreach (int source in sources)
            {
                if ((uint)source >= toIntact.Length || toIntact[source] > 0)
                    continue;
                float cost = Difference(source, steps, wanted, least);
                if (cost < least)
                    (best, least) = (source, cost);
            }
        }

        int reach = (int)toIntact[target] + Search;
        int lattice = Math.Max(2, reach / Search + 1);
        Try(steps.Select(step => target + copiedFrom[target + step]).Distinct());
        Try(Around(target, reach, lattice));
        Try(best < 0 ? Around(target, reach) : Around(best, lattice));
        return best;
    }

    private float Difference(int source, int[] steps, Vector3[] wanted, float giveUpAt)
    {
        ReadOnlySpan<Vector3> all = lab.Rgb;
        float sum = 0;
        for (int n = 0; n < steps.Length && sum < giveUpAt; n++)
            sum += Vector3.DistanceSquared(all[source + steps[n]], wanted[n]);
        return sum;
    }

    /// <summary>The patch is brought to the level of what it joins, so that a smooth sky shows no steps.</summary>
    private void Copy(int source, int target)
    {
        int step = source - target;
        var patch = Around(target, Radius).ToLookup(pixel => confidence[pixel] > 0);
        Vector3 lift = Numerics.Statistics.Median(
            patch[true].Select(pixel => colours.Rgb[pixel] - colours.Rgb[pixel + step])
        );
        float trust = Confidence(target);
        foreach (int pixel in patch[false])
        {
            colours.Rgb[pixel] = (colours.Rgb[pixel + step] + lift).Positive();
            lab.Rgb[pixel] = Lab.Of(colours.Rgb[pixel]);
            confidence[pixel] = trust;
            copiedFrom[pixel] = step;
        }
    }
}
