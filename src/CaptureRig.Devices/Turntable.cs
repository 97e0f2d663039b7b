using CaptureRig.Files;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Shots;
using static System.FormattableString;

namespace CaptureRig.Devices;

/// <summary>Shoots a spin, running the rig file's turntable command between shots, without a shell.</summary>
internal sealed class Turntable(Rig rig)
{
    private readonly TurntableSettings settings = rig.Turntable
        ?? throw new CaptureRigException(
            $"{rig.File} has no turntable. Add one, as in \"turntable\": {{ \"command\": [\"turn\", \"{{degrees}}\"] }}."
        );

    /// <summary>Starts a spin, or with <paramref name="resume"/> finds the one that was started.</summary>
    public Spin Open(string stem, string? sequence, bool resume)
    {
        if (Spin.Find(stem) is { } started)
            return resume
                ? started
                : throw new CaptureRigException(
                    $"{stem} is a spin already, and will not be replaced. Resume it, or choose another name."
                );
        var spin = new Spin(Path.TrimEndingDirectorySeparator(stem), settings.Steps, sequence ?? Recipe.UsualFor(rig));
        _ = Sequence.For(rig, spin.Sequence);
        foreach (string folder in spin.Folders)
            ShotWriter.RequireFree(folder);
        return spin.Save();
    }

    /// <summary>Goes on from where the table stands.</summary>
    /// <param name="spin">The shots.</param>
    /// <param name="shoot">Takes or finishes the shot in a folder.</param>
    /// <param name="cancel">Stops it.</param>
    public void Run(Spin spin, Action<string> shoot, CancellationToken cancel)
    {
        shoot(spin.Folders[spin.Position]);
        while (spin.Position < spin.Steps - 1)
        {
            cancel.ThrowIfCancellationRequested();
            Turn(spin);
            spin = (spin with { Position = spin.Position + 1 }).Save();
            cancel.WaitHandle.WaitOne(settings.Settle);
            shoot(spin.Folders[spin.Position]);
        }
    }

    /// <summary>It is never cancelled, since the table would be left between two places.</summary>
    private void Turn(Spin spin)
    {
        int next = spin.Position + 1;
        double degrees = 360.0 / spin.Steps;
        string Filled(string part) =>
            part.Replace("{degrees}", Invariant($"{degrees:0.####}"), StringComparison.Ordinal)
                .Replace("{angle}", Invariant($"{next * degrees:0.####}"), StringComparison.Ordinal)
                .Replace("{step}", $"{next}", StringComparison.Ordinal);
        string wayOut =
            $"{next} of {spin.Steps} shots are safe. Check the turntable and \"turntable.command\" in {rig.File}, see that it "
            + $"stands as for {spin.Folders[spin.Position]}, and go on with \"capture --resume\".";
        ProgramResult result = ExternalProgram.Run([.. settings.Command.Select(Filled)], settings.Timeout, wayOut);
        string? fault = result.ExitCode switch
        {
            0 => null,
            null => Invariant($"did not finish in {settings.Timeout.TotalSeconds} s"),
            var code => $"failed with exit code {code} ({result.LastWords})",
        };
        if (fault is not null)
            throw new CaptureRigException($"The turntable command \"{settings.Command[0]}\" {fault}. {wayOut}");
    }
}
