using System.Runtime.CompilerServices;
using CaptureRig.Mattes;
using CaptureRig.Numerics;

namespace CaptureRig.Solving.Enlarging;

/// <summary>A coarse pixel's lobe, continued over the fine pixels around it. Lengths are in fine pixels.</summary>
internal sealed class Sheet
{
    public int Path { get; init; }

    /// <summary>Its share of each channel's transmittance.</summary>
    public Vector3 Share { get; init; }

    /// <summary>At the coarse pixel's centre.</summary>
    public Vector2 Source { get; init; }

    /// <summary>How the source moves for a step to the right.</summary>
    public Vector2 PerX { get; init; }

    public Vector2 PerY { get; init; }

    public Symmetric2 Covariance { get; init; }

    public Footprint Footprint { get; init; }

    /// <summary>Each witness's amplitude through this lobe, as a share of all that comes through.</summary>
    public Vector4 Strength { get; init; }

    public Vector4 Phase { get; init; }

    public Vector4 PhasePerX { get; init; }

    public Vector4 PhasePerY { get; init; }

    public Vector2 SourceAt(Vector2 offset) => Source + PerX * offset.X + PerY * offset.Y;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Phasors Predict(Vector2 offset) =>
        Phasors.Polar(Strength, Phase + PhasePerX * offset.X + PhasePerY * offset.Y);
}

/// <summary>What a coarse pixel says of the fine pixels in and around it.</summary>
internal sealed class Patch
{
    /// <summary>In fine pixels.</summary>
    public Vector2 Centre { get; init; }

    /// <summary>Its lobes, but for the straight view past a silhouette. An opaque pixel has none.</summary>
    public Sheet[] Sheets { get; init; } = [];

    /// <summary>The backdrop, seen straight.</summary>
    public Sheet Straight { get; init; } = null!;

    /// <summary>Whether it is so near a silhouette that a fine pixel may see partly past the object.</summary>
    public bool IsNearClear { get; init; }

    /// <summary>Whether a fine pixel may miss the object altogether.</summary>
    public bool MayBeClear { get; init; }

    /// <summary>What the witnesses would show at a fine pixel, through a transmittance of 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Phasors Predict(Vector2 at)
    {
        Phasors sum = default;
        foreach (Sheet sheet in Sheets)
            sum += sheet.Predict(at - Centre);
        return sum;
    }
}
