using System.CommandLine;
using CaptureRig.Compositing;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Video;

namespace CaptureRig.Cli.Commands;

internal sealed class ShadowPullCommand(Terminal terminal)
{
    private readonly Argument<string> input = Options.Input(
        "IMAGE",
        "The scene with the shadow. A folder or a video gives a folder."
    );
    private readonly Option<string> lit = Options.Text(
        "--lit",
        "IMAGE",
        "The scene in full light. By default, a clip's pixels at their brightest."
    );
    private readonly Option<string> shadowed = Options.Text(
        "--shadowed",
        "IMAGE",
        "The scene wholly in shadow. By default, a clip's pixels at their darkest."
    );
    private readonly Option<string> output = Options.Out("IMAGE", "The result; or a folder.");
    private readonly Option<string> format = Options.Format();

    public Command Create() =>
        new Command("pull", "Pull a shadow matte: white in the light, and black in the shadow.")
        {
            input,
            lit,
            shadowed,
            output,
            format,
        }.Does(Run);

    /// <summary>A matte is a share and not light, so it is stored without the sRGB curve, as alpha is.</summary>
    private static void Save(Image matte, string path)
    {
        if (ImageFile.CheckExtension(path) == ".exr")
            matte.Save(path);
        else
            ImageFile.SaveCodes(matte, path, 16);
    }

    private void Run(ParseResult parsed)
    {
        string scene = parsed.GetRequiredValue(input);
        string?[] plates = [parsed.GetValue(lit), parsed.GetValue(shadowed)];
        if (plates.Contains(null) || Clip.IsFilm(scene))
        {
            PullClip(parsed, scene, plates);
            return;
        }
        Batch.Run(terminal, scene, parsed.GetRequiredValue(output), parsed.Extension(format), plates, item =>
        {
            string[] files = [item.Input, .. plates.Select(item.Companion)!];
            Image[] pictures = Array.ConvertAll(files, Load);
            Save(Batch.Naming(files, () => ShadowMatting.Pull(pictures[0], pictures[1], pictures[2])), item.Output);
        });
    }

    private void PullClip(ParseResult parsed, string scene, string?[] plates)
    {
        if (!Clip.IsClip(scene))
            throw new CaptureRigException(
                $"{scene} is not a clip, so it does not show the scene both lit and shadowed. Give --lit and --shadowed."
            );
        var run = new ClipRun(terminal, parsed, parsed.GetRequiredValue(output), [scene, .. plates]);
        Clip clip = Clip.Open(scene, terminal.Tell);
        var found = plates.Contains(null)
            ? terminal.Track(progress => ShadowPlates.Find(Pictures(clip, progress)))
            : default;
        Image bright = plates[0] is { } litFile ? Load(litFile) : found.Lit;
        Image dark = plates[1] is { } shadowedFile ? Load(shadowedFile) : found.Shadowed;
        run.Run(clip, parsed.Extension(format), (frame, file) =>
            Save(
                Batch.Naming([scene, .. plates], () => ShadowMatting.Pull(frame.Load(terminal.Warn), bright, dark)),
                file
            )
        );
    }

    private IEnumerable<Image> Pictures(Clip clip, IProgress<Progression> progress)
    {
        foreach (ClipFrame frame in clip.Frames(terminal.Cancel))
        {
            progress.Report(new("Finding the plates", frame.Index + 1, Math.Max(frame.Index + 1, clip.Length)));
            yield return frame.Load(warn: null);
        }
    }

    private Image Load(string path) => ImageFile.Load(path, terminal.Warn);
}
