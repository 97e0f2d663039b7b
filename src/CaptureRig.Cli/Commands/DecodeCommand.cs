using System.CommandLine;
using System.Text.Json.Nodes;
using CaptureRig.Files;
using CaptureRig.Shots;
using CaptureRig.Solving.Striped;

namespace CaptureRig.Cli.Commands;

internal static class DecodeCommand
{
    public static Command Create(Terminal terminal)
    {
        var photos = Options.Input("PHOTOS", "A folder of photographs, whose names sort in show order.");
        var layout = Options.Choice("--layout", "NAME", "Whose frames they are.", "opencv");
        var size = Options.Text("--size", "WxH", "The projector's size in pixels.", required: true);
        var (output, json) = (
            Options.Out("MAP.flo|MAP.exr", "The map from each photograph pixel to its projector pixel."),
            Options.Json()
        );
        return new Command("decode", "Decode another rig's Gray code photographs, which have no markers.")
        {
            photos,
            layout,
            size,
            output,
            json,
        }.Does(parsed =>
        {
            string folder = parsed.GetRequiredValue(photos),
                target = OutputGuard.Check(
                    parsed.GetRequiredValue(output),
                    InputFile.List(folder).Where(Exposure.IsPicture)
                );
            if (!OpenCvGrayCode.CanSave(target))
                throw new CaptureRigException(
                    $"{target}: the map is a flow file or an ST-map. End the name with .flo or .exr."
                );
            double[] sides = Options.Numbers(parsed.GetRequiredValue(size), size, 2, 2, Limits.DisplaySide, 'x');
            NativeHeap.ReuseFreedBuffers();
            var map = terminal.Track(progress =>
                OpenCvGrayCode.Decode(folder, (int)sides[0], (int)sides[1], progress, terminal.Cancel)
            );
            map.Save(target);
            if (parsed.GetValue(json))
                terminal.Json(
                    new JsonObject
                    {
                        ["map"] = target,
                        ["width"] = map.Width,
                        ["height"] = map.Height,
                        ["decoded"] = Math.Round(map.DecodedShare, 4),
                    }
                );
            else
                terminal.Say(
                    FormattableString.Invariant(
                        $"Wrote {target}: {100 * map.DecodedShare:0.0}% of the {map.Width}x{map.Height} pixels are lit and decoded."
                    )
                );
        });
    }
}
