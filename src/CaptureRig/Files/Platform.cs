namespace CaptureRig.Files;

/// <summary>An optional program, and how each system gets it.</summary>
/// <param name="Debian">Its packages there.</param>
/// <param name="Homebrew">Its formula.</param>
/// <param name="Windows">What to do there, as a sentence.</param>
internal sealed record Package(string Debian, string Homebrew, string Windows)
{
    public string HowToInstall => Platform.Current.HowToInstall(this);
}

/// <summary>Where a system keeps what its monitors say of themselves.</summary>
internal enum EdidSource
{
    None,
    Kernel,
    Registry,
}

/// <summary>All that differs between systems. Only Linux's values have been run; the others are from their sources.</summary>
internal sealed record Platform
{
    /// <summary>The way to shoot that needs nothing of a system but a browser.</summary>
    public const string BrowserWay =
        "Run \"capture-rig console\", open its backdrop page on the screen behind the object, and let your tethering program "
        + "save into the folder of the camera \"folder\".";

    public static readonly Platform Linux = new()
    {
        Name = "Linux",
        DiskFull = [28, 122],
        Locked = [11],
        HowToInstall = package => $"On Debian, run \"sudo apt-get install {package.Debian}\".",
        HowToGetLibraries = "on Debian or Ubuntu, run \"sudo apt-get install libgtk-3-0 libdrm2 libatomic1\"",
        HowToGetOpenGl = "Install the graphics driver; on Debian, the packages libgl1 and libgl1-mesa-dri.",
        CameraHolder = "the desktop's file manager. Run \"gio mount -s gphoto2\" to release it",
        WebcamBackEnds = ["V4L2"],
        Edids = EdidSource.Kernel,
        TellsCase = true,
        CacheFolder = () =>
            Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is [_, ..] own ? own : InHome(".cache"),
    };

    public static readonly Platform Windows = new()
    {
        Name = "Windows",
        ErrorBits = 0xFFFF,
        DiskFull = [39, 112],
        Locked = [32, 33],
        HowToInstall = package => package.Windows,
        HowToGetLibraries =
            "install the Microsoft Visual C++ Redistributable, and on Windows Server the Media Foundation feature",
        CameraHolder = "Windows' own driver. Use your camera maker's tethering program, and the camera \"folder\"",
        // Only DirectShow can tell where the controls stand.
        WebcamBackEnds = ["DSHOW", "MSMF"],
        Edids = EdidSource.Registry,
        ProgramSuffix = ".exe",
    };

    public static readonly Platform MacOS = new()
    {
        Name = "macOS",
        DiskFull = [28, 69],
        Locked = [35],
        HowToInstall = package => $"With Homebrew, run \"brew install {package.Homebrew}\".",
        HowToGetLibraries = "install CaptureRig again, on a Mac with Apple silicon",
        CameraHolder = "macOS's own camera service. Use your tethering program, and the camera \"folder\"",
        // SDL's video must run on a Mac's main thread, and OpenCV cannot lock a webcam's exposure there.
        HasWindow = false,
        CacheFolder = () => InHome("Library/Caches"),
    };

    private static readonly AsyncLocal<Platform?> Pretended = new();

    /// <summary>The one that this runs on. Setting it makes only the calling flow of work behave as another.</summary>
    public static Platform Current
    {
        get =>
            Pretended.Value
            ?? (
                OperatingSystem.IsWindows() ? Windows
                : OperatingSystem.IsMacOS() ? MacOS
                : Linux
            );
        set => Pretended.Value = value;
    }

    public required string Name { get; init; }

    public required Func<Package, string> HowToInstall { get; init; }

    /// <summary>What the native libraries need, as a clause.</summary>
    public required string HowToGetLibraries { get; init; }

    public string HowToGetOpenGl { get; private init; } = "Install the graphics card's own driver.";

    /// <summary>What usually holds a camera that gphoto2 cannot claim, and the way out.</summary>
    public required string CameraHolder { get; init; }

    public bool HasWindow { get; private init; } = true;

    /// <summary>OpenCV's names for them, in the order to try.</summary>
    public IReadOnlyList<string> WebcamBackEnds { get; private init; } = [];

    /// <summary>Where the user's programs keep what they can make again.</summary>
    public Func<string> CacheFolder { get; private init; } = Path.GetTempPath;

    public EdidSource Edids { get; private init; }

    public string ProgramSuffix { get; private init; } = "";

    /// <summary>Whether names that differ only in case are usually two files.</summary>
    public bool TellsCase { get; private init; }

    /// <summary>The part of an exception's HResult that is the system's error number.</summary>
    private int ErrorBits { get; init; } = -1;

    /// <summary>ENOSPC and EDQUOT; or ERROR_HANDLE_DISK_FULL and ERROR_DISK_FULL.</summary>
    private int[] DiskFull { get; init; } = [];

    /// <summary>EWOULDBLOCK; or ERROR_SHARING_VIOLATION and ERROR_LOCK_VIOLATION.</summary>
    private int[] Locked { get; init; } = [];

    public bool IsDiskFull(Exception error) => DiskFull.Contains(error.HResult & ErrorBits);

    public bool IsLocked(Exception error) => Locked.Contains(error.HResult & ErrorBits);

    /// <param name="what">As the subject of a sentence.</param>
    public CaptureRigException NotPorted(string what) => new($"{what} has not been ported to {Name}. {BrowserWay}");

    private static string InHome(string folder) =>
        Path.Combine(
            Environment.GetFolderPath(Environment.SpecialFolder.UserProfile) is [_, ..] home
                ? home
                : Path.GetTempPath(),
            folder
        );
}
