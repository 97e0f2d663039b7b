using System.Numerics.Tensors;
using CaptureRig.Developing.Measuring.Colours;
using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Rigs;

namespace CaptureRig.Developing.Measuring;

/// <summary>What the monitor gives at a spot, in units of its white.</summary>
/// <param name="Light">The window's mean.</param>
/// <param name="PerBlur">How that changes for each square pixel of blur.</param>
/// <param name="Slope">How fast it changes as the window moves, per display pixel.</param>
/// <param name="IsGrey">Whether all of it is colourless.</param>
internal readonly record struct Expected(Vector3 Light, float PerBlur, float Slope, bool IsGrey)
{
    /// <summary>Display pixels: what the markers leave unknown of a spot's place.</summary>
    private const float Misplacement = 0.15f;

    /// <summary>The share of the blur's effect that one term cannot follow.</summary>
    private const float BlurError = 0.15f;

    /// <summary>
    /// Shares of the light: noise, moiré and JPEG's rounding, on the backdrop and in a patch's wider window.
    /// </summary>
    private const float OnBackdrop = 0.008f,
        InPatch = 0.005f;

    /// <summary>Of white: about half a code in the shadows.</summary>
    private const float Least = 0.0004f;

    /// <summary>Colour is rounded more coarsely than brightness, and passes through the crosstalk too.</summary>
    private const float ColourPenalty = 3;

    /// <summary>A further share of the light by which a reading is in doubt.</summary>
    public float Doubt { get; init; }

    /// <summary>How far a reading may be from this without anything being wrong, in units of white.</summary>
    public float Tolerance(Spot spot, float black, float blur)
    {
        float share = (spot.Patch is null ? OnBackdrop : InPatch) * (IsGrey ? 1 : ColourPenalty) + Doubt;
        return new Vector4(
            share * (Light.Mean() + Math.Abs(black)),
            Misplacement * Slope,
            BlurError * Math.Max(1, blur) * PerBlur,
            Least
        ).Length();
    }
}

/// <summary>Says what one frame of a sequence shows at spots. One per thread.</summary>
internal sealed class ShownFrame(Pattern pattern, Stage stage, Photometry photometry)
{
    private readonly List<(Rgb8 Colour, float Weight)> samples = [];
    private readonly Dictionary<float, Windows> windowsByReach = [];

    public Expected At(Spot spot)
    {
        samples.Clear();
        float dimming = spot.Patch is not null && pattern is Dark ? Dark.Dimming : 1;
        switch (spot.Patch ?? pattern)
        {
            case Halftone halftone when spot.Patch is not null:
                samples.Add((Rgb8.White.Dimmed(dimming), halftone.Density));
                break;
            case Solid solid:
                samples.Add((solid.Colour.Dimmed(dimming), 1));
                break;
            case Chart chart when !spot.IsOnHalftone(chart, stage.Backdrop):
                samples.Add(
                    (chart.At((int)spot.Display.X - stage.Backdrop.X, (int)spot.Display.Y - stage.Backdrop.Y), 1)
                );
                break;
            case not Dark:
                return OnBackdrop(spot);
        }
        return new(MeanLight(), 0, 0, IsGrey());
    }

    /// <summary>
    /// For the spot that was asked for last, which must be grey: the mean of each of a family's terms.
    /// </summary>
    public float[] Moments(CurveFamily family) =>
        family.Moments([.. samples.Select(sample => (new Vector3(sample.Colour.G / 255f), sample.Weight))], channel: 0);

    private Vector3 MeanLight()
    {
        Vector3 sum = default;
        foreach (var (colour, weight) in samples)
            sum += weight * photometry.Emitted(colour);
        return sum;
    }

    private bool IsGrey() => samples.TrueForAll(sample => sample.Colour.IsGrey);

    private Expected OnBackdrop(Spot spot)
    {
        if (!windowsByReach.TryGetValue(spot.Reach, out Windows? windows))
            windows = windowsByReach[spot.Reach] = Windows.For(spot.Reach);
        int half = windows.Own.Length / 2;
        int left = (int)spot.Display.X - stage.Backdrop.X - half;
        int top = (int)spot.Display.Y - stage.Backdrop.Y - half;
        float blurred = 0;
        Vector2 moment = default;
        for (int row = 0; row < windows.Own.Length; row++)
        {
            for (int column = 0; column < windows.Own.Length; column++)
            {
                Rgb8 colour = pattern.At(left + column, top + row);
                float weight = windows.Own[column] * windows.Own[row];
                float light = photometry.Emitted(colour).Mean();
                samples.Add((colour, weight));
                blurred += light * windows.Wider[column] * windows.Wider[row];
                moment += light * weight * new Vector2(column - half, row - half);
            }
        }
        Vector3 mean = MeanLight();
        float sigma = Spot.SigmaShare * spot.Reach;
        return new(mean, blurred - mean.Mean(), moment.Length() / (sigma * sigma), IsGrey());
    }

    /// <summary>A spot's window along one axis, and one whose variance is greater by a square pixel.</summary>
    private sealed record Windows(float[] Own, float[] Wider)
    {
        public static Windows For(float reach)
        {
            float wider = MathF.Sqrt(reach * reach + 1 / (Spot.SigmaShare * Spot.SigmaShare));
            int half = (int)wider;
            float[] Weights(float radius)
            {
                float[] weights =
                [
                    .. Enumerable.Range(-half, 2 * half + 1).Select(offset => Spot.Window(offset / radius)),
                ];
                TensorPrimitives.Divide(weights, weights.Sum(), weights);
                return weights;
            }

            return new(Weights(reach), Weights(wider));
        }
    }
}
