using CaptureRig.Importing;
using CaptureRig.Solving;
using OpenCvSharp;

namespace CaptureRig.Tests.Developing;

/// <summary>Photographs so much finer than the matte that most are decoded at half their size.</summary>
public class LargePhotographTests : Bench
{
    [Fact]
    [Trait(Speed, Slow)]
    public void Enlarged_photographs_solve_as_the_small_ones_do_and_are_not_called_sharpened()
    {
        foreach (string photo in Directory.GetFiles(Studio.Photos()))
        {
            using Mat small = Cv2.ImDecode(File.ReadAllBytes(photo), ImreadModes.Color);
            using Mat large = small.Resize(
                new(1877, 1877 * small.Height / small.Width),
                interpolation: InterpolationFlags.Cubic
            );
            File.WriteAllBytes(Path.Combine(Folder("card"), Path.GetFileName(photo)), large.ImEncode(".jpg"));
        }
        Solution solution = Solver.Solve(Importer.Import(At("card"), Studio.Rig, At("shot"), sequenceName: null).Shot);
        var (psnr, clearError) = Studio.Truth().Score(solution.Matte);
        Assert.Empty(solution.Warnings);
        AtLeast(Studio.Truth().Score(Studio.Solved().Matte).Psnr - 1, psnr);
        AtMost(1, clearError);
    }
}
