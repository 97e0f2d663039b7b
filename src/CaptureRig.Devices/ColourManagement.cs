using Microsoft.Win32;

namespace CaptureRig.Devices;

/// <summary>Windows 11 can show every program's colours as sRGB, whatever the monitor's own gamut, and can switch that on by itself.</summary>
internal static class ColourManagement
{
    public const string Advice =
        "Windows manages colour automatically for a monitor here, which then shows sRGB whatever its own gamut is. "
        + "If that is the one behind the object, its gamut in the rig file must be \"srgb\".";

    public static bool IsOn
    {
        get
        {
            if (!OperatingSystem.IsWindows())
                return false;
            try
            {
                return InRegistry().Contains(1);
            }
            catch (Exception error)
                when (error is IOException or UnauthorizedAccessException or System.Security.SecurityException)
            {
                return false;
            }
        }
    }

    [System.Runtime.Versioning.SupportedOSPlatform("windows")]
    private static IEnumerable<object?> InRegistry()
    {
        using RegistryKey? monitors = Registry.LocalMachine.OpenSubKey(
            @"SYSTEM\CurrentControlSet\Control\GraphicsDrivers\MonitorDataStore"
        );
        foreach (string name in monitors?.GetSubKeyNames() ?? [])
        {
            using RegistryKey? monitor = monitors!.OpenSubKey(name);
            yield return monitor?.GetValue("AutoColorManagementEnabled");
        }
    }
}
