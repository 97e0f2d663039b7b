namespace CaptureRig.Keying;

/// <summary>The ways to pull a matte from one photograph.</summary>
public enum KeyMethod
{
    /// <summary>Sampling, then a sparse solve with local and non-local affinities. The most accurate.</summary>
    Affinity,

    /// <summary>Chuang's Bayesian matting, for a natural background, a screen or a clean plate.</summary>
    Bayesian,

    /// <summary>Vlahos's colour difference.</summary>
    Vlahos,

    /// <summary>Smith and Blinn's Theorem 1, for a subject of a known kind of colour.</summary>
    Linear,

    /// <summary>Mishima's nested polyhedra.</summary>
    Mishima,

    /// <summary>The difference from a clean plate.</summary>
    Difference,

    /// <summary>The least alpha that the photograph allows.</summary>
    LowerBound,

    /// <summary>The most alpha that Vlahos's assumption allows.</summary>
    UpperBound,

    /// <summary>Colours carried inwards from the trimap's edges, after Corel's Knockout.</summary>
    Knockout,

    /// <summary>Ruzon and Tomasi's blends of axis-aligned Gaussians.</summary>
    RuzonTomasi,

    /// <summary>Hillman's line segments of colour.</summary>
    Hillman,

    /// <summary>A medium of one colour before a clean plate.</summary>
    Smoke,

    /// <summary>Bayesian matting, with a cost for an alpha that differs from its like-coloured neighbours'.</summary>
    SmoothBayesian,
}
