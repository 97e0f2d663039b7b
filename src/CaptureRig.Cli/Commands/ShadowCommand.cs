using System.CommandLine;
using CaptureRig.Compositing;
using CaptureRig.Imaging;

namespace CaptureRig.Cli.Commands;

internal static class ShadowCommand
{
    public static Command Create(Terminal terminal) =>
        new("shadow", "Pull a shadow from one scene, and cast it on another.")
        {
            new ShadowPullCommand(terminal).Create(),
            Step(
                terminal,
                "cast",
                "Cast a shadow matte on a new scene.",
                "The shadow matte.",
                Plates(),
                (path, plates) => ShadowMatting.Cast(ImageFile.LoadPainted(path), plates[0], plates[1])
            ),
            Step(
                terminal,
                "differential",
                "Put a rendered object, and its shadows, into a photograph.",
                "The object rendered alone, with alpha.",
                [
                    Picture("--proxy", "A stand-in for the scene, rendered alone."),
                    Picture("--together", "The object and the stand-in, rendered together."),
                    Picture("--over", "The photograph."),
                ],
                (path, renders) =>
                    ShadowMatting.Differential(ImageFile.Load(path, terminal.Warn), renders[0], renders[1], renders[2])
            ),
        };

    private static Option<string> Picture(string name, string description) =>
        Options.Text(name, "IMAGE", description, required: true);

    private static Option<string>[] Plates() =>
        [Picture("--lit", "The scene in full light."), Picture("--shadowed", "The scene wholly in shadow.")];

    private static Command Step(
        Terminal terminal,
        string name,
        string description,
        string main,
        Option<string>[] options,
        Func<string, Image[], Image> work
    )
    {
        var input = Options.Input("IMAGE", $"{main} A folder gives a folder.");
        var output = Options.Out("IMAGE", "The result; or a folder.");
        var format = Options.Format();
        var command = new Command(name, description) { input, output, format };
        Array.ForEach(options, command.Add);
        return command.Does(parsed =>
        {
            string[] paths = [.. options.Select(parsed.GetRequiredValue)];
            Batch.Run(
                terminal,
                parsed.GetRequiredValue(input),
                parsed.GetRequiredValue(output),
                parsed.Extension(format),
                paths,
                item =>
                {
                    Image[] pictures = [.. paths.Select(path => ImageFile.Load(item.Companion(path), terminal.Warn))];
                    Image result = Batch.Naming([item.Input, .. paths.Select(item.Companion)], () =>
                        work(item.Input, pictures)
                    );

                    result.MadeFrom(pictures[name == "differential" ? ^1 : 0]).Save(item.Output, 16);
                }
            );
        });
    }
}
