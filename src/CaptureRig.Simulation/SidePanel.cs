using CaptureRig.Rigs;

namespace CaptureRig.Simulation;

/// <summary>A side screen on the stage: square to the backdrop, just outside the picture, and reaching towards the camera.</summary>
/// <param name="Screen">Its pixels.</param>
/// <param name="Centre">Its middle.</param>
/// <param name="Right">Along its rows, as the object sees it.</param>
/// <param name="Down">Along its columns.</param>
internal sealed record SidePanel(SideScreen Screen, Vector3 Centre, Vector3 Right, Vector3 Down)
{
    /// <summary>In the stage's units: its longer side, and its distance from the middle of the backdrop.</summary>
    private const float Size = 1.1f,
        Distance = 0.55f;

    public static SidePanel Of(SideScreen screen)
    {
        float Half(int pixels) => Size / 2 * pixels / Math.Max(screen.Width, screen.Height);
        return screen.Place switch
        {
            SidePlace.Left => new(screen, new(-Distance, 0, -Half(screen.Width)), Vector3.UnitZ, -Vector3.UnitY),
            SidePlace.Right => new(screen, new(Distance, 0, -Half(screen.Width)), -Vector3.UnitZ, -Vector3.UnitY),
            SidePlace.Above => new(screen, new(0, Distance, -Half(screen.Height)), Vector3.UnitX, Vector3.UnitZ),
            _ => new(screen, new(0, -Distance, -Half(screen.Height)), Vector3.UnitX, -Vector3.UnitZ),
        };
    }

    /// <summary>Where a ray meets it, in its pixels; null if it does not.</summary>
    public Vector2? Hit(Vector3 origin, Vector3 direction)
    {
        Vector3 normal = Vector3.Cross(Right, Down);
        float distance = Vector3.Dot(Centre - origin, normal) / Vector3.Dot(direction, normal);
        Vector3 at = origin + distance * direction - Centre;
        var pixels = new Vector2(Screen.Width, Screen.Height);
        Vector2 place =
            new Vector2(Vector3.Dot(at, Right), Vector3.Dot(at, Down)) * Math.Max(pixels.X, pixels.Y) / Size;
        return distance > 0 && Vector2.LessThanAll(Vector2.Abs(place), pixels / 2)
            ? place + (pixels - Vector2.One) / 2
            : null;
    }
}
