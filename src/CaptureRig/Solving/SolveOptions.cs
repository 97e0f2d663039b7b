using CaptureRig.Calibration;

namespace CaptureRig.Solving;

/// <summary>Whose pixels a matte has.</summary>
public enum MatteView
{
    /// <summary>The backdrop's, seen square on.</summary>
    Backdrop,

    /// <summary>The upright photograph's, lens distortion included. All outside the backdrop is clear.</summary>
    Camera,
}

/// <summary>What becomes of the table or the plinth that the object stands on.</summary>
public enum TableChoice
{
    /// <summary>It is taken out. The object's shadow and reflection on it become the stand's layer.</summary>
    Remove,

    /// <summary>It stays, as part of the object.</summary>
    Keep,
}

/// <summary>How to solve a shot.</summary>
public sealed record SolveOptions
{
    internal const double SmallestScale = 0.1,
        LargestScale = 16;

    /// <summary>The rig's calibration. Without one, the shot's own margin and clear pixels stand in.</summary>
    public RigCalibration? Calibration { get; init; }

    /// <summary>
    /// Matte pixels per backdrop pixel. More than 1 keeps the detail of a camera that is finer than the monitor.
    /// </summary>
    public double Scale { get; init; } = 1;

    /// <summary>The matte's grid. The camera's takes no <see cref="Scale"/>.</summary>
    public MatteView View { get; init; }

    /// <summary>
    /// The path of one more photograph from the same place, lit in any way with the monitor dark. The object's own
    /// colour and highlights are taken from it.
    /// </summary>
    public string? Beauty { get; init; }

    /// <summary>For the sequence <c>texture</c>: the path of a photograph of its frame without the object.</summary>
    public string? Plate { get; init; }

    /// <summary>
    /// A place on the object that is white or grey, in the matte's pixels. The object's own light is balanced so that
    /// it comes out neutral there.
    /// </summary>
    public Vector2? White { get; init; }

    /// <summary>
    /// The path of a painted mask of what to remove: white on black, or any paint on a transparent layer.
    /// </summary>
    public string? Garbage { get; init; }

    /// <summary>Whether a table that is found is removed.</summary>
    public TableChoice Table { get; init; }

    /// <summary>
    /// The path of rough strokes that correct the outline on the table: white on the object and black on the table,
    /// over a transparent or a middle grey ground.
    /// </summary>
    public string? Strokes { get; init; }

    internal Painted Pixels => new(View, Scale);

    /// <summary>The pixels that each was given in, if a shot remembers it from a solve on another grid.</summary>
    internal Painted? GarbageOn { get; init; }

    internal Painted? StrokesOn { get; init; }

    internal Painted? WhiteOn { get; init; }
}
