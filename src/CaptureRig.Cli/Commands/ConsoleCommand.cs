using System.CommandLine;
using System.Net;
using CaptureRig.Web;

namespace CaptureRig.Cli.Commands;

internal static class ConsoleCommand
{
    private const int UsualPort = 8642;

    public static Command Create(Terminal terminal)
    {
        var rigFile = Options.RigFile();
        var port = Options.Text("--port", "N", $"By default {UsualPort}; 0 takes any free one.");
        var shots = Options.Text("--shots", "DIR", "The folder of shots. By default ./shots.");
        var calibration = Options.Text(
            "--calibration",
            "DIR",
            "Where the calibration is kept. By default calibration/console, beside the rig file."
        );
        var listen = new Option<string>("--listen")
        {
            HelpName = "ADDRESS",
            Arity = ArgumentArity.ZeroOrOne,
            Description =
                "Serve other machines too, such as a tablet, behind a random token. By default on every address.",
        };
        return new Command("console", "Aim, calibrate, shoot and review in a browser.")
        {
            rigFile,
            port,
            shots,
            calibration,
            listen,
        }.Does(parsed =>
        {
            var rig = parsed.LoadRig(rigFile);
            IPAddress? address =
                parsed.GetResult(listen) is null ? null
                : parsed.GetValue(listen) is not { } text ? IPAddress.Any
                : IPAddress.TryParse(text, out IPAddress? given) ? given
                : throw new CaptureRigException(
                    $"--listen is \"{text}\". Give one of this machine's IP addresses, or nothing for all of them."
                );
            using var server = new ConsoleServer(
                new(
                    rig,
                    parsed.GetValue(shots) ?? "shots",
                    parsed.GetValue(calibration) ?? Path.Combine(rig.Folder, "calibration", "console"),
                    (int)(parsed.Number(port, 0, 65535) ?? UsualPort),
                    address
                )
            );
            server.Addresses.ToList().ForEach(url => terminal.Say($"Open {url}"));
            terminal.Tell("Ctrl-C stops the console.");
            terminal.Cancel.WaitHandle.WaitOne();
        });
    }
}
