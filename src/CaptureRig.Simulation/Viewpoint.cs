using CaptureRig.Imaging;
using CaptureRig.Rigs;

namespace CaptureRig.Simulation;

/// <summary>
/// Where the camera stands: a little above and beside the monitor's axis, slightly rolled, with the whole margin in
/// view.
/// </summary>
internal sealed class Viewpoint
{
    private readonly Vector3 forward,
        right,
        up;
    private readonly Vector2 centre,
        origin;
    private readonly float focal,
        unit,
        bend,
        curvature;

    public Viewpoint(Stage stage, Flaws flaws)
    {
        Box seen = stage.Used;
        Vector2 reach = Vector2.Abs(seen.Centre - stage.Backdrop.Centre) + new Vector2(seen.Width, seen.Height) / 2;
        Width = (int)(reach.X * 1.08f * flaws.Resolution) * 2;
        Height = (int)((reach.Y * 1.08f + reach.X * 0.03f) * flaws.Resolution) * 2;
        unit = Math.Min(stage.Backdrop.Width / 0.72f, stage.Backdrop.Height / 0.44f);
        origin = stage.Backdrop.Centre;
        centre = new Vector2(Width - 1, Height - 1) / 2;
        curvature = flaws.Curvature;
        Eye = new Vector3(-0.15f, 0.13f, -2.6f) * Math.Max(1, reach.Length() / unit / 0.55f);
        forward = Vector3.Normalize(-Eye);
        right = Vector3.Normalize(Vector3.Cross(new(-0.02f, 1, 0), forward));
        up = Vector3.Cross(forward, right);
        focal = flaws.Resolution * unit * Eye.Length();
        bend = flaws.Distortion / centre.LengthSquared();
    }

    public Vector3 Eye { get; }

    public int Width { get; }

    public int Height { get; }

    /// <summary><see cref="RadiusSquared"/> for each pixel.</summary>
    public Image RadiiSquared => field ??= Image.FromValues(Width, Height, (x, y) => RadiusSquared(new(x, y)));

    /// <summary>The squared distance from the sensor's centre, which is 1 in the corners.</summary>
    public float RadiusSquared(Vector2 sensor) => Vector2.DistanceSquared(sensor, centre) / centre.LengthSquared();

    public Vector3 Ray(Vector2 sensor)
    {
        Vector2 at = (sensor - centre) * (1 + bend * Vector2.DistanceSquared(sensor, centre));
        return Vector3.Normalize(forward * focal + right * at.X - up * at.Y);
    }

    /// <summary>Where a ray meets the screen, in display pixels; null if it heads away.</summary>
    public Vector2? OnDisplay(Vector3 from, Vector3 direction)
    {
        if (direction.Z < 0.05f)
            return null;
        Vector3 at = from - direction * (from.Z / direction.Z);
        for (int i = 0; i < 3 && curvature != 0; i++)
            at = from + direction * ((Depth(Math.Clamp(at.X, -1, 1)) - from.Z) / direction.Z);
        return origin + new Vector2(at.X, -at.Y) * unit;
    }

    /// <summary>Where a point of the display is.</summary>
    public Vector3 OnStage(Vector2 display)
    {
        Vector2 plane = (display - origin) / unit;
        return new(plane.X, -plane.Y, Depth(plane.X));
    }

    /// <summary>The truth of the registration: where the sensor sees a point of the display.</summary>
    public Vector2 ToSensor(Vector2 display)
    {
        Vector3 toward = OnStage(display) - Eye;
        Vector2 straight =
            new Vector2(Vector3.Dot(toward, right), -Vector3.Dot(toward, up)) * focal / Vector3.Dot(toward, forward);
        Vector2 at = straight;
        for (int i = 0; i < 8; i++)
            at = straight / (1 + bend * at.LengthSquared());
        return centre + at;
    }

    private float Depth(float x) => -curvature * x * x / 2;
}
