using System.CommandLine;
using CaptureRig.Delivery;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Web;

namespace CaptureRig.Cli.Commands;

internal sealed class ExportCommand(Terminal terminal)
{
    private readonly Argument<string> input = Options.Input("MATTE", "The matte's EXR file, or a solved shot.");
    private readonly Option<string> output = Options.Out("DIR", "A folder for the files.");
    private readonly LookOptions look = new(
        "The background of the layered file, the viewer and the scripts. By default a painted landscape."
    );
    private readonly Option<string> cutoutOn = Options.Text(
        "--cutout-on",
        "COLOUR",
        "The colour on which cutout.png gives the composite exactly. By default white."
    );

    public Command Create() =>
        new Command(
            "export",
            "Write a matte's parts as plain pictures and a layered PSD, with a viewer and scripts for Nuke and Blender."
        )
        {
            input,
            look.Over,
            cutoutOn,
            look.File,
            output,
        }
            .With(look.Dressing)
            .Does(Run);

    private void Run(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(input);
        string folder = parsed.GetRequiredValue(output);
        Look chosen = look.In(parsed, terminal.Warn);
        string ground = parsed.GetValue(cutoutOn) ?? "white";
        Vector3 colour = ColourText.Parse(ground)
            ?? throw new CaptureRigException($"{cutoutOn.Name} is \"{ground}\". Give {ColourText.Forms}.");
        if (Imaging.PictureFolder.IsNamedAsPicture(folder) && !Directory.Exists(folder))
            terminal.Warn(
                $"{folder} will be a folder of many files. For one picture, use \"composite {path} --over white --out {folder}\"."
            );
        int count = terminal.Track(progress =>
        {
            Matte matte = chosen.Dress(ShotMatte.Load(path, progress, terminal.Cancel), path);
            Scenery scenery = Handover.SceneryOf(chosen.Over, new(0, 0, matte.Width, matte.Height), terminal.Warn);
            var export = new MatteExport(matte, scenery, ShotMatte.NameOf(path)) { CutoutOn = colour };
            return Handover.Export(export, folder, [path, chosen.Over], progress, terminal.Cancel);
        });
        terminal.Say(
            $"Wrote {count} files to {folder}. "
                + $"Open {Path.Combine(folder, "viewer.html")} to try the glass over any picture."
        );
    }
}
