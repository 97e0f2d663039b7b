namespace CaptureRig.Solving.Finding;

/// <summary>All that a pixel's frames say of whether the backdrop reaches it, in units of white. It serves both grids.</summary>
/// <param name="Through">What a white backdrop adds to its brightness, by the solid frames.</param>
/// <param name="Own">Its own brightness.</param>
/// <param name="Sigma">The noise of one frame.</param>
/// <param name="Swing">The sum of the squares by which its coded frames differ from their mean.</param>
/// <param name="Freedom">How many such frames there are, less one; 0 if none were read.</param>
internal readonly record struct PixelTest(float Through, float Own, float Sigma, float Swing = 0, int Freedom = 0)
{
    /// <summary>Standard deviations that are proof alone; and that are enough if the coded frames give proof too.</summary>
    private const float Proof = 4,
        Hint = 2;

    /// <summary>A camera's codes are coarser than this, however low its noise.</summary>
    private const float LeastTransmittance = 0.003f;

    /// <summary>Whether all its frames could be one and the same light.</summary>
    /// <param name="toneDoubt">See <see cref="Scene.ToneDoubt"/>.</param>
    public bool IsOpaque(float toneDoubt)
    {
        float through = Through - toneDoubt * Math.Max(0, Own);
        if (through < Math.Max(LeastTransmittance, Hint * Sigma))
            return true;
        // The swing of noise alone is χ² distributed.
        bool swings = Freedom > 0 && Swing / (Sigma * Sigma) > Freedom + Proof * MathF.Sqrt(2 * Freedom);
        return through < Proof * Sigma && !swings;
    }
}
