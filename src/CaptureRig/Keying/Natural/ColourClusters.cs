using CaptureRig.Numerics;

namespace CaptureRig.Keying.Natural;

/// <summary>An oriented Gaussian in colour space.</summary>
internal readonly record struct ColourCluster(Vector3 Mean, Symmetric3 Covariance);

/// <summary>
/// Orchard and Bouman's clustering (1991): split the most spread cluster across its principal axis, until all are
/// tight.
/// </summary>
internal static class ColourClusters
{
    /// <param name="samples">Colours, with their weights in W. They are reordered.</param>
    /// <param name="tight">The variance under which a cluster is not split.</param>
    /// <param name="clusters">Takes the result; its length is the most that are made.</param>
    /// <returns>How many were made.</returns>
    public static int Find(Span<Vector4> samples, float tight, Span<ColourCluster> clusters)
    {
        Span<(int From, int To, float Spread, Vector3 Axis)> parts =
            stackalloc (int, int, float, Vector3)[clusters.Length];
        parts[0] = Describe(samples, 0, samples.Length, out clusters[0]);
        int count = 1;
        while (count < clusters.Length)
        {
            int widest = 0;
            for (int i = 1; i < count; i++)
                widest = parts[i].Spread > parts[widest].Spread ? i : widest;
            var (from, to, spread, axis) = parts[widest];
            if (spread <= tight)
                break;
            int middle = from;
            float plane = Vector3.Dot(clusters[widest].Mean, axis);
            for (int i = from; i < to; i++)
            {
                Vector4 sample = samples[i];
                samples[i] = samples[middle];
                samples[middle] = sample;
                middle += Vector3.Dot(sample.AsVector3(), axis) < plane ? 1 : 0;
            }
            if (middle == from || middle == to)
                break;
            parts[widest] = Describe(samples, from, middle, out clusters[widest]);
            parts[count] = Describe(samples, middle, to, out clusters[count]);
            count++;
        }
        return count;
    }

    private static (int, int, float, Vector3) Describe(
        Span<Vector4> samples,
        int from,
        int to,
        out ColourCluster cluster
    )
    {
        Vector3 origin = samples[from].AsVector3();
        Vector3 sum = default;
        Symmetric3 squares = default;
        float total = 0;
        foreach (Vector4 sample in samples[from..to])
        {
            Vector3 offset = sample.AsVector3() - origin;
            sum = sum + sample.W * offset;
            squares = squares + Symmetric3.Outer(offset) * sample.W;
            total = total + sample.W;
        }
        cluster = new(origin + sum / total, squares * (1 / total) + Symmetric3.Outer(sum / total) * -1);
        var (spread, axis) = cluster.Covariance.Principal();
        return (from, to, spread, axis);
    }
}
