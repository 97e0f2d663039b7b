using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace CaptureRig.Numerics;

/// <summary>Parallel loops that throw what their body threw, so that a user's error stays one message.</summary>
internal static class Cores
{
    /// <summary>Runs items in about their order, at most <paramref name="atOnce"/> at a time.</summary>
    public static void For(int count, Action<int> body, int atOnce = int.MaxValue, CancellationToken cancel = default)
    {
        var options = new ParallelOptions
        {
            MaxDegreeOfParallelism = Math.Clamp(atOnce, 1, Environment.ProcessorCount),
            CancellationToken = cancel,
        };
        try
        {
            Parallel.ForEach(
                Partitioner.Create(Enumerable.Range(0, count), EnumerablePartitionerOptions.NoBuffering),
                options,
                body
            );
        }
        catch (AggregateException error)
        {
            ExceptionDispatchInfo.Throw(error.Flatten().InnerExceptions[0]);
        }
    }

    /// <summary>Runs the body over consecutive ranges [from, to) of at most <paramref name="size"/> items.</summary>
    public static void Ranges(int count, int size, Action<int, int> body, CancellationToken cancel = default) =>
        For((count + size - 1) / size, i => body(i * size, Math.Min(count, (i + 1) * size)), cancel: cancel);

    public static void Rows(int height, Action<int> body) => Ranges(height, 16, (from, to) =>
        {
            for (int y = from; y < to; y++)
                body(y);
        });

    /// <summary>Runs the items as <see cref="For"/> does, and reports each as it ends.</summary>
    public static void Tracked(
        string activity,
        int count,
        IProgress<Progression>? progress,
        Action<int> body,
        int atOnce = int.MaxValue,
        CancellationToken cancel = default
    )
    {
        int done = 0;
        progress?.Report(new(activity, 0, count));
        For(
            count,
            i =>
            {
                body(i);
                progress?.Report(new(activity, Interlocked.Increment(ref done), count));
            },
            atOnce,
            cancel
        );
    }
}
