using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace CaptureRig.Tests;

/// <summary>
/// The compiler opens all of the library to the projects around it. These are the parts that they may use.
/// </summary>
public sealed class DoorTests
{
    /// <summary>
    /// What every project is written with: files, numbers, pictures, and what a rig and a sequence are.
    /// </summary>
    private static readonly string[] OpenRooms = ["Files", "Numerics", "Imaging", "Rigs", "Patterns"];

    private static readonly Dictionary<string, string[]> Doors = new()
    {
        ["Solve"] = ["SolveJob", "SolveRequest", "SolveOutcome", "SolveMemory", "Brush", "Preview", "RampClip"],
        ["Clips"] =
        [
            "Reel",
            "KeyframedClip",
            "AlternatingClip",
            "ShadowPlates",
            "LensBlur",
            "ShadowScan",
            "ScanFile",
            "MovingObject",
            "SpillLayer",
            "StereoPair",
            "Relighting",
            "LivingStill",
            "StillLayers",
            "Wind",
        ],
        ["Import"] = ["Importer", "ImportReport"],
        ["Decode"] = ["PatternCapture", "OpenCvGrayCode", "GreyStack", "SourceMap"],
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
        ["Deliver"] =
        [
            "ShotMatte",
            "Look",
            "Canvas",
            "Layout",
            "Scenery",
            "Layer",
            "NamePattern",
            "MatteExport",
            "MatteRows",
            "Lighting",
            "Floor",
            "LineUp",
            "LiveLook",
            "FlagMap",
            "PixelShapes",
        ],
        ["View"] = ["MatteRow", "ObjectPixel"],
        ["Report"] = ["Figure", "Optics", "Geometry", "Region"],
        ["Aim"] =
        [
            "Aim",
            "ILiveView",
            "IViewfinder",
            "Advice",
            "Glimpsing",
            "FrameReader",
            "Sight",
            "Sighting",
            "TagReading",
            "View",
            "Warp",
        ],
        ["Shoot"] = ["Shoot", "AllScreens", "ShotWriter", "CameraTrial", "Trial", "FoundFlaw"],
        ["Stream"] = ["StreamCamera", "IVideoFeed", "ILiveView", "IViewfinder", "VideoFrames"],
        ["Render"] = ["Grid"],
    };

    [Theory]
    [InlineData("Cli", "Solve", "Clips", "Import", "Decode", "Store", "Deliver", "Report")]
    [InlineData("Web", "Solve", "Import", "Store", "Deliver", "View", "Report", "Aim")]
    [InlineData("Devices", "Store", "Aim", "Shoot", "Stream")]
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
