using System.Reflection;
using System.Text.RegularExpressions;

namespace CaptureRig.Tests;

public sealed class LayeringTests
{
    /// <summary>From the bottom up, as docs/architecture.md draws them.</summary>
    private static readonly string[][] Floors =
    [
        ["Files", "Numerics"],
        ["Imaging"],
        ["Rigs"],
        ["Patterns"],
        ["Registration"],
        ["Shots"],
        ["Importing"],
        ["Capture"],
        ["Developing"],
        ["Calibration"],
        ["Mattes"],
        ["Compositing"],
        ["Solving"],
        ["Decoding"],
        ["Keying"],
        ["Animating"],
        ["Delivery"],
        ["Jobs"],
    ];

    private static string Library => Path.Combine(Repository, "src/CaptureRig");

    [Fact]
    public void No_folder_of_the_library_uses_one_above_it()
    {
        var upwards =
            from floor in Floors.Index()
            from file in floor.Item.SelectMany(folder =>
                Directory.GetFiles(Path.Combine(Library, folder), "*.cs", SearchOption.AllDirectories)
            )
            from above in Floors[(floor.Index + 1)..].SelectMany(folders => folders)
            where Regex.IsMatch(File.ReadAllText(file), $@"CaptureRig\.{above}\b|[ (]{above}\.[A-Z]")
            select $"{file} uses {above}";
        Assert.Empty(upwards);
    }

    [Fact]
    public void No_folder_has_more_than_twenty_loose_source_files() =>
        Assert.DoesNotContain(
            Directory
                .GetFiles(Path.Combine(Repository, "src"), "*.cs", SearchOption.AllDirectories)
                .GroupBy(Path.GetDirectoryName),
            folder => folder.Count() > 20
        );

    [Fact]
    public void The_quick_tests_touch_every_room()
    {
        static bool IsSlow(MemberInfo member) =>
            member.CustomAttributes.Any(mark =>
                mark.AttributeType == typeof(TraitAttribute) && Equals(mark.ConstructorArguments[0].Value, Speed)
            );
        var rooms = typeof(LayeringTests)
            .Assembly.GetTypes()
            .SelectMany(type => type.GetMethods())
            .Where(method => method.IsDefined(typeof(Xunit.FactAttribute)))
            .ToLookup(test => test.DeclaringType.Namespace);
        Assert.All(rooms, tests => Assert.Contains(tests, test => !IsSlow(test) && !IsSlow(test.DeclaringType)));
    }

    [Fact]
    public void Every_source_file_of_the_library_is_on_a_floor()
    {
        Assert.Empty(Directory.GetFiles(Library, "*.cs"));
        var folders = Directory.GetDirectories(Library).Select(Path.GetFileName).Except(["bin", "obj"]);
        Assert.Equal(Floors.SelectMany(floor => floor).Order(), folders.Order());
    }
}
