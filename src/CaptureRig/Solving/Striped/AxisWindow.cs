namespace CaptureRig.Solving.Striped;

/// <summary>
/// The display's pixels that a Gaussian covers along an axis, each with its share. Enumerate it once.
/// </summary>
internal struct AxisWindow
{
    /// <summary>Standard deviations to each side.</summary>
    private const float Reach = 4;

    /// <summary>A logistic curve this steep stands in for the Gaussian's integral.</summary>
    private const float Steepness = 1.7f;

    private readonly float position,
        sigma,
        total;
    private readonly int last;
    private float below;

    public AxisWindow(float position, float sigma, int length)
    {
        this.position = position;
        this.sigma = sigma;
        int first = Math.Clamp((int)(position - Reach * sigma), 0, length - 1);
        last = Math.Clamp((int)(position + Reach * sigma) + 1, 0, length - 1);
        below = Below(first - 0.5f);
        total = Below(last + 0.5f) - below;
        Current = (first - 1, 0);
    }

    public (int Pixel, float Share) Current { get; private set; }

    public readonly AxisWindow GetEnumerator() => this;

    public bool MoveNext()
    {
        int pixel = Current.Pixel + 1;
        float above = Below(pixel + 0.5f);
        Current = (pixel, (above - below) / total);
        below = above;
        return pixel <= last;
    }

    private readonly float Below(float edge) => 1 / (1 + MathF.Exp(-Steepness * (edge - position) / sigma));
}
