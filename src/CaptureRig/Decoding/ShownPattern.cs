using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;
using OpenCvSharp;

namespace CaptureRig.Decoding;

/// <summary>One frame of another rig's sequence.</summary>
/// <param name="Path">Its file.</param>
/// <param name="Width">The display's.</param>
/// <param name="Height">The display's.</param>
/// <param name="Profiles">
/// Its codes in 0..1 along x and along y. One is null if the frame varies along the other, and both if along both.
/// </param>
internal sealed record ShownPattern(string Path, int Width, int Height, float[]?[] Profiles)
{
    /// <summary>
    /// Of the scale, as an RMS. A frame that varies by less along an axis was only dithered or compressed.
    /// </summary>
    private const double Even = 0.012;

    public bool IsEven => Profiles.All(profile => profile is not null);

    /// <summary>Whether it changes from one level to another and has none between.</summary>
    public bool IsStripes => !IsEven && Profiles.OfType<float[]>().All(profile => HasTwoLevels(profile));

    public bool IsUsable => Profiles.Any(profile => profile is not null);

    public static ShownPattern Load(string path)
    {
        using Mat grey = PhotographDecoder.DecodeGrey(InputFile.ReadBytes(path), path);
        double perCode =
            1.0
            / (
                grey.ElemSize1() switch
                {
                    1 => byte.MaxValue,
                    2 => ushort.MaxValue,
                    _ => 1,
                }
            );
        Cv2.MeanStdDev(grey, out _, out Scalar deviation);
        float[]? Profile(ReduceDimension averagedOver)
        {
            using var means = new Mat();
            Cv2.Reduce(grey, means, averagedOver, ReduceTypes.Avg, MatType.CV_32F);
            Cv2.MeanStdDev(means, out _, out Scalar explained);
            double unexplained =
                perCode * Math.Sqrt(Math.Max(0, deviation.Val0 * deviation.Val0 - explained.Val0 * explained.Val0));
            return unexplained < Even
                ? Array.ConvertAll(means.AsSpan<float>((int)means.Total()).ToArray(), code => (float)(code * perCode))
                : null;
        }

        return new(path, grey.Width, grey.Height, [Profile(ReduceDimension.Row), Profile(ReduceDimension.Column)]);
    }

    /// <summary>
    /// Display pixels from one crossing of the middle grey to the next along an axis; all of it if there are none.
    /// </summary>
    public float StripeWidth(int axis) => Profiles[axis]!.Length / (IsEven ? 1 : Crossings(Profiles[axis]!) + 0.5f);

    private static bool HasTwoLevels(float[] profile)
    {
        // A tenth of the range from each end allows for compression; and a tenth of the pixels, for soft edges.
        const float Slack = 0.1f;
        float low = float.Lerp(profile.Min(), profile.Max(), Slack);
        float high = float.Lerp(profile.Max(), profile.Min(), Slack);
        return profile.Count(code => code > low && code < high) < Slack * profile.Length;
    }

    /// <summary>How often a profile crosses its middle grey.</summary>
    public static int Crossings(float[] profile)
    {
        float middle = (profile.Min() + profile.Max()) / 2;
        return profile.Zip(profile.Skip(1)).Count(pair => pair.First > middle != pair.Second > middle);
    }
}
