using System.CommandLine;
using System.Text.Json.Nodes;
using CaptureRig.Importing;
using CaptureRig.Shots;

namespace CaptureRig.Cli.Commands;

internal static class ImportCommand
{
    public static Command Create(Terminal terminal)
    {
        var source = Options.Input("PHOTOS|VIDEO", "A card or folder as it is, or a video of the sequence.");
        var rig = Options.RigFile();
        var name = Options.Sequence("it is recognised");
        var output = Options.Out("SHOT", "The shot's folder.");
        var json = Options.Json();
        var resume = Options.Flag("--resume", "Add the frames that an incomplete shot lacks.");
        return new Command("import", "Make a shot from photographs or a video. The originals are only read.")
        {
            source,
            rig,
            name,
            output,
            resume,
            json,
        }.Does(parsed =>
        {
            ImportReport report = terminal.Track(progress =>
                Importer.Import(
                    parsed.GetRequiredValue(source),
                    parsed.LoadRig(rig),
                    parsed.GetRequiredValue(output),
                    parsed.GetValue(name),
                    parsed.GetValue(resume),
                    progress,
                    terminal.Cancel
                )
            );
            Shot shot = report.Shot;
            if (parsed.GetValue(json))
            {
                terminal.Json(
                    new JsonObject
                    {
                        ["shot"] = shot.Folder,
                        ["sequence"] = shot.Sequence.Name,
                        ["frames"] = shot.Sequence.Count,
                        ["used"] = new JsonArray([
                            .. report.Used.Select(used => new JsonObject
                            {
                                ["frame"] = used.Frame + 1,
                                ["file"] = used.File,
                            }),
                        ]),
                        ["skipped"] = Terminal.List(report.Skipped),
                        ["missing"] = new JsonArray([.. shot.Missing.Select(frame => (JsonNode)(frame + 1))]),
                        ["warnings"] = Terminal.List(report.Warnings),
                    }
                );
            }
            else
            {
                report.Skipped.ToList().ForEach(line => terminal.Tell($"Skipped {line}"));
                terminal.Say(
                    $"{shot.Folder}: used {report.Used.Count} photographs for "
                        + $"{shot.Sequence.Count - shot.Missing.Count} of the {shot.Sequence.Count} frames of "
                        + $"\"{shot.Sequence.Name}\", and skipped {report.Skipped.Count} files."
                );
            }
            report.Warnings.ToList().ForEach(terminal.Warn);
            shot.RequireComplete();
        });
    }
}
