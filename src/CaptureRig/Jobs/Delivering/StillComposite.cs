using CaptureRig.Delivery;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Origins;
using CaptureRig.Shots;

namespace CaptureRig.Jobs;

/// <summary>Composites one picture, or a folder of them.</summary>
internal sealed class StillComposite(CompositeRequest request, LayerOpener opener, Journal journal)
{
    private readonly Look look = request.Look;

    public FilesResult Run()
    {
        string input = request.Layers[0];
        var (folder, name) = Destination();
        LineUp? frame = request.Frame ?? LineUp.For(input, look);
        ShotBatch shots = look.Each
            ? new(NamePattern.ForEachObject(name, request.Extension), CountObjects: ShotMatte.CountObjects)
            : new(name.Length == 0 ? null : new(name, request.Extension), look.Dressing.Object);
        return Batch.Run(
            journal,
            request with
            {
                Output = folder,
            },
            input,
            [look.Over, look.Retouch, request.Normals, .. request.Layers],
            item => Draw(item, frame),
            shots
        );
    }

    /// <summary>For a picture of each object, the output is a folder, or a folder and a pattern in one.</summary>
    private (string Output, string Name) Destination()
    {
        string output = request.Output;
        if (!look.Each || !PictureFolder.IsNamedAsPicture(output))
            return (output, look.Name);
        return Path.GetFileName(output).Contains(NamePattern.ObjectField, StringComparison.Ordinal)
            ? (Path.GetDirectoryName(output) is [_, ..] folder ? folder : ".", Path.GetFileName(output))
            : throw new CaptureRigException(
                $"{output} is one picture, and `Each` makes several. Name a folder with `Output`, or put {NamePattern.ObjectField} in the name."
            );
    }

    private void Draw(BatchItem item, LineUp? frame)
    {
        string[] files =
        [
            item.Input,
            .. request.Layers.Skip(1).Select(path => Shot.Exists(path) ? path : item.Companion(path)),
        ];
        look.Print.RequireFitting(item.Output);
        opener.RequireMatte(files);
        Look own = look.For(item.Object) with { Retouch = item.Companion(look.Retouch) };
        Layer nearest = item.Companion(request.Normals) is { } normals
            ? opener.Relit(files[0], normals)
            : opener.Open(files[0], own, frame);
        // The object's number and the mask are those of the nearest layer.
        Look behind = own with { ObjectNumber = "", Retouch = "" };
        Layer[] stack =
        [
            .. files
                .Skip(1)
                .Select(file => opener.Open(file, behind, frame: null))
                .Prepend(nearest)
                .Select(opener.Placed),
        ];
        var scenery = Scenery.For(item.Companion(look.Over), stack[0].Whole, journal.WarnOfInput);
        Image result = scenery.Label(Layer.Compose(stack, look, scenery), stack, look.Print, request.KeepLocation);
        journal.Save(result, item.Output, result.Origin!.Bits);
        if (stack[0].Enlargement(look, scenery) is { } enlargement)
            journal.Warn(new Warning(WarningKind.Result, enlargement).About(item.Input));
    }
}
