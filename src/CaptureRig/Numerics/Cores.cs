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

    /// <summary>Makes a result of each item, in order, while the next few are being made.</summary>
    /// <param name="items">What to make them of.</param>
    /// <param name="make">Runs on other threads.</param>
    /// <param name="release">Is given each result once the next is asked for, and those that never were.</param>
    /// <param name="atOnce">How many may be in the making.</param>
    /// <param name="cancel">Stops it.</param>
    public static IEnumerable<TResult> Ahead<TItem, TResult>(
        IEnumerable<TItem> items,
        Func<TItem, TResult> make,
        Action<TResult> release,
        int atOnce,
        CancellationToken cancel
    )
    {
        Queue<TItem> waiting = new(items);
        Queue<Task<TResult>> making = [];
        // One more than the cores, so that none is idle while an earlier result is awaited.
        int most = Math.Clamp(atOnce, 1, Environment.ProcessorCount + 1);
        void StartMore()
        {
            while (making.Count < most && waiting.TryDequeue(out var item))
                making.Enqueue(Task.Run(() => make(item), cancel));
        }

        try
        {
            StartMore();
            while (making.TryDequeue(out Task<TResult>? next))
            {
                TResult result = next.GetAwaiter().GetResult();
                StartMore();
                try
                {
                    yield return result;
                }
                finally
                {
                    release(result);
                }
            }
        }
        finally
        {
            foreach (Task<TResult> unwanted in making)
            {
                Task.WaitAny([unwanted], CancellationToken.None);
                if (unwanted.IsCompletedSuccessfully)
                    release(unwanted.Result);
            }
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
