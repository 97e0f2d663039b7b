using System.Text.RegularExpressions;

namespace CaptureRig.Files;

/// <summary>Turns the loader's page of probing paths into the one sentence that matters.</summary>
internal static partial class NativeLibraries
{
    /// <summary>Null if the error is not a missing native library.</summary>
    public static string? Explain(Exception? error)
    {
        while (error is not (null or DllNotFoundException))
            error = error.InnerException;
        if (error is null)
            return null;
        // The paths that were probed are absolute; a bare name that is not the library asked for is what that library
        // needs.
        string asked = Asked().Match(error.Message).Groups[1].Value;
        string missing = Unopened()
            .Matches(error.Message)
            .Select(match => match.Groups[1].Value)
            .FirstOrDefault(name => !name.Contains(asked, StringComparison.Ordinal))
            ?? asked;
        string wayOut =
            missing == asked && Platform.Current == Platform.Linux
                ? "install CaptureRig again, on a 64-bit x86 computer"
                : Platform.Current.HowToGetLibraries;
        return $"The native library {missing} is missing: {wayOut}.";
    }

    [GeneratedRegex("'([^']+)'")]
    private static partial Regex Asked();

    [GeneratedRegex(@"(?m)(?:^|\s)([\w.+-]+): cannot open shared object")]
    private static partial Regex Unopened();
}
