namespace CaptureRig.Keying.Natural;

/// <summary>
/// Solves a symmetric positive system, preconditioned by its diagonal. The loops are plain because compiling a
/// library's generic ones takes longer than running them.
/// </summary>
/// <param name="multiply">The matrix times a vector. Its result may be overwritten.</param>
/// <param name="diagonal">The matrix's.</param>
/// <param name="count">How many unknowns there are. The vectors may be longer, and the rest stays zero.</param>
internal sealed class ConjugateGradients(Func<float[], float[]> multiply, float[] diagonal, int count)
{
    /// <summary>Less is left only when the guess was exact.</summary>
    private const float LeastEnergy = 1e-12f;

    /// <summary>Improves a guess in place, until a step changes the mean unknown by less than the tolerance.</summary>
    public void Improve(float[] guess, float[] right, int mostSteps, float tolerance)
    {
        float[] residual = [.. right];
        float[] direction = new float[guess.Length];
        AddScaled(residual, multiply(guess), -1);
        float energy = Precondition(residual, direction);
        for (int step = 0; step < mostSteps && energy > LeastEnergy; step++)
        {
            float[] product = multiply(direction);
            float length = (float)(energy / Dot(direction, product));
            if (!(length > 0))
                return;
            AddScaled(guess, direction, length);
            if (length * Size(direction) < tolerance * count)
                return;
            AddScaled(residual, product, -length);
            float[] steepest = product;
            float left = Precondition(residual, steepest);
            Turn(direction, steepest, kept: left / energy);
            energy = left;
        }
    }

    public static void AddScaled(float[] sum, float[] values, float factor)
    {
        for (int i = 0; i < sum.Length; i++)
            sum[i] += factor * values[i];
    }

    /// <returns>The residual's energy.</returns>
    private float Precondition(float[] residual, float[] scaled)
    {
        double energy = 0;
        for (int i = 0; i < count; i++)
        {
            scaled[i] = residual[i] / diagonal[i];
            energy += residual[i] * scaled[i];
        }
        return (float)energy;
    }

    private void Turn(float[] direction, float[] steepest, float kept)
    {
        for (int i = 0; i < count; i++)
            direction[i] = steepest[i] + kept * direction[i];
    }

    private double Dot(float[] one, float[] other)
    {
        double sum = 0;
        for (int i = 0; i < count; i++)
            sum += one[i] * other[i];
        return sum;
    }

    private double Size(float[] vector)
    {
        double sum = 0;
        for (int i = 0; i < count; i++)
            sum += Math.Abs(vector[i]);
        return sum;
    }
}
