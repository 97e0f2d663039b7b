using System.CommandLine;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Web;

namespace CaptureRig.Cli.Commands;

internal static class ExportCommand
{
    public static Command Create(Terminal terminal)
    {
        var input = Options.Input("MATTE", "The matte's EXR file.");
        var output = Options.Out("DIR", "A folder for the files.");
        var over = Options.Text(
            "--over",
            "IMAGE",
            "The background for the viewer and the scripts. By default a painted landscape."
        );
        var look = new MatteLook();
        return new Command(
            "export",
            "Write a matte's parts as plain pictures, with an offline viewer and scripts for Nuke and Blender."
        )
        {
            input,
            over,
            look.Stand,
            look.Surround,
            output,
        }.Does(parsed =>
        {
            var path = parsed.GetRequiredValue(input);
            var folder = parsed.GetRequiredValue(output);
            var picture = parsed.GetValue(over);
            var matte = look.In(parsed)(Matte.Load(path));
            var background = picture is null ? null : ImageFile.Load(picture, terminal.Warn);
            int count = terminal.Track(progress =>
                Handover.Export(
                    matte,
                    folder,
                    background,
                    Path.GetFileNameWithoutExtension(path),
                    progress,
                    path,
                    picture
                )
            );
            terminal.Say(
                $"Wrote {count} files to {folder}. "
                    + $"Open {Path.Combine(folder, "viewer.html")} to try the glass over any picture."
            );
        });
    }
}
