using CaptureRig.Imaging;

namespace CaptureRig.Keying;

/// <summary>How to pull a matte. Whatever is left out is found from the photograph.</summary>
public sealed record PullOptions
{
    /// <summary>
    /// By default <see cref="KeyMethod.Affinity"/>, or <see cref="KeyMethod.Bayesian"/> with a plate.
    /// </summary>
    public KeyMethod? Method { get; init; }

    /// <summary>What is surely foreground and background.</summary>
    public Trimap? Trimap { get; init; }

    /// <summary>A photograph of the background alone.</summary>
    public Image? Plate { get; init; }

    /// <summary>The screen's colour in linear light, exactly or roughly.</summary>
    public Vector3? Screen { get; init; }

    /// <summary>For <see cref="KeyMethod.Smoke"/>: its colour in linear light, where it is opaque.</summary>
    public Vector3? Medium { get; init; }

    /// <summary>For <see cref="KeyMethod.Vlahos"/>; its A2 also sets the upper bound and the spill's limit.</summary>
    public VlahosControls Vlahos { get; init; } = new();

    /// <summary>For <see cref="KeyMethod.Linear"/>.</summary>
    public Subject Subject { get; init; }

    /// <summary>
    /// For <see cref="KeyMethod.Linear"/>, in place of <see cref="Subject"/>: any t with t · (R, G, B, α) = 0 for the
    /// subject.
    /// </summary>
    public Vector4? Condition { get; init; }

    /// <summary>
    /// From 0 to 1: how much of the screen's spill to take off the subject. By default 1 for Vlahos, and otherwise 0.
    /// </summary>
    public float? Spill { get; init; }

    /// <summary>Is told what may be wrong with the cutout.</summary>
    public Action<Warning>? Warn { get; init; }
}
