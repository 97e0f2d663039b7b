using CaptureRig.Developing.Measuring.Edges;
using CaptureRig.Importing;
using CaptureRig.Solving;
using OpenCvSharp;

namespace CaptureRig.Tests.Developing;

public class SharpeningTests : Bench
{
    [Fact]
    [Trait(Speed, Slow)]
    public void A_converters_deconvolution_is_named_and_undone()
    {
        foreach (string file in Directory.GetFiles(Studio.Photos()))
            Deconvolve(file, radius: 0.8, Path.Combine(Folder("sharp"), Path.GetFileName(file)));

        Solution solution = Solver.Solve(Importer.Import(At("sharp"), Studio.Rig, At("shot"), sequenceName: null).Shot);

        OnlyWarned(solution.TypedWarnings, WarningKind.Corrected, "sharpening");
        AtLeast(Studio.Truth().Score(Studio.Solved().Matte).Psnr - 2.5, Studio.Truth().Score(solution.Matte).Psnr);
    }

    [Theory]
    [InlineData(0.5, 1.0)]
    [InlineData(1.5, 2.4)]
    public void A_masks_kernel_adds_the_picture_less_its_blur(double amount, double radius)
    {
        const double Step = 0.5;
        double[] kernel = new UnsharpMask(amount, radius).Kernel(Step, mostReach: 100);
        double peak = Step / (radius * Math.Sqrt(Math.Tau));
        Assert.Equal(1, kernel.Sum(), 1e-9);
        Assert.Equal(1 + amount * (1 - peak), kernel[kernel.Length / 2], 1e-3);
    }

    /// <summary>Richardson and Lucy's iteration, on the codes.</summary>
    private static void Deconvolve(string from, double radius, string to)
    {
        const int Rounds = 20;
        using Mat codes = Cv2.ImRead(from);
        using Mat seen = new(),
            sharp = new(),
            ratio = new();
        codes.ConvertTo(seen, MatType.CV_32F, beta: 1);
        seen.CopyTo(sharp);
        for (int round = 0; round < Rounds; round++)
        {
            Cv2.GaussianBlur(sharp, ratio, default, radius);
            Cv2.Divide(seen, ratio, ratio);
            Cv2.GaussianBlur(ratio, ratio, default, radius);
            Cv2.Multiply(sharp, ratio, sharp);
        }
        sharp.ConvertTo(codes, MatType.CV_8U, beta: -1);
        codes.ImWrite(to, [(int)ImwriteFlags.JpegQuality, 98]);
    }
}
