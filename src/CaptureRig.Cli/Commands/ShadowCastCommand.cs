using System.CommandLine;
using CaptureRig.Compositing;
using CaptureRig.Compositing.Scanning;
using CaptureRig.Imaging;

namespace CaptureRig.Cli.Commands;

internal sealed class ShadowCastCommand(Terminal terminal)
{
    private readonly Argument<string> input = Options.Input("IMAGE", "The shadow matte. A folder gives a folder.");
    private readonly Option<string> lit = Options.Text("--lit", "IMAGE", "The scene in full light.", required: true);
    private readonly Option<string> shadowed = Options.Text(
        "--shadowed",
        "IMAGE",
        "The scene wholly in shadow.",
        required: true
    );
    private readonly Option<string> scan = Options.Text(
        "--scan",
        "SCAN.exr",
        "What \"shadow scan\" wrote, to bend the shadow over the scene's shapes."
    );
    private readonly Option<string> output = Options.Out("IMAGE", "The result; or a folder.");
    private readonly Option<string> format = Options.Format();

    public Command Create() =>
        new Command("cast", "Cast a shadow matte on a new scene.") { input, lit, shadowed, scan, output, format }.Does(
            Run
        );

    private void Run(ParseResult parsed)
    {
        string[] plates = [parsed.GetRequiredValue(lit), parsed.GetRequiredValue(shadowed)];
        string? scanned = parsed.GetValue(scan);
        ShadowScan? shapes = scanned is null ? null : ScanFile.Read(scanned);
        Batch.Run(
            terminal,
            parsed.GetRequiredValue(input),
            parsed.GetRequiredValue(output),
            parsed.Extension(format),
            [.. plates, scanned],
            item =>
            {
                Image[] pictures = [.. plates.Select(path => ImageFile.Load(item.Companion(path), terminal.Warn))];
                Image matte = ImageFile.LoadPainted(item.Input);
                shapes?.Steps.RequireSameSize(matte, item.Input, scanned!);
                Image result = Batch.Naming([item.Input, .. plates.Select(item.Companion)], () =>
                    ShadowMatting.Cast(shapes?.Bend(matte) ?? matte, pictures[0], pictures[1])
                );
                result.MadeFrom(pictures[0]).Save(item.Output, 16);
            }
        );
    }
}
