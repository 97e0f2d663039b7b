using CaptureRig.Imaging;
using CaptureRig.Registration;
using OpenCvSharp;

namespace CaptureRig.Solving.Finding;

/// <summary>
/// The backdrop's edge on a camera's grid, where it runs askew. Beyond it all is clear; just inside it the lens blurs
/// in the dark margin, and pixels cannot be judged.
/// </summary>
internal sealed class BackdropEdge(Grid grid)
{
    private readonly Image depths = Image.FromValues(grid.Width, grid.Height, (x, y) => grid.DepthOf(new(x, y)));

    /// <summary>Whether a pixel is more than so many grid pixels inside.</summary>
    public bool IsInside(int pixel, float by) => depths.Samples[pixel] * grid.Scale.X > by;

    /// <summary>Carries marks from the pixels that can be judged out to the edge, and no further.</summary>
    public void Extend(Mat touched, int blurred)
    {
        using Mat grown = touched.Dilate(null, iterations: blurred + 1);
        Span<byte> marks = touched.AsSpan<byte>(grid.Area);
        Span<byte> near = grown.AsSpan<byte>(grid.Area);
        for (int pixel = 0; pixel < marks.Length; pixel++)
        {
            if (!IsInside(pixel, blurred))
                marks[pixel] = IsInside(pixel, 0) ? near[pixel] : (byte)0;
        }
    }
}
