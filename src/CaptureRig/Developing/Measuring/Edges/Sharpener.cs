using CaptureRig.Developing.Flaws;

namespace CaptureRig.Developing.Measuring.Edges;

/// <summary>One of the two ways in which cameras and converters sharpen.</summary>
/// <param name="Radius">Of its Gaussian, in photograph pixels.</param>
internal abstract record Sharpener(double Radius)
{
    /// <summary>What undoes it.</summary>
    public abstract Sharpening Found { get; }

    /// <summary>What it convolves an edge with, at positions so many pixels apart.</summary>
    public double[] Kernel(double step, int mostReach)
    {
        int reach = (int)Math.Min(mostReach, Math.Ceiling(Reach / step));
        int count = 2 * reach + 1;
        double[] gains = new double[reach + 1];
        for (int wave = 0; wave <= reach; wave++)
        {
            double radians = Math.Tau * wave / (count * step) * Radius;
            gains[wave] = (wave == 0 ? 1 : 2) * Gain(Math.Exp(-radians * radians / 2)) / count;
        }
        double TapAt(int tap) => gains.Select((gain, wave) => gain * Math.Cos(Math.Tau * wave * tap / count)).Sum();
        return [.. Enumerable.Range(-reach, count).Select(TapAt)];
    }

    /// <summary>Photograph pixels beyond which it changes nothing.</summary>
    protected abstract double Reach { get; }

    /// <summary>What it multiplies a wave by, of which its Gaussian would keep this share.</summary>
    protected abstract double Gain(double kept);
}

internal sealed record UnsharpMask(double Amount, double Radius) : Sharpener(Radius)
{
    public override Sharpening Found => new((float)Amount, (float)Radius);

    protected override double Reach => 4 * Radius;

    protected override double Gain(double kept) => 1 + Amount * (1 - kept);
}

/// <summary>Takes a Gaussian blur off in rounds, each of which restores finer waves (Landweber; Richardson and Lucy).</summary>
internal sealed record Deconvolution(double Rounds, double Radius) : Sharpener(Radius)
{
    public override Sharpening Found => new(Amount: 1, (float)Radius, IsDeconvolution: true);

    protected override double Reach => 10 * Radius;

    protected override double Gain(double kept)
    {
        const double Tiny = 1e-6;
        double untouched = Math.Pow(1 - kept * kept, Rounds);
        return untouched + (1 - untouched) / Math.Max(Tiny, kept);
    }
}
