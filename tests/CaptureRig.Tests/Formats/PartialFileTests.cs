using CaptureRig.Files;

namespace CaptureRig.Tests.Formats;

public sealed class PartialFileTests : Bench
{
    [Fact]
    public void What_a_dead_process_left_is_cleared_away_and_a_living_ones_is_not()
    {
        string living = Path.GetFileName(PartialFiles.NewIn(Folder("elsewhere"), ".png"));
        string dead = living.Replace($"-{Environment.ProcessId}.", $"-{int.MaxValue}.");
        string old = $".{Guid.NewGuid():N}.partial.exr";
        string[] kept = [living, ".notes.partial", $".{Guid.NewGuid():N}.partial"];
        foreach (string name in kept.Append(dead).Append(old))
            File.WriteAllText(Path.Combine(Folder("out"), name), "");
        File.SetLastWriteTimeUtc(At($"out/{old}"), DateTime.UtcNow.AddDays(-1));
        File.SetLastWriteTimeUtc(At("out/.notes.partial"), DateTime.UtcNow.AddDays(-1));

        Write("out/a.txt", "");
        Assert.Equal(kept.Append("a.txt").Order(), Directory.GetFiles(At("out")).Select(Path.GetFileName).Order());
    }

    [Fact]
    public void A_set_that_is_stopped_leaves_the_earlier_one_whole()
    {
        string[] names = ["a", "b"];
        Array.ForEach(names, name => Write($"out/{name}", "vase"));
        void Stopped(string hidden)
        {
            File.WriteAllText(Path.Combine(hidden, "a"), "bottle");
            throw new OperationCanceledException();
        }

        Assert.Throws<OperationCanceledException>(() => AtomicFile.WriteSet(At("out"), names, Stopped));
        Assert.Equal(["vase", "vase"], Directory.GetFileSystemEntries(At("out")).Select(File.ReadAllText));
    }
}
