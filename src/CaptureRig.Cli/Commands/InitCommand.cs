using System.CommandLine;
using CaptureRig.Devices;
using CaptureRig.Files;
using CaptureRig.Rigs;

namespace CaptureRig.Cli.Commands;

internal static class InitCommand
{
    public static Command Create(Terminal terminal)
    {
        var file = Options.Text("--rig", "FILE", "The rig file to write. By default ./rig.json.");
        var force = Options.Flag(
            "--force",
            "Replace a rig file that is there. The old one is kept, with .bak added to its name."
        );
        return new Command("init", "Write a commented rig file for this machine's monitors and cameras.")
        {
            file,
            force,
        }.Does(parsed =>
        {
            string path = Shots.OutputGuard.Check(parsed.GetValue(file) ?? "rig.json");
            if (File.Exists(path) && !parsed.GetValue(force))
                throw new CaptureRigException(
                    $"{path} exists. Edit it, name another file with --rig, or replace it with --force."
                );
            List<Screen> screens = [];
            try
            {
                screens = PatternWindow.Screens();
            }
            catch (CaptureRigException)
            {
                terminal.Tell("No display was found, so the rig is the simulated one.");
            }
            string text = RigTemplate.Write(
                screens,
                Edid.All(),
                ExternalProgram.IsInstalled(GPhoto2Camera.Program) ? GPhoto2Camera.Detect() : [],
                Webcam.Detect()
            );
            if (File.Exists(path))
                AtomicFile.Write($"{path}.bak", File.ReadAllBytes(path));
            AtomicFile.WriteText(
                Path.Combine(Path.GetDirectoryName(Path.GetFullPath(path))!, RigTemplate.SchemaName),
                RigTemplate.Schema
            );
            AtomicFile.WriteText(path, text);
            Rig rig = Rig.Load(path);
            terminal.Say(
                $"Wrote {path}: {rig.Stage}, and the camera \"{rig.Camera.Driver}\". "
                    + $"Check it with \"{Tool.Name} doctor\"."
            );
        });
    }
}
