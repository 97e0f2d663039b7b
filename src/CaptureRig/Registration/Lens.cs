namespace CaptureRig.Registration;

/// <summary>
/// Radial distortion about the photograph's centre: straight = bent · (1 + K r²), with r = 1 in the corners.
/// </summary>
internal readonly record struct Lens(int Width, int Height, float K)
{
    public Vector2 Centre => new Vector2(Width - 1, Height - 1) / 2;

    private float Bend => 4 * K / ((float)Width * Width + (float)Height * Height);

    public Vector2 Straighten(Vector2 photo) => photo + (photo - Centre) * (Bend * (photo - Centre).LengthSquared());

    public Vector2 Distort(Vector2 straight)
    {
        // Newton's method on the ratio of the two radii.
        float c = Bend * (straight - Centre).LengthSquared();
        float ratio = 1;
        for (int i = 0; i < 4; i++)
            ratio -= (ratio + c * ratio * ratio * ratio - 1) / MathF.Max(0.2f, 1 + 3 * c * ratio * ratio);
        return Centre + (straight - Centre) * ratio;
    }
}
