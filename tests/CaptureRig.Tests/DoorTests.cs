using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Runtime.CompilerServices;

namespace CaptureRig.Tests;

/// <summary>
/// The command line has only the public library. The compiler opens all of it to the console, the devices and the
/// simulator, and these are the parts that they may use.
/// </summary>
public sealed class DoorTests
{
    /// <summary>
    /// What every project is written with: files, numbers, pictures, and what a rig and a sequence are.
    /// </summary>
    private static readonly string[] OpenRooms = ["Files", "Numerics", "Imaging", "Rigs", "Patterns"];

    private static readonly Dictionary<string, string[]> Doors = new()
    {
        ["Job"] = ["Journal", "Require"],
        ["Shelf"] = ["ShotSolve", "SolveMemory", "Corrections", "Brush"],
        ["Store"] =
        [
            "OutputGuard",
            "FrameList",
            "ShotPhoto",
            "MatteFile",
            "CalibrationFile",
            "GarbageMatte",
            "Reduction",
            "Spin",
        ],
        ["View"] =
        [
            "ShotMatte",
            "Canvas",
            "Layout",
            "Scenery",
            "Layer",
            "NamePattern",
            "MatteRows",
            "Floor",
            "LineUp",
            "SetUp",
            "Dressing",
            "Titled",
            "LookFile",
            "Separation",
            "ViewerLayout",
            "LiveLook",
            "ViewerData",
            "ViewerPage",
        ],
        ["Report"] = ["Optics", "Geometry"],
        ["Aim"] =
        [
            "Aim",
            "ILiveView",
            "IViewfinder",
            "Advice",
            "Glimpsing",
            "Exposure",
            "FrameReader",
            "Sight",
            "Sighting",
            "TagReading",
            "View",
            "Warp",
        ],
        ["Shoot"] = ["Shoot", "AllScreens", "ShotWriter", "CameraTrial", "Trial", "FoundFlaw", "LiveAudit", "Retake"],
        ["Stream"] = ["StreamCamera", "IVideoFeed", "ILiveView", "IViewfinder", "VideoFrames"],
        ["Render"] = ["Grid", "OutputGuard", "MatteExport", "Scenery"],
    };

    [Fact]
    public void The_command_line_is_no_friend_of_any_project() =>
        Assert.All(
            [
                typeof(CaptureRigException),
                typeof(CaptureRig.Devices.Hardware),
                typeof(CaptureRig.Simulation.SimulatedStage),
                typeof(CaptureRig.Web.ConsoleServer),
            ],
            type =>
                Assert.DoesNotContain(type.Assembly.GetCustomAttributes<InternalsVisibleToAttribute>(), friend =>
                    friend.AssemblyName == "CaptureRig.Cli"
                )
        );

    [Fact]
    public void Only_the_command_console_calls_the_web_project() =>
        Assert.Equal(
            ["ConsoleCommand.cs"],
            Directory
                .GetFiles(Path.Combine(Repository, "src/CaptureRig.Cli"), "*.cs", SearchOption.AllDirectories)
                .Where(file => File.ReadAllText(file).Contains("CaptureRig.Web"))
                .Select(Path.GetFileName)
        );

    [Theory]
    [InlineData("Web", "Shelf", "Store", "View", "Report", "Aim")]
    [InlineData("Devices", "Job", "Shelf", "Store", "Aim", "Shoot", "Stream")]
    [InlineData("Simulation", "Stream", "Render")]
    public void A_project_comes_in_only_by_its_doors(string project, params string[] doors)
    {
        var allowed = doors.SelectMany(door => Doors[door]);
        var used = InternalsUsedBy(project).Where(type => !OpenRooms.Contains(RoomOf(type))).Select(type => type.Name);
        Assert.Empty(used.Except(allowed));
    }

    private static string RoomOf(Type type) => type.Namespace.Split('.').ElementAtOrDefault(1);

    private static List<Type> InternalsUsedBy(string project)
    {
        using var file = new PEReader(
            File.OpenRead(Path.Combine(AppContext.BaseDirectory, $"CaptureRig.{project}.dll"))
        );
        MetadataReader metadata = file.GetMetadataReader();
        var types =
            from reference in metadata.TypeReferences.Select(metadata.GetTypeReference)
            let name = $"{metadata.GetString(reference.Namespace)}.{metadata.GetString(reference.Name)}"
            select typeof(CaptureRigException).Assembly.GetType(name);
        return [.. types.Where(type => type is { IsPublic: false })];
    }
}
