using System.CommandLine;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Shots;

namespace CaptureRig.Cli.Commands;

internal static class ExportCommand
{
    public static Command Create(Terminal terminal)
    {
        var (input, output) = (Options.Input("MATTE", "The matte's EXR file."), Options.Out("DIR", "A folder for the files."));
        return new Command("export", "Write a matte's alpha, cutout, transmittance, confusion map, ST-map and flow.") { input, output }.Does(parsed =>
        {
            string path = parsed.GetRequiredValue(input), folder = parsed.GetRequiredValue(output);
            Matte matte = Matte.Load(path);
            int count = terminal.Track(progress => Write(matte, folder, null, progress, path));
            terminal.Say($"Wrote {count} files to {folder}.");
        });
    }

    public static int Write(Matte matte, string folder, Image? background, IProgress<Progression> progress, params string?[] inputs)
    {
        var files = MatteExport.Files.Select(file => (Path: OutputGuard.Check(Path.Combine(folder, file.Key), inputs), Write: file.Value)).ToList();
        Cores.Tracked("Exporting", files.Count, progress, i => files[i].Write(matte, files[i].Path), atOnce: 2);
        return files.Count + (background is null ? 0 : 0);
    }
}
