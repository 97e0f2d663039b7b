namespace CaptureRig.Registration;

/// <summary>How the pixels of an upright photograph of the empty stage and the backdrop's correspond.</summary>
/// <param name="ToBackdrop">The backdrop point that a place in the photograph shows.</param>
/// <param name="FromBackdrop">Its inverse.</param>
/// <param name="Middle">Where the backdrop's centre appears.</param>
internal sealed record Perspective(
    Func<Vector2, Vector2> ToBackdrop,
    Func<Vector2, Vector2> FromBackdrop,
    Vector2 Middle
);

/// <summary>A grid's place on the upright photograph. Each of its pixels is a square of the photograph's.</summary>
internal sealed class CameraWindow
{
    private readonly Perspective perspective;
    private readonly Vector2 firstCentre;

    /// <param name="perspective">The photograph's.</param>
    /// <param name="corner">The first of the photograph's pixels that it covers.</param>
    /// <param name="step">The side of the squares.</param>
    public CameraWindow(Perspective perspective, Vector2 corner, int step)
    {
        const float Apart = 16;
        this.perspective = perspective;
        Corner = corner;
        Step = step;
        firstCentre = corner + new Vector2((step - 1) / 2f);
        Vector2 middle = perspective.ToBackdrop(perspective.Middle);
        Vector2 Along(Vector2 axis) =>
            (perspective.ToBackdrop(perspective.Middle + Apart * axis) - middle) * step / Apart;
        Across = Along(Vector2.UnitX);
        Down = Along(Vector2.UnitY);
        float area = Vector2.Cross(Across, Down);
        PerBackdropX = new Vector2(Down.Y, -Across.Y) / area;
        PerBackdropY = new Vector2(-Down.X, Across.X) / area;
        Scale = 1 / MathF.Sqrt(Math.Abs(area));
    }

    public Vector2 Corner { get; }

    public int Step { get; }

    /// <summary>How far a pixel's width goes on the backdrop. This and what follows hold in its middle.</summary>
    public Vector2 Across { get; }

    public Vector2 Down { get; }

    /// <summary>How far a backdrop pixel's width goes on the grid.</summary>
    public Vector2 PerBackdropX { get; }

    public Vector2 PerBackdropY { get; }

    public float Scale { get; }

    public Vector2 ToBackdrop(Vector2 at) => perspective.ToBackdrop(firstCentre + at * Step);

    public Vector2 FromBackdrop(Vector2 at) => (perspective.FromBackdrop(at) - firstCentre) / Step;

    public CameraWindow Moved(Vector2 pixels) => new(perspective, Corner + pixels * Step, Step);
}
