using CaptureRig.Imaging;
using CaptureRig.Imaging.Video;
using CaptureRig.Keying;
using CaptureRig.Keying.Clips;
using CaptureRig.Keying.Plates;
using CaptureRig.Mattes;
using CaptureRig.Shots;
using static System.FormattableString;

namespace CaptureRig.Jobs;

/// <summary>The steps of <see cref="KeyJob.Triangulate"/>.</summary>
internal sealed class TriangulateRun(TriangulateRequest request, Journal journal)
{
    /// <summary>A smaller share of the pixels would be reported as 0.0%.</summary>
    private const float WorthMentioning = 0.0005f;

    private string?[] Inputs =>
        [.. request.Photos, .. request.Backings, request.Options.Garbage, request.Trimap, request.Moving];

    public FilesResult Run()
    {
        if (request.SpillLayer is null && (request.SpillColour is not null || request.Trimap is not null))
            throw new CaptureRigException(
                "`SpillColour` and `Trimap` are for a layer of spill. Name its file with `SpillLayer`."
            );
        if (request.SpillLayer is not null && request.PerChannel)
            throw new CaptureRigException(
                "A layer of spill needs one alpha for all channels. Leave out `PerChannel` or `SpillLayer`."
            );
        Require.HoldsAlpha(request.Output);
        if (request.Moving is { } clip)
            return SolveMoving(clip);
        if (request.Photos.Count < 2 || request.Photos.Count != request.Backings.Count)
            throw new CaptureRigException(
                $"There are {request.Photos.Count} photographs and {request.Backings.Count} backings. Give two or more pairs of `Photos` and `Backings`."
            );
        return Batch.Run(
            journal,
            request.PerChannel ? request with { Format = "exr" } : request,
            request.Photos[0],
            Inputs,
            Solve
        );
    }

    private FilesResult SolveMoving(string path)
    {
        bool hasMore =
            request.PerChannel
            || request.Options.DropShadows
            || (request.Options.Garbage ?? request.SpillLayer) is not null;
        if (request.Photos.Count > 0 || request.Backings is not [var backing] || hasMore)
            throw new CaptureRigException(
                "`Moving` takes, as `Backings`, one photograph without the object, and of the other options only `Flags`."
            );
        var item = new BatchItem(path, OutputGuard.Check(request.Output, Inputs));
        ImageFile.CheckExtension(item.Output);
        var frames = Clip.Open(path, journal.Skip)
            .Pictures("Following the object", journal.Progress, journal.Cancel)
            .Select(frame => frame.ToRgb());
        Image plate = journal.Load(backing).ToRgb();
        Triangulated result = Batch.Naming([path, backing], () => MovingObject.Solve(frames, plate));
        Report(item, result);
        result.Cutout.KeepingLocation(request.KeepLocation).Save(item.Output, bits: 16);
        return journal.Wrote(item.Output);
    }

    private void Solve(BatchItem item)
    {
        if (request.PerChannel)
            MatteFile.CheckName(item.Output);
        Backed[] shots = Load(item);
        TriangulateOptions options = request.Options with
        {
            Garbage = item.Companion(request.Options.Garbage),
            SpillIsApart = request.SpillLayer is not null,
        };
        Triangulated result = Batch.Naming(request.Backings, () => Triangulator.Solve(shots, options));
        Report(item, result);
        Image cutout = request.SpillLayer is { } layer
            ? WithoutSpill(result, shots[0], item, Beside(item, Require.HoldsAlpha(layer)))
            : result.Cutout;
        if (request.PerChannel)
            result.PerChannel.Save(item.Output);
        else
            cutout.KeepingLocation(request.KeepLocation).Save(item.Output, bits: 16);
    }

    private Backed[] Load(BatchItem item)
    {
        Image first = journal.Load(item.Input);
        Image Picture(string path)
        {
            Image image = path == item.Input ? first : journal.Load(path);
            first.RequireSameSize(image, path, item.Input);
            return image;
        }

        Backed Pair(string file, string behind) =>
            !Path.Exists(behind) && ColourText.Parse(behind) is { } colour
                ? new(Picture(file), colour)
                : new(Picture(file), Picture(item.Companion(behind)));
        return
        [
            .. request
                .Photos.Skip(1)
                .Select(path => item.Companion(path))
                .Prepend(item.Input)
                .Zip(request.Backings, Pair),
        ];
    }

    /// <summary>Writes the spill's layer.</summary>
    private Image WithoutSpill(Triangulated result, Backed first, BatchItem item, string file)
    {
        Image measured = result.Measured!();
        var spill = item.Companion(request.Trimap) is { } painted
            ? SpillLayer.Within(measured, Trimap.Load(painted))
            : SpillLayer.Between(measured, result.Cutout);
        if (spill.Shares.Samples.Average(share => share > SpillLayer.MostShare ? 1 : 0) > WorthMentioning)
            journal.Warn(
                WarningKind.Subject,
                $"{item.Input}: parts of the subject show almost only the backing, so their own colour cannot be told. Leave them out of the trimap's white."
            );
        spill.In((x, y) => request.SpillColour ?? first.Plate.Colour(x, y)).Save(file, bits: 16);
        return spill.Subject;
    }

    private void Report(BatchItem item, Triangulated result)
    {
        if (result.Undecided.Samples.Average() is > WorthMentioning and var share)
            journal.Warn(
                WarningKind.Result,
                Invariant($"{item.Input}: the backings agree at {100 * share:0.0}% of the pixels, ")
                    + "whose alpha was filled in from around. --flags shows where."
            );
        journal.Warn(result.TypedWarnings.Select(warning => warning.About(item.Input)));
        if (request.Flags is { } map)
            result.Undecided.Save(Beside(item, map));
    }

    /// <summary>The file of a second result. For a folder of subjects, the path is a folder too.</summary>
    private string Beside(BatchItem item, string path)
    {
        bool isBatch = request.Photos is [var first, ..] && Directory.Exists(first);
        string file = isBatch ? Path.Combine(path, Path.GetFileNameWithoutExtension(item.Output) + ".png") : path;
        return OutputGuard.Check(file, [item.Output, .. Inputs, .. request.Photos.Select(item.Companion)]);
    }
}
