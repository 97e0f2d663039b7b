using System.Text;
using CaptureRig.Files;
using CaptureRig.Rigs;
using Microsoft.Win32;

namespace CaptureRig.Devices;

/// <summary>What a monitor says of itself, in the first block of VESA's Extended Display Identification Data.</summary>
/// <param name="Name">Its model; empty if it gives none, as laptops' panels do.</param>
/// <param name="Width">Its native pixels across.</param>
/// <param name="Height">And down.</param>
/// <param name="Gamut">Its primaries.</param>
internal sealed record Edid(string Name, int Width, int Height, Gamut Gamut)
{
    private const int BlockLength = 128;

    /// <summary>Where the chromaticities' two low bits are, and their high eight.</summary>
    private const int LowBitsAt = 25,
        HighBitsAt = 27;

    /// <summary>Four descriptors follow. The first is the native mode, and one with this tag is the name.</summary>
    private const int DescriptorsAt = 54,
        DescriptorLength = 18,
        NameTag = 0xFC;

    /// <summary>The screen's two sides in centimetres. If one is 0, the other is only a shape, as a projector gives.</summary>
    private const int CentimetresAt = 21;

    /// <summary>The screen's longer side; null if it does not say.</summary>
    public int? Millimetres { get; init; }

    private static ReadOnlySpan<byte> Header => [0, 255, 255, 255, 255, 255, 255, 0];

    /// <summary>Null if it is damaged, or its primaries are not colours, as a virtual machine's are not.</summary>
    public static Edid? Parse(byte[] data)
    {
        if (
            data.Length < BlockLength
            || !data.AsSpan().StartsWith(Header)
            || data.Take(BlockLength).Sum(b => b) % 256 != 0
        )
            return null;
        float Number(int n) => (data[HighBitsAt + n] << 2 | data[LowBitsAt + n / 4] >> (6 - 2 * (n % 4)) & 3) / 1024f;
        var gamut = new Gamut(new(Number(0), Number(1)), new(Number(2), Number(3)), new(Number(4), Number(5)));
        byte[][] descriptors = [.. data.Skip(DescriptorsAt).Take(4 * DescriptorLength).Chunk(DescriptorLength)];
        byte[] mode = descriptors[0];
        byte[] name = Array.Find(descriptors, descriptor => descriptor is [0, 0, 0, NameTag, ..])?[5..] ?? [];
        return gamut.IsTriangle
            ? new(
                Encoding.ASCII.GetString(name).Split('\n')[0].Trim(),
                mode[2] | mode[4] >> 4 << 8,
                mode[5] | mode[7] >> 4 << 8,
                gamut.Rounded()
            )
            {
                Millimetres =
                    data[CentimetresAt] > 0 && data[CentimetresAt + 1] > 0
                        ? 10 * Math.Max(data[CentimetresAt], data[CentimetresAt + 1])
                        : null,
            }
            : null;
    }

    /// <summary>Those that the system has: on Linux the connected monitors', on Windows all that it has ever met.</summary>
    public static List<Edid> All()
    {
        try
        {
            IEnumerable<byte[]> blocks = Platform.Current.Edids switch
            {
                EdidSource.Kernel => InFolder("/sys/class/drm"),
                EdidSource.Registry when OperatingSystem.IsWindows() => InRegistry(),
                _ => [],
            };
            return [.. blocks.Select(Parse).OfType<Edid>()];
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or System.Security.SecurityException)
        {
            return [];
        }
    }

    public static Gamut? GamutOf(Screen screen, IReadOnlyList<Edid> known) => Agreed(screen, known, edid => edid.Gamut);

    public static int? MillimetresOf(Screen screen, IReadOnlyList<Edid> known) =>
        Agreed(screen, known, edid => edid.Millimetres);

    /// <summary>A warning if the system gives a screen another size than the monitor has; or else null.</summary>
    public static string? Rescaling(Screen screen, IReadOnlyList<Edid> known)
    {
        List<Edid> candidates =
        [
            .. known.Any(edid => edid.Names(screen)) ? known.Where(edid => edid.Names(screen)) : known,
        ];
        if (candidates.Count == 0 || candidates.Exists(edid => edid.HasSizeOf(screen)))
            return null;
        string own = string.Join(" or ", candidates.Select(edid => $"{edid.Width}x{edid.Height}").Distinct());
        return $"The system gives monitor {screen.Index} {screen.Width}x{screen.Height} pixels, but the monitor reports {own}, "
            + "so the patterns may be resampled. Set it to its native size, with its scaling at 100%.";
    }

    /// <summary>
    /// SDL names a screen after the model in its EDID, where that has one; otherwise the size must tell. Null unless
    /// all that could be the screen agree.
    /// </summary>
    private static T? Agreed<T>(Screen screen, IReadOnlyList<Edid> known, Func<Edid, T> fact)
    {
        IEnumerable<Edid> named = known.Where(edid => edid.Names(screen));
        return
            (named.Any() ? named : known.Where(edid => edid.HasSizeOf(screen))).Select(fact).Distinct().ToList()
                is [var only]
            ? only
            : default;
    }

    private bool Names(Screen screen) =>
        Name.Length > 0 && screen.Name.Contains(Name, StringComparison.OrdinalIgnoreCase);

    private bool HasSizeOf(Screen screen) =>
        (Width, Height) == (screen.Width, screen.Height) || (Height, Width) == (screen.Width, screen.Height);

    /// <summary>The kernel gives each connector a folder, whose file is empty while nothing is plugged in.</summary>
    private static IEnumerable<byte[]> InFolder(string connectors) =>
        Directory
            .GetDirectories(connectors)
            .Select(folder => Path.Combine(folder, "edid"))
            .Where(File.Exists)
            .Select(File.ReadAllBytes);

    [System.Runtime.Versioning.SupportedOSPlatform("windows")]
    private static IEnumerable<byte[]> InRegistry()
    {
        using RegistryKey? displays = Registry.LocalMachine.OpenSubKey(@"SYSTEM\CurrentControlSet\Enum\DISPLAY");
        foreach (string model in displays?.GetSubKeyNames() ?? [])
        {
            using RegistryKey? units = displays!.OpenSubKey(model);
            foreach (string unit in units?.GetSubKeyNames() ?? [])
            {
                using RegistryKey? parameters = units!.OpenSubKey($@"{unit}\Device Parameters");
                if (parameters?.GetValue("EDID") is byte[] data)
                    yield return data;
            }
        }
    }
}
