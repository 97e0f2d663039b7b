using System.CommandLine;
using System.Net;
using CaptureRig.Rigs;
using CaptureRig.Web;

namespace CaptureRig.Cli.Commands;

internal sealed class ConsoleCommand(Terminal terminal)
{
    private const int UsualPort = 8642;

    private readonly Option<string> rigFile = Options.RigFile();
    private readonly Option<string> port = Options.Text(
        "--port",
        "N",
        $"By default {UsualPort}; 0 takes any free one."
    );
    private readonly Option<string> shots = Options.Text("--shots", "DIR", "The folder of shots. By default ./shots.");
    private readonly Option<string> calibration = Options.Text(
        "--calibration",
        "DIR",
        "Where the calibration is kept. By default calibration/console, beside the rig file."
    );
    private readonly Option<string> listen = new("--listen")
    {
        HelpName = "ADDRESS",
        Arity = ArgumentArity.ZeroOrOne,
        Description = "Serve other machines too, such as a tablet, behind a random token. By default on every address.",
    };

    public Command Create() =>
        new Command("console", "Aim, calibrate, shoot and review in a browser.")
        {
            rigFile,
            port,
            shots,
            calibration,
            listen,
        }.Does(Run);

    private void Run(ParseResult parsed)
    {
        Rig rig = parsed.LoadRig(rigFile, withoutFile: Rig.Demonstration);
        string rigFolder = Path.GetDirectoryName(Path.GetFullPath(parsed.GetValue(rigFile) ?? "rig.json"))!;
        string measured = parsed.GetValue(calibration) ?? Path.Combine(rigFolder, "calibration", "console");
        using var server = new ConsoleServer(
            new(rig, parsed.GetValue(shots) ?? "shots", measured, PortIn(parsed), AddressIn(parsed))
        );
        foreach (string url in server.Addresses)
            terminal.Say($"Open {url}");
        terminal.Tell("Ctrl-C stops the console.");
        terminal.Cancel.WaitHandle.WaitOne();
    }

    private int PortIn(ParseResult parsed) =>
        (parsed.Whole(port) ?? UsualPort) is >= 0 and <= IPEndPoint.MaxPort and var number
            ? number
            : throw new UsageException(
                $"--port is \"{parsed.GetValue(port)}\". Give a number from 0 to {IPEndPoint.MaxPort}."
            );

    private IPAddress? AddressIn(ParseResult parsed) =>
        parsed.GetResult(listen) is null ? null
        : parsed.GetValue(listen) is not { } text ? IPAddress.Any
        : IPAddress.TryParse(text, out IPAddress? given) ? given
        : throw new UsageException(
            $"--listen is \"{text}\". Give one of this machine's IP addresses, or nothing for all of them."
        );
}
