using CaptureRig.Capture;
using CaptureRig.Patterns;
using CaptureRig.Rigs;

namespace CaptureRig.Devices;

/// <summary>Opens all of a rig's screens as one projector.</summary>
internal static class Screens
{
    /// <param name="rig">Its monitor and its side screens.</param>
    /// <param name="browser">One that has joined the console. It is the side screen that the rig file says, or else the backdrop.</param>
    /// <param name="simulated">The simulated stage, which has its own screens and cannot see real ones.</param>
    public static IProjector Open(Rig rig, IProjector? browser, IProjector? simulated = null)
    {
        SideScreen? inBrowser = rig.Sides.Where((_, n) => rig.SideMonitors[n] is null).FirstOrDefault();
        (SideScreen, IProjector)[] browserSide = inBrowser is null || browser is null ? [] : [(inBrowser, browser)];
        IProjector? backdrop = inBrowser is null ? browser : null;
        if (simulated is not null)
            return new AllScreens(backdrop is null ? simulated : new Both(backdrop, simulated), browserSide);
        Require(rig, browser);
        if (backdrop is not null)
            return backdrop;
        var window = PatternWindow.Open(rig);
        return new AllScreens(window, [.. window.Sides, .. browserSide]);
    }

    /// <summary>Refuses side screens that cannot all be driven.</summary>
    public static void Require(Rig rig, IProjector? browser)
    {
        int inBrowser = rig.SideMonitors.Count(monitor => monitor is null);
        int[] monitors = [rig.Monitor, .. rig.SideMonitors.OfType<int>()];
        string? fault =
            inBrowser > 1
                ? "has several side screens in a browser, and only one browser can join. Use monitors for the others"
            : inBrowser == 1 && browser is null
                ? "has a side screen in a browser. Run \"console --listen\", open its backdrop page on that screen, and shoot from the console"
            : inBrowser == 0 && browser is not null && rig.Sides.Count > 0
                ? "has side screens, which need the backdrop on a monitor. Let the browser go, or make it a side screen"
            : monitors.Distinct().Count() < monitors.Length
                ? "gives two screens one monitor. Give each side a \"monitor\" of its own; \"doctor\" lists them"
            : null;
        if (fault is not null)
            throw new CaptureRigException($"{rig.File} {fault}.");
    }

    private sealed class Both(IProjector screen, IProjector simulated) : IProjector
    {
        public void Show(Frame frame)
        {
            screen.Show(frame);
            simulated.Show(frame);
        }

        public void Dispose() => screen.Dispose();
    }
}
