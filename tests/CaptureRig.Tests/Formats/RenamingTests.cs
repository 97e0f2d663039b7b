using CaptureRig.Cli;
using CaptureRig.Files;

namespace CaptureRig.Tests.Formats;

/// <summary>What Windows does, with stand-ins for its errors.</summary>
public class RenamingTests : Bench
{
    private const int SharingViolation = unchecked((int)0x80070020),
        AlreadyThere = unchecked((int)0x800700B7);

    [Fact]
    public void A_file_that_a_scanner_holds_for_a_second_is_waited_for()
    {
        int waited = 0;
        void Rename()
        {
            if (waited < 1000)
                throw waited < 100 ? new UnauthorizedAccessException() : new IOException("", SharingViolation);
        }

        Renaming.Patiently(Rename, milliseconds => waited += milliseconds);
        Assert.InRange(waited, 1000, 2000);
    }

    [Fact]
    public void One_that_stays_open_is_named_and_other_faults_are_not_waited_for()
    {
        var held = Assert.Throws<IOException>(() =>
            Renaming.Patiently(() => throw new UnauthorizedAccessException(), _ => { })
        );
        Assert.Contains("another program has it open", AtomicFile.Failure("a.png", held).Message);
        Assert.Throws<IOException>(() =>
            Renaming.Patiently(() => throw new IOException("", AlreadyThere), _ => Assert.Fail())
        );
    }

    [Fact]
    public void Wildcards_that_the_shell_passed_on_are_expanded()
    {
        Array.ForEach(["shots/b/m.exr", "shots/a/m.exr", "shots/.hidden/m.exr", "odd*/m.exr", "odder/m.exr"], name =>
            Write(name, "x")
        );
        Assert.Equal([At("shots/a"), At("shots/b")], Wildcards.Expand(At("shots/*")));
        Assert.Equal([At("shots/a/m.exr"), At("shots/b/m.exr")], Wildcards.Expand(At("shots/?/m.exr")));
        Assert.Equal([At("odd*")], Wildcards.Expand(At("odd*")));
        Assert.Contains(At("shots/b"), Run("solve", At("shots/*")).Errors);
    }
}
