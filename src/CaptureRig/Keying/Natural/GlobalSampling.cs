using System.Runtime.CompilerServices;
using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Natural;

/// <summary>
/// Finds for each unknown pixel the foreground and background, from anywhere on the trimap's edges, that mix best
/// into its colour and lie near it (He et al. 2011). Good pairs spread between neighbours, and a random search improves
/// them.
/// </summary>
internal sealed class GlobalSampling
{
    private const int Band = 2048,
        Rounds = 2;

    /// <summary>
    /// One 8-bit level of colour counts as much as doubling the distance to a sample, as in the paper.
    /// </summary>
    private const float ColourWeight = 255;

    private readonly Image colours;
    private readonly AlphaSystem system;
    private readonly Sample[] fronts,
        backs;
    private readonly float[] toFront,
        toBack;

    public GlobalSampling(AlphaSystem system, Image colours)
    {
        this.system = system;
        this.colours = colours;
        toFront = system.Trimap.DistanceFrom(r => r == Region.Foreground);
        toBack = system.Trimap.DistanceFrom(r => r == Region.Background);
        fronts = Edge(Region.Foreground);
        backs = Edge(Region.Background);
    }

    /// <summary>
    /// For each slot: its alpha, how far its colour is from the pair's line, and how far apart the pair is.
    /// </summary>
    public (float Alpha, float Miss, float Apart)[] Estimate()
    {
        int count = system.Pixels.Length;
        Pair[] pairs = new Pair[count + 1];
        Pair[] earlier = [.. pairs];
        for (int round = 0; round < Rounds; round++)
        {
            Cores.Ranges(count, Band, (from, to) => Sweep(from, to, round, pairs, earlier));
            pairs.CopyTo(earlier, 0);
        }
        var result = new (float, float, float)[count];
        for (int slot = 0; slot < count; slot++)
        {
            var f = fronts[pairs[slot].Front].Colour;
            var b = backs[pairs[slot].Back].Colour;
            float alpha = Project(colours.Rgb[system.Pixels[slot]], f, b, out float miss);
            result[slot] = (alpha, miss, Vector3.Distance(f, b));
        }
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Project(Vector3 colour, Vector3 front, Vector3 back, out float miss)
    {
        Vector3 line = front - back;
        float alpha = float.ClampNative(Vector3.Dot(colour - back, line) / (line.LengthSquared() + 1e-8f), 0, 1);
        miss = (colour - back - alpha * line).Length();
        return alpha;
    }

    /// <summary>
    /// A region's pixels that touch another region, by brightness, so that neighbours in the list are alike.
    /// </summary>
    private Sample[] Edge(Region region)
    {
        var regions = system.Trimap.Regions;
        var width = colours.Width;
        bool Differs(int pixel) => regions[Math.Clamp(pixel, 0, regions.Length - 1)] != region;
        bool Touches(int pixel) =>
            Differs(pixel - 1) || Differs(pixel + 1) || Differs(pixel - width) || Differs(pixel + width);
        List<Sample> edge = [];
        for (int pixel = 0; pixel < regions.Length; pixel++)
        {
            if (regions[pixel] == region && Touches(pixel))
                edge.Add(new(colours.Rgb[pixel], new(pixel % width, pixel / width)));
        }
        Sample[] samples = [.. edge];
        Array.Sort(Array.ConvertAll(samples, sample => sample.Colour.Mean()), samples);
        return samples;
    }

    /// <summary>
    /// Neighbours in other bands are read from the round before, so that the result does not depend on timing.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    private void Sweep(int from, int to, int round, Pair[] pairs, Pair[] earlier)
    {
        int way = round % 2 == 0 ? 1 : -1;
        int width = colours.Width;
        // A linear congruential generator, seeded by a hash of the band and the round.
        uint random = (uint)(from + 1) * 2654435761u + (uint)round * 40503u | 1;
        for (int slot = way > 0 ? from : to - 1; slot >= from && slot < to; slot += way)
        {
            int pixel = system.Pixels[slot];
            Vector3 colour = colours.Rgb[pixel];
            Vector2 place = new(pixel % width, pixel / width);
            float perFront = 1 / (toFront[pixel] + 1);
            float perBack = 1 / (toBack[pixel] + 1);
            float least = float.MaxValue;
            var best = pairs[slot];
            Try(best.Front, best.Back);
            foreach (int neighbour in (ReadOnlySpan<int>)[pixel - way, pixel - way * width, pixel + way * width])
            {
                if ((uint)neighbour >= system.Slots.Length)
                    continue;
                int other = system.Slots[neighbour];
                Pair pair = other >= from && other < to ? pairs[other] : earlier[other];
                Try(pair.Front, pair.Back);
                Try(pair.Front, best.Back);
                Try(best.Front, pair.Back);
            }
            for (int radius = Math.Max(fronts.Length, backs.Length); radius > 1; radius /= 3)
            {
                Try(Near(best.Front, fronts.Length, radius), best.Back);
                Try(best.Front, Near(best.Back, backs.Length, radius));
            }
            pairs[slot] = best;

            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            int Near(int index, int length, int radius)
            {
                random = random * 1664525 + 1013904223;
                int low = Math.Max(0, index - radius);
                int high = Math.Min(length, index + radius + 1);
                return low + (int)((ulong)random * (uint)(high - low) >> 32);
            }

            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            void Try(int front, int back)
            {
                float cost =
                    Vector2.Distance(place, fronts[front].Place) * perFront
                    + Vector2.Distance(place, backs[back].Place) * perBack;
                if (cost > least)
                    return;
                Project(colour, fronts[front].Colour, backs[back].Colour, out float miss);
                if (cost + ColourWeight * miss < least)
                {
                    least = cost + ColourWeight * miss;
                    best = new(front, back);
                }
            }
        }
    }

    private readonly record struct Sample(Vector3 Colour, Vector2 Place);

    /// <summary>Indices of a foreground and a background sample.</summary>
    private readonly record struct Pair(int Front, int Back);
}
