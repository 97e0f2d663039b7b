using CaptureRig.Imaging;

namespace CaptureRig.Keying;

/// <summary>
/// Pulls a tiny picture on a spare core, so that the method is compiled by the time the real one has been read.
/// </summary>
internal sealed class Rehearsal(KeyMethod? method) : IDisposable
{
    private const int Side = 16;

    private readonly Task task = Task.Run(() =>
        Keyer.Pull(
            Image.FromColours(Side, Side, (x, y) => new Vector3(x, y, Side - x) / Side),
            new() { Method = method, Trimap = Trimap.From(Side, Side, "", i => (Region)(i % Side * 3 / Side)) }
        )
    );

    /// <summary>The process must not end inside OpenCV. Whether the rehearsal failed is of no interest.</summary>
    public void Dispose() => Task.WaitAny(task);
}
