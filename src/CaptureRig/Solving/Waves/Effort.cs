using CaptureRig.Registration;

namespace CaptureRig.Solving.Waves;

/// <summary>How hard the lobes are searched for.</summary>
/// <param name="BandRows">Rows fitted together, each pixel starting from its neighbours.</param>
/// <param name="AnchorsAcross">About so many pixels along a side are searched in full; the others only if they must be.</param>
/// <param name="LeastGain">A step that removes a smaller share of the error is the last.</param>
/// <param name="Steps">The most Levenberg-Marquardt steps. From a neighbour's answer, two or three are the rule.</param>
internal sealed record Effort(int BandRows, int AnchorsAcross, float LeastGain, int Steps)
{
    /// <summary>An object's features grow with the matte.</summary>
    public static readonly Effort Usual = new(BandRows: 16, AnchorsAcross: 250, LeastGain: 0.03f, Steps: 10);

    /// <summary>Several times slower, and half a decibel better where glass is seen edge-on.</summary>
    private static readonly Effort Thorough = new(
        BandRows: 64,
        AnchorsAcross: int.MaxValue,
        LeastGain: 0.005f,
        Steps: 25
    );

    /// <summary>A camera's grid has its own pixels only if they are few. Each then deserves a full search.</summary>
    public static Effort For(Grid grid) => grid.Window?.Step == 1 ? Thorough : Usual;
}
