using System.Runtime.CompilerServices;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Simulation.Cameras;

/// <summary>
/// What a sensor reads of the light on it, from 0 to 1 at clipping: exposure, vignetting, crosstalk, noise and a
/// mosaic.
/// </summary>
internal sealed class SimulatedSensor(Flaws flaws, Viewpoint view, Chance chance)
{
    /// <summary>The variance of reading a pixel, in electrons².</summary>
    private const float ReadNoise = 9;

    /// <summary>
    /// The mean light at which automatic exposure changes nothing, and what its meter adds to every reading.
    /// </summary>
    private const float MeteredMean = 0.15f,
        MeterFloor = 0.1f;

    /// <summary>What a hot pixel reads in the dark, in the channel of its filter.</summary>
    private const float HotLevel = 0.4f;

    public Image Read(Image radiance, Vector2 displacement)
    {
        float gain = flaws.Exposure * (1 + chance.Normal() * flaws.Flicker) * Metered(radiance);
        float grain = flaws.FullWell > 0 ? 1 / flaws.FullWell : 0;
        Matrix4x4 mixing = Mixing(flaws.Crosstalk);
        int[] starts = [.. Enumerable.Range(0, view.Height).Select(_ => chance.Start())];
        var raw = new Image(view.Width, view.Height, 3, zeroed: false);
        Image falloff = view.RadiiSquared;
        float vignette = flaws.Vignette;
        void ReadRow(int y)
        {
            Span<Vector3> row = raw.Rgb.Slice(y * raw.Width, raw.Width);
            Shifted(radiance, y, displacement, row);
            Expose(row, falloff.Samples.AsSpan(y * raw.Width, raw.Width), mixing * gain, vignette, grain, starts[y]);
        }

        Cores.Rows(view.Height, ReadRow);
        for (int hot = 0; hot < flaws.HotPixels; hot++)
        {
            Vector2 at = Statistics.Scatter(3 * hot + 7) * new Vector2(view.Width, view.Height);
            var (x, y) = ((int)at.X, (int)at.Y);
            raw.Rgb[y * view.Width + x] += Vector3.Zero.WithElement(x % 2 + y % 2, HotLevel);
        }
        return flaws.Mosaic ? Demosaiced(raw) : raw;
    }

    /// <summary>One row of a picture that has moved. All its pixels lie alike between the old ones.</summary>
    [MethodImpl(Kernel.Hot)]
    private static void Shifted(Image picture, int y, Vector2 by, Span<Vector3> row)
    {
        int left = (int)MathF.Floor(-by.X);
        int top = (int)MathF.Floor(-by.Y);
        Vector2 share = -by - new Vector2(left, top);
        Span<Vector3> Line(int line) =>
            picture.Rgb.Slice(Math.Clamp(line, 0, picture.Height - 1) * picture.Width, picture.Width);
        Span<Vector3> upper = Line(y + top);
        Span<Vector3> lower = Line(y + top + 1);
        Vector3 previous = default;
        for (int x = -1; x < row.Length; x++)
        {
            int from = Math.Clamp(x + left + 1, 0, upper.Length - 1);
            Vector3 next = upper[from] + (lower[from] - upper[from]) * share.Y;
            if (x >= 0)
                row[x] = previous + (next - previous) * share.X;
            previous = next;
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static void Expose(
        Span<Vector3> row,
        ReadOnlySpan<float> radiiSquared,
        Matrix4x4 mixing,
        float vignette,
        float grain,
        int start
    )
    {
        var floor = new Vector4(ReadNoise * grain);
        for (int x = 0; x < row.Length; x++)
        {
            Vector4 light =
                (row[x].X * mixing.X + row[x].Y * mixing.Y + row[x].Z * mixing.Z) * (1 - vignette * radiiSquared[x]);
            Vector4 variance = (Vector4.MaxNative(light, default) + floor) * grain;
            row[x] = light.AsVector3() + Chance.Normals(start, x) * Vector4.SquareRoot(variance).AsVector3();
        }
    }

    /// <summary>Green lies between the others, and leaks to both alike.</summary>
    private static Matrix4x4 Mixing(float leak) =>
        ColourMatrix.FromRows(
            new(1 - leak, 0.55f * leak, 0.15f * leak),
            new(0.8f * leak, 1 - leak, 0.85f * leak),
            new(0.2f * leak, 0.45f * leak, 1 - leak)
        );

    /// <summary>
    /// Each pixel keeps one channel of a Bayer pattern, and the others are interpolated from its neighbours.
    /// </summary>
    private static Image Demosaiced(Image raw)
    {
        Image mosaic = Image.FromValues(raw.Width, raw.Height, (x, y) => raw.Colour(x, y)[x % 2 + y % 2]);
        return mosaic.Through(raw, (from, to) =>
        {
            using var codes = new Mat();
            from.ConvertTo(codes, MatType.CV_16U, ushort.MaxValue);
            // OpenCV names a pattern by its second row, so this is RGGB.
            using Mat colours = codes.CvtColor(ColorConversionCodes.BayerBG2RGB);
            colours.ConvertTo(to, MatType.CV_32F, 1.0 / ushort.MaxValue);
        });
    }

    private float Metered(Image radiance) =>
        flaws.AutoExposure == 0
            ? 1
            : MathF.Pow((MeteredMean + MeterFloor) / (radiance.Samples.Average() + MeterFloor), flaws.AutoExposure);
}
