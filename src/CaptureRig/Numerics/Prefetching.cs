using System.Collections.Concurrent;

namespace CaptureRig.Numerics;

internal static class Prefetching
{
    /// <summary>The same items and the same fault, made on another thread and at most so many ahead.</summary>
    public static IEnumerable<T> Prefetched<T>(this IEnumerable<T> items, int most)
    {
        using var ready = new BlockingCollection<T>(most);
        using var unwanted = new CancellationTokenSource();
        void Make()
        {
            try
            {
                foreach (T item in items)
                    ready.Add(item, unwanted.Token);
            }
            finally
            {
                ready.CompleteAdding();
            }
        }

        Task making = Task.Factory.StartNew(Make, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            foreach (T item in ready.GetConsumingEnumerable())
                yield return item;
            making.GetAwaiter().GetResult();
        }
        finally
        {
            unwanted.Cancel();
            Task.WaitAny(making);
        }
    }
}
