using System.CommandLine;
using System.Text.Json.Nodes;
using CaptureRig.Calibration;
using CaptureRig.Devices;
using CaptureRig.Files;
using CaptureRig.Importing;
using CaptureRig.Rigs;
using CaptureRig.Shots;

namespace CaptureRig.Cli.Commands;

internal sealed class CalibrateCommand(Terminal terminal)
{
    private readonly Option<string> rigFile = Options.RigFile();
    private readonly Option<bool> json = Options.Json();
    private readonly Option<string> photos = Options.Text(
        "--photos",
        "DIR",
        "Photographs, a video or a shot of the sequence \"calibration\". By default they are taken now."
    );
    private readonly Option<bool> stand = Options.Flag(
        "--stand",
        "The objects' stand is on the stage. It is measured, and then vanishes from every matte."
    );
    private readonly Option<string> output = Options.Out(
        "CALIBRATION",
        "The calibration's folder. One that is there is replaced only if this one succeeds."
    );

    public Command Create() =>
        new Command("calibrate", "Measure the monitor and camera, on the stage without objects.")
        {
            rigFile,
            photos,
            stand,
            output,
            json,
        }.Does(Run);

    private void Run(ParseResult parsed)
    {
        string folder = parsed.GetRequiredValue(output);
        Rig rig = parsed.LoadRig(rigFile);
        CalibrationFile.RequireWritable(folder);
        RigCalibration calibration;
        try
        {
            calibration = terminal.Track(progress => Calibrate(parsed, rig, progress));
        }
        catch (CaptureRigException error) when (parsed.GetValue(stand))
        {
            throw RigCalibration.BlameStand(error);
        }
        calibration.Save(folder);
        Report(calibration, folder, parsed.GetValue(json));
        if (parsed.GetValue(stand) && !calibration.HasStand)
            terminal.Warn("No stand was found in front of the backdrop, so there is none to remove from the mattes.");
    }

    private RigCalibration Calibrate(ParseResult parsed, Rig rig, IProgress<Progression> progress)
    {
        RigCalibration Measure(Shot shot) =>
            parsed.GetValue(stand)
                ? RigCalibration.MeasureWithStand(shot, progress, terminal.Cancel)
                : RigCalibration.Measure(shot, progress, terminal.Cancel);
        if (parsed.GetValue(photos) is not { } source)
            return Measure(
                new LiveShoot(rig, terminal.Tell).Calibration(
                    parsed.GetRequiredValue(output),
                    progress,
                    terminal.Cancel
                )
            );
        if (Shot.Exists(source))
            return Measure(Shot.Open(source));
        using var scratch = new ScratchFolder();
        ImportReport report = Import(source, rig, scratch["shot"], progress);
        try
        {
            return Measure(report.Shot);
        }
        catch (CaptureRigException error)
        {
            throw new CaptureRigException(WithOwnNames(error.Message, report, source), error);
        }
    }

    private ImportReport Import(string source, Rig rig, string folder, IProgress<Progression> progress)
    {
        ImportReport report = Importer.Import(
            source,
            rig,
            folder,
            Calibrator.SequenceName,
            resume: false,
            progress,
            terminal.Cancel
        );
        if (report.Shot.IsComplete)
            return report;
        string name = report.Shot.Sequence.Name;
        string list = FrameList.Format(report.Shot.Missing);
        foreach (string line in report.Skipped)
            terminal.Tell($"Skipped {line}");
        throw new CaptureRigException(
            $"{source} is an incomplete set: frames {list} of \"{name}\" are missing. "
                + $"Photograph \"patterns --sequence {name} --only {list}\", and add them to the folder."
        );
    }

    /// <summary>Names the user's own files, and not their temporary copies.</summary>
    private static string WithOwnNames(string message, ImportReport report, string source)
    {
        Shot copy = report.Shot;
        foreach (var (frame, file) in report.Used)
            message = message.Replace(copy.PathOf(copy.Exposures(frame)[0]), file, StringComparison.Ordinal);
        return message.Replace(copy.Folder, source, StringComparison.Ordinal);
    }

    private void Report(RigCalibration calibration, string folder, bool asJson)
    {
        if (asJson)
        {
            var figures = calibration.Figures.Select(figure =>
                KeyValuePair.Create(figure.Key, (JsonNode?)figure.Value)
            );
            terminal.Json(
                new JsonObject(figures)
                {
                    ["advice"] = Terminal.List(calibration.Advice),
                    ["calibration"] = folder,
                    ["stand"] = calibration.HasStand,
                }
            );
        }
        else
        {
            terminal.Table(calibration.Figures);
            terminal.Say($"Saved. Solve with --calibration {folder}");
        }
        foreach (string advice in calibration.Advice)
            terminal.Warn(advice);
    }
}
