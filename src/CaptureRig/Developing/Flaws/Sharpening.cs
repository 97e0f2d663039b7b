using CaptureRig.Imaging;
using OpenCvSharp;

namespace CaptureRig.Developing.Flaws;

/// <summary>
/// A camera's unsharp mask: it adds Amount × (the picture − the picture blurred by Radius) to the encoded brightness.
/// It costs far more than its halos suggest, because it works on codes and not on light: it changes the mean of every
/// halftone and fine wave, and those are what the response and the blur are measured from.
/// </summary>
/// <param name="Amount">0 is none; cameras use about 0.3 to 2.</param>
/// <param name="Radius">The blur's standard deviation, in photograph pixels.</param>
internal sealed record Sharpening(float Amount, float Radius)
{
    /// <summary>Rows undone together, so that their brightness stays in the processor's cache.</summary>
    private const int StripRows = 96;

    /// <summary>Of the scale. A code under this, with JPEG's noise, is a halo that was cut off at black.</summary>
    private const float CutOff = 3 / 255f;

    /// <summary>
    /// The codes say only that such a pixel was darker than some bound. It is put at this share of it.
    /// </summary>
    private const float ShareOfBound = 0.7f;

    /// <summary>The share of a halo that may be left: under one code.</summary>
    private const double Leftover = 0.05;

    /// <summary>Each round of <see cref="Relax"/> leaves at most Amount / (1 + Amount) of the error.</summary>
    private int Rounds => (int)Math.Clamp(Math.Round(Math.Log(Leftover) / Math.Log(Amount / (1 + Amount))), 2, 8);

    private int KernelReach => (int)MathF.Ceiling(3 * Radius);

    /// <summary>Takes the halos out of a photograph's codes, in place.</summary>
    public void Undo(Photograph photo)
    {
        using Mat brightness = photo.Codes.CvtColor(ColorConversionCodes.BGR2GRAY);
        int overlap = (int)MathF.Ceiling(KernelReach * MathF.Sqrt(Rounds));
        using Mat sharpened = new();
        using Mat plain = new();
        using Mat blurred = new();
        for (int top = 0; top < photo.Height; top += StripRows)
        {
            int bottom = Math.Min(photo.Height, top + StripRows);
            int first = Math.Max(0, top - overlap);
            using Mat strip = brightness.RowRange(first, Math.Min(photo.Height, bottom + overlap));
            strip.ConvertTo(sharpened, MatType.CV_32F, 1.0 / photo.TopCode);
            for (int round = 0; round < Rounds; round++)
            {
                Cv2.GaussianBlur(
                    round == 0 ? sharpened : plain,
                    blurred,
                    new(2 * KernelReach + 1, 2 * KernelReach + 1),
                    Radius
                );
                plain.Create(sharpened.Size(), MatType.CV_32F);
                Relax(Values(sharpened), Values(blurred), Values(plain));
            }
            Cv2.Subtract(plain, sharpened, plain);
            for (int y = top; y < bottom; y++)
                photo.AddToRow(y, Values(plain).Slice((y - first) * photo.Width, photo.Width));
        }
    }

    private static Span<float> Values(Mat mat) => mat.AsSpan<float>(mat.Width * mat.Height);

    /// <summary>Solves the mask's equation for each pixel, given the blur of the last estimate.</summary>
    private void Relax(ReadOnlySpan<float> sharpened, ReadOnlySpan<float> blurred, Span<float> plain)
    {
        var whole = new Vector<float>(Amount);
        var bounded = new Vector<float>(Amount * ShareOfBound);
        int last = plain.Length - Vector<float>.Count;
        for (int next = 0; next < plain.Length; next += Vector<float>.Count)
        {
            int at = Math.Min(next, last);
            var code = new Vector<float>(sharpened[at..]);
            var amount = Vector.ConditionalSelect(Vector.LessThan(code, new(CutOff)), bounded, whole);
            Vector<float> restored = (code + amount * new Vector<float>(blurred[at..])) * (1 / (1 + Amount));
            restored.CopyTo(plain[at..]);
        }
    }
}
