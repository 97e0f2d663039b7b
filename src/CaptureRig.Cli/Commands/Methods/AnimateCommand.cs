using System.CommandLine;
using CaptureRig.Jobs;

namespace CaptureRig.Cli.Commands;

internal sealed class AnimateCommand(Terminal terminal)
{
    private readonly Argument<string> input = Options.Input("PICTURE", "A photograph or a painting.");
    private readonly Option<string[]> plant = Options.Repeated(
        "--plant",
        "TRIMAP",
        "A plant that sways: white on it, black off it, and grey along its edge. Give the nearest first."
    );
    private readonly Option<string> water = Options.Text("--water", "MASK", "White on water that ripples.");
    private readonly Option<string[]> boat = Options.Repeated("--boat", "TRIMAP", "A boat that rides the waves.");
    private readonly Option<string> clouds = Options.Text("--clouds", "MASK", "White on the sky, whose clouds drift.");
    private readonly Option<string> wind = Options.Text(
        "--wind",
        "SPEED",
        "In metres a second; by default 5, a gentle breeze."
    );
    private readonly Option<string> direction = Options.Text(
        "--direction",
        "DEGREES",
        "Where the wind blows to: 0, the default, is to the right, 90 away and 180 to the left."
    );
    private readonly Option<string> seconds = Options.Text(
        "--seconds",
        "N",
        "The loop's length; by default 8, or 20 with clouds."
    );
    private readonly Option<string> seed = Options.Text("--seed", "N", "Another number gives other gusts and waves.");
    private readonly Option<string> rate = Options.Text("--fps", "N", "Frames a second; by default 24.");
    private readonly Option<string> pixels = Options.Text(
        "--pixels",
        "N",
        "A picture with a longer side is reduced to this; by default 1920."
    );
    private readonly Option<string> output = Options.Out(
        "DIR|VIDEO",
        "A folder for frames, or an .mp4, .mov or .webm."
    );
    private readonly Option<string> format = Options.Format();

    public Command Create() =>
        new Command("animate", "Turn a still into a loop, in which plants sway, water ripples and clouds drift.")
        {
            input,
            plant,
            water,
            boat,
            clouds,
            wind,
            direction,
            seconds,
            seed,
            rate,
            pixels,
            output,
            format,
        }.Does(Run);

    private void Run(ParseResult parsed) =>
        terminal.Do(
            AnimateJob.Run,
            new AnimateRequest
            {
                Picture = parsed.GetRequiredValue(input),
                Plants = parsed.GetValue(plant) ?? [],
                Boats = parsed.GetValue(boat) ?? [],
                Water = parsed.GetValue(water),
                Clouds = parsed.GetValue(clouds),
                Wind = parsed.Number(wind),
                Direction = parsed.Number(direction),
                Seconds = parsed.Number(seconds),
                Seed = parsed.Whole(seed),
                FramesPerSecond = parsed.Number(rate),
                Pixels = parsed.Whole(pixels),
                Output = parsed.GetRequiredValue(output),
                Format = parsed.FormatOf(format),
            }
        );
}
