using CaptureRig.Compositing;
using CaptureRig.Delivery;

namespace CaptureRig.Jobs;

/// <summary>What to put over a background.</summary>
public sealed record CompositeRequest : PictureRequest
{
    /// <summary>Mattes, shots or cutouts, the nearest first. A folder or a video of them is a clip.</summary>
    public required IReadOnlyList<string> Layers { get; init; }

    /// <summary>The background, the light and the crop.</summary>
    public required Look Look { get; init; }

    /// <summary>One for each layer; or none, to place them as the look does.</summary>
    public IReadOnlyList<Placement> Placements { get; init; } = [];

    /// <summary>How cutouts are combined with what is behind them.</summary>
    public PorterDuffOperator Operator { get; init; } = PorterDuffOperator.Over;

    /// <summary>For a side screen's name, the picture or the colour that it shows.</summary>
    public IReadOnlyDictionary<string, string> Sides { get; init; } = new Dictionary<string, string>();

    /// <summary>The first layer's surface normals, to light it anew.</summary>
    public string? Normals { get; init; }

    /// <summary>For that: each points right, up and towards the camera, and is as long as it is strong.</summary>
    public IReadOnlyList<Vector3> Lamps { get; init; } = [];

    /// <summary>For that: the light from all around.</summary>
    public float? Ambient { get; init; }

    /// <summary>For the nearest clip, in place of its own rate.</summary>
    public double? FramesPerSecond { get; init; }

    /// <summary>Whether the result may say where a photograph was taken.</summary>
    public bool KeepLocation { get; init; }

    /// <summary>The look's line-up, if it has been measured already.</summary>
    internal LineUp? Frame { get; init; }
}

/// <summary>A matte to write as files for other programs.</summary>
public sealed record ExportRequest : JobRequest
{
    /// <summary>Its file, or a solved shot.</summary>
    public required string Matte { get; init; }

    /// <summary>A folder for the files.</summary>
    public required string Output { get; init; }

    /// <summary>The picture that the layered file and the viewer show.</summary>
    public Look Look { get; init; } = new();

    /// <summary>What this leaves out is as the look has it.</summary>
    public Placement Placement { get; init; }

    /// <summary>The linear colour on which the cutout gives the composite exactly.</summary>
    public Vector3 CutoutOn { get; init; } = Vector3.One;

    /// <summary>The look's line-up, if it has been measured already.</summary>
    internal LineUp? Frame { get; init; }
}

/// <summary>A turntable's shots, to make into one page.</summary>
public sealed record SpinRequest : JobRequest
{
    /// <summary>A spin, by the name that it was shot under; or solved shots or mattes, in order.</summary>
    public required IReadOnlyList<string> Views { get; init; }

    /// <summary>The page's file.</summary>
    public required string Output { get; init; }

    /// <summary>The background, the light and the crop.</summary>
    public Look Look { get; init; } = new();

    /// <summary>Whether dragging turns the object the other way.</summary>
    public bool Reverse { get; init; }
}
