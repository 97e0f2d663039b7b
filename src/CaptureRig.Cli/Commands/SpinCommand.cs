using System.CommandLine;
using CaptureRig.Delivery;
using CaptureRig.Files;
using CaptureRig.Shots;
using CaptureRig.Web;

namespace CaptureRig.Cli.Commands;

internal sealed class SpinCommand(Terminal terminal)
{
    private readonly Argument<string[]> inputs = Options.Inputs(
        "SPIN|MATTE",
        "A spin, by the name that it was shot under; or solved shots or mattes, in their order."
    );
    private readonly LookOptions look = new("The background. By default a painted landscape.");
    private readonly Option<string> output = Options.Out("PAGE.html", "The viewer, which opens offline.");

    public Command Create() =>
        new Command("spin", "Make a turntable's shots into one page, in which the object can be dragged round.")
        {
            inputs,
            look.Over,
            look.File,
            output,
        }
            .With(look.Dressing)
            .Does(Run);

    private void Run(ParseResult parsed)
    {
        string[] given = parsed.GetRequiredValue(inputs);
        IReadOnlyList<string> mattes = given is [var only] && Spin.Find(only) is { } spin ? spin.Folders : given;
        Look chosen = look.In(parsed, terminal.Warn);
        string page = OutputGuard.Check(parsed.GetRequiredValue(output), [.. mattes, chosen.Over]);
        if (Path.GetExtension(page).ToUpperInvariant() is not (".HTML" or ".HTM"))
            throw new CaptureRigException($"{page}: a spin is a web page. End the name with .html.");
        string title = Path.GetFileNameWithoutExtension(page);
        AtomicFile.Write(
            page,
            terminal.Track(progress => Handover.Spin(mattes, chosen, title, terminal.Warn, progress, terminal.Cancel))
        );
        terminal.Say($"Wrote {page}, with {mattes.Count} views.");
    }
}
