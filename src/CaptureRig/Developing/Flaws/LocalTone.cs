using System.Numerics.Tensors;
using CaptureRig.Imaging;

namespace CaptureRig.Developing.Flaws;

/// <summary>
/// Local tone mapping, undone. No maker's method is assumed: whether a phone lifts shadows or fuses exposures, what it
/// does to a place depends smoothly on how bright it is around, near and far. So the undoing is a weighted sum of
/// <see cref="ToneTerms"/>, of which some multiply the light and the others shift its codes.
/// </summary>
/// <param name="Weights">One for each term.</param>
internal sealed record LocalTone(float[] Weights)
{
    /// <summary>On the camera's scale. Under this light its codes rise in a straight line, and not as a root.</summary>
    private const float Toe = 0.003f;

    /// <summary>
    /// How much of a change in the surroundings a middle grey makes up for: 0 is none, and 1 would make all
    /// surroundings equally bright.
    /// </summary>
    public float Strength
    {
        get
        {
            const float Dim = 0.1f,
                Grey = 0.25f,
                Bright = 0.6f,
                Flare = 0.04f;
            float Restored(float surroundings) => Undo(Grey, At(ToneTerms.OfEven(surroundings)));
            return MathF.Log(Restored(Bright) / Restored(Dim)) / MathF.Log((Bright + Flare) / (Dim + Flare));
        }
    }

    /// <summary>How fast light grows as its code is shifted.</summary>
    public static float PerShift(float light) => 2 * MathF.Sqrt(Math.Max(0, light) + Toe);

    public static float Undo(float light, ToneChange change) => (light + change.Shift * PerShift(light)) * change.Gain;

    public static Vector3 Undo(Vector3 light, ToneChange change) =>
        (light + 2 * change.Shift * Vector3.SquareRoot(light.Positive() + new Vector3(Toe))) * change.Gain;

    public ToneChange At(ReadOnlySpan<float> terms) =>
        new(
            MathF.Exp(TensorPrimitives.Dot(terms[..ToneTerms.Gains], Weights.AsSpan(..ToneTerms.Gains))),
            TensorPrimitives.Dot(terms[ToneTerms.Gains..], Weights.AsSpan(ToneTerms.Gains..))
        );

    /// <summary>Each cell's gain and shift.</summary>
    public Image Changes(ToneTerms terms)
    {
        Image gains = terms.Planes[0].Like();
        Image shifts = gains.Like();
        foreach (var (term, plane) in terms.Planes.Index())
        {
            float[] sum = term < ToneTerms.Gains ? gains.Samples : shifts.Samples;
            TensorPrimitives.MultiplyAdd(plane.Samples, Weights[term], sum, sum);
        }
        TensorPrimitives.Exp<float>(gains.Samples, gains.Samples);
        Image changes = gains.Like(2);
        for (int cell = 0; cell < changes.Area; cell++)
            changes.Xy[cell] = new(gains.Samples[cell], shifts.Samples[cell]);
        return changes;
    }
}

/// <summary>What undoes local tone mapping at one place.</summary>
/// <param name="Gain">Multiplies the light.</param>
/// <param name="Shift">Is first added to its root, which is much like a code.</param>
internal readonly record struct ToneChange(float Gain, float Shift)
{
    public static ToneChange None => new(1, 0);

    public static ToneChange Lerp(ToneChange from, ToneChange to, float share) =>
        new(float.Lerp(from.Gain, to.Gain, share), float.Lerp(from.Shift, to.Shift, share));
}
