using System.CommandLine;
using System.Text.Json.Nodes;
using CaptureRig.Calibration;
using CaptureRig.Devices;
using CaptureRig.Files;
using CaptureRig.Importing;
using CaptureRig.Rigs;
using CaptureRig.Shots;

namespace CaptureRig.Cli.Commands;

internal static class CalibrateCommand
{
    public static Command Create(Terminal terminal)
    {
        var rigFile = Options.RigFile();
        var json = Options.Json();
        var photos = Options.Text(
            "--photos",
            "DIR",
            "Photographs, a video or a shot of the sequence \"calibration\". By default they are taken now."
        );
        var output = Options.Out(
            "CALIBRATION",
            "The calibration's folder. One that is there is replaced only if this one succeeds."
        );
        return new Command("calibrate", "Measure the monitor and camera, on the empty stage.")
        {
            rigFile,
            photos,
            output,
            json,
        }.Does(parsed =>
        {
            string folder = parsed.GetRequiredValue(output);
            Rig rig = parsed.LoadRig(rigFile);
            CalibrationFile.RequireWritable(folder);
            RigCalibration calibration = terminal.Track(progress =>
                parsed.GetValue(photos) is { } source
                    ? FromPhotographs(source, rig, progress, terminal)
                    : RigCalibration.Measure(
                        LiveShoot.Calibration(rig, folder, terminal.Tell, progress, terminal.Cancel),
                        progress,
                        terminal.Cancel
                    )
            );
            calibration.Save(folder);
            if (parsed.GetValue(json))
                terminal.Json(
                    new JsonObject(calibration.Figures.Select(f => KeyValuePair.Create(f.Key, (JsonNode?)f.Value)))
                    {
                        ["advice"] = Terminal.List(calibration.Advice),
                        ["calibration"] = folder,
                    }
                );
            else
            {
                terminal.Table(calibration.Figures);
                terminal.Say($"Saved. Solve with --calibration {folder}");
            }
            calibration.Advice.ToList().ForEach(terminal.Warn);
        });
    }

    private static RigCalibration FromPhotographs(
        string source,
        Rig rig,
        IProgress<Progression> progress,
        Terminal terminal
    )
    {
        if (Shot.Exists(source))
            return RigCalibration.Measure(Shot.Open(source), progress, terminal.Cancel);
        using var scratch = new ScratchFolder();
        ImportReport report = Importer.Import(
            source,
            rig,
            scratch["shot"],
            Calibrator.SequenceName,
            resume: false,
            progress,
            terminal.Cancel
        );
        if (report.Shot.Missing is [_, ..] missing && FrameList.Format(missing) is var list)
        {
            report.Skipped.ToList().ForEach(line => terminal.Tell($"Skipped {line}"));
            throw new CaptureRigException(
                $"{source} is an incomplete set: frames {list} of \"calibration\" are missing. "
                    + $"Photograph \"patterns --sequence calibration --only {list}\", and add them to the folder."
            );
        }
        try
        {
            return RigCalibration.Measure(report.Shot, progress, terminal.Cancel);
        }
        catch (CaptureRigException error)
        {
            // Name the user's own files, not their temporary copies.
            throw new CaptureRigException(
                report
                    .Used.Aggregate(error.Message, (message, used) =>
                        message.Replace(
                            report.Shot.PathOf(report.Shot.Exposures(used.Frame)[0]),
                            used.File,
                            StringComparison.Ordinal
                        )
                    )
                    .Replace(report.Shot.Folder, source, StringComparison.Ordinal),
                error
            );
        }
    }
}
