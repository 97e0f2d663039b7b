using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CsCheck;

namespace CaptureRig.Tests.Support;

/// <summary>Assertions and outside programs that many tests use.</summary>
internal static class Check
{
    public static string Repository { get; } = Path.GetFullPath("../../../../..", AppContext.BaseDirectory);

    /// <summary>The trait of tests that <c>scripts/test --quick</c> leaves out.</summary>
    public const string Speed = "Speed",
        Slow = "Slow";

    /// <summary>The trait that names a program whose other releases a test should be run with too.</summary>
    public const string Uses = "Uses";

    /// <summary>A file as the release with that version of the matte stored it. Copy it before changing it.</summary>
    public static string Stored(string name, int version = 1) =>
        Path.Combine(Repository, $"tests/CaptureRig.Tests/Fixtures/version-{version}", name);

    public static string Refused(Action action, params string[] phrases)
    {
        string message = Assert.Throws<CaptureRigException>(action).Message;
        Assert.All(phrases, phrase => Assert.Contains(phrase, message));
        return message;
    }

    /// <summary>The one warning of a kind and a name.</summary>
    public static Warning Warned(IEnumerable<Warning> warnings, WarningKind kind, string name = "") =>
        Assert.Single(warnings, warning => (warning.Kind, warning.Name) == (kind, name));

    public static void OnlyWarned(IEnumerable<Warning> warnings, WarningKind kind, string name = "") =>
        Assert.Equal([(kind, name)], warnings.Select(warning => (warning.Kind, warning.Name)));

    public static void Near(Vector3 expected, Vector3 actual, float within) =>
        Assert.True(
            Vector3.Abs(expected - actual).Largest() <= within,
            $"Expected {expected} ± {within}, got {actual}."
        );

    public static void Near(Vector4 expected, Vector4 actual, float within) =>
        Assert.True(Vector4.Distance(expected, actual) <= within, $"Expected {expected} ± {within}, got {actual}.");

    public static void Near(Vector2 expected, Vector2 actual, float within) =>
        Assert.True(Vector2.Distance(expected, actual) <= within, $"Expected {expected} ± {within}, got {actual}.");

    public static void AtLeast(double least, double? actual) => Assert.InRange(actual.Value, least, double.MaxValue);

    public static void AtMost(double most, double? actual) => Assert.InRange(actual.Value, double.MinValue, most);

    /// <summary>Tries a property on the same cases in every run.</summary>
    public static void ForAll<T>(Gen<T> cases, Action<T> property, int count = 200)
    {
        var random = new PCG(1, 20260101);
        for (int i = 0; i < count; i++)
            property(cases.Generate(random, null, out _));
    }

    public static double Psnr(Image a, Image b) =>
        Statistics.Psnr(
            Enumerable
                .Range(0, a.Area)
                .Average(i => (Srgb.EncodeClipped(a.Colour(i)) - Srgb.EncodeClipped(b.Colour(i))).LengthSquared() / 3)
        );

    /// <summary>Skips the test on other systems, where scripts/test has not installed what it drives.</summary>
    public static void NeedsLinux(string what) =>
        Skip.IfNot(OperatingSystem.IsLinux(), $"It drives {what}, as installed on Linux.");

    public static string Outside(params string[] command)
    {
        NeedsLinux(command[0]);
        var result = ExternalProgram.Run(command, TimeSpan.FromMinutes(4), "scripts/test installs it.");
        Assert.True(result.ExitCode == 0, $"{string.Join(' ', command)}\n{result.Output}");
        return result.Output;
    }

    public static void Eventually(Func<bool> condition) =>
        Assert.True(
            SpinWait.SpinUntil(
                () =>
                {
                    Thread.Sleep(20);
                    return condition();
                },
                TimeSpan.FromMinutes(2)
            )
        );
}
