using System.CommandLine;

namespace CaptureRig.Cli.Commands;

internal static class ShadowCommand
{
    public static Command Create(Terminal terminal) =>
        new("shadow", "Pull a shadow from one scene, and cast it on another, bent over its shapes.")
        {
            new ShadowPullCommand(terminal).Create(),
            new ShadowScanCommand(terminal).Create(),
            new ShadowCastCommand(terminal).Create(),
            new ShadowDifferentialCommand(terminal).Create(),
        };
}
