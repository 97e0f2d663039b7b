using System.Text.RegularExpressions;

namespace CaptureRig.Tests;

public sealed class LayeringTests
{
    /// <summary>From the bottom up, as docs/architecture.md draws them.</summary>
    private static readonly string[] Folders =
    [
        "Files",
        "Imaging",
        "Rigs",
        "Patterns",
        "Registration",
        "Shots",
        "Capture",
        "Developing",
        "Calibration",
        "Mattes",
        "Compositing",
        "Solving",
        "Keying",
    ];

    [Fact]
    public void No_folder_of_the_library_uses_one_above_it() =>
        Assert.All(Folders, (folder, level) =>
            Assert.All(
                Directory.GetFiles(
                    Path.Combine(Repository, "src/CaptureRig", folder),
                    "*.cs",
                    SearchOption.AllDirectories
                ),
                file =>
                    Assert.All(Folders[(level + 1)..], above =>
                        Assert.DoesNotMatch(
                            new Regex($@"CaptureRig\.{above}\b|[ (]{above}\.[A-Z]"),
                            File.ReadAllText(file)
                        )
                    )
            )
        );
}
