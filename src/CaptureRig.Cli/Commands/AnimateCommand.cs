using System.CommandLine;
using System.Globalization;
using CaptureRig.Animating;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Video;

namespace CaptureRig.Cli.Commands;

internal sealed class AnimateCommand(Terminal terminal)
{
    /// <summary>Clouds cross the sky in each loop, so theirs is longer.</summary>
    private const double UsualSeconds = 8,
        CloudSeconds = 20;

    private const int UsualPixels = 1920;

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

    private void Run(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(input);
        string[] plants = parsed.GetValue(plant) ?? [];
        string[] boats = parsed.GetValue(boat) ?? [];
        string?[] masks = [parsed.GetValue(water), parsed.GetValue(clouds)];
        if (plants.Length + boats.Length + masks.Count(mask => mask is not null) == 0)
            throw new CaptureRigException(
                $"Nothing in {path} is marked to move. Give --plant, --water, --boat or --clouds."
            );
        double fps = parsed.Number(rate, 1, 120) ?? 24;
        double length = parsed.Number(seconds, 0.1, Limits.LoopSeconds)
            ?? (masks[1] is null ? UsualSeconds : CloudSeconds);
        int frames = Math.Max(2, (int)Math.Round(length * fps));
        var breeze = new Wind(
            (float)(parsed.Number(wind, 0, 30) ?? Wind.Usual),
            (float)(parsed.Number(direction, -360, 360) ?? 0),
            frames / fps,
            (int)(parsed.Number(seed, 0, int.MaxValue) ?? 1)
        );
        var run = new ClipRun(terminal, parsed, parsed.GetRequiredValue(output), [path, .. plants, .. boats, .. masks]);
        Image photograph = ImageFile.Load(path, terminal.Warn).ToRgb();
        Image picture = photograph.Fitted((int)(parsed.Number(pixels, 16, 8192) ?? UsualPixels)).MadeFrom(photograph);
        Image? Painted(string? mask) => mask is null ? null : StillLayers.MaskFor(mask, photograph, picture);
        var layers = new StillLayers(
            picture,
            [.. plants.Select(file => StillLayers.TrimapFor(file, photograph, picture))],
            [.. boats.Select(file => StillLayers.TrimapFor(file, photograph, picture))],
            Painted(masks[0]),
            Painted(masks[1])
        );
        LivingStill still = terminal.Track(progress => LivingStill.Of(layers, breeze, progress, terminal.Cancel));
        run.Run(
            Clip.Blank(path, frames, new(fps.ToString(CultureInfo.InvariantCulture))),
            parsed.Extension(format),
            (frame, file) => still.At(frame.Index / (double)frames).MadeFrom(null).Crediting(picture.Credits).Save(file)
        );
    }
}
