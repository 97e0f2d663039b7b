using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CaptureRig.Files;
using CaptureRig.Imaging.Formats;
using CaptureRig.Imaging.Origins;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Imaging;

/// <summary>What to add to the codes of a box of a photograph, row by row, as shares of the scale.</summary>
internal delegate ReadOnlySpan<float> CodeChanges(int left, int top, int width, int height);

/// <summary>
/// A photograph as the camera coded it, to measure from: compact, unconverted, and not turned by its Exif
/// orientation, which a camera's tilt sensor may change from one exposure to the next.
/// </summary>
internal sealed unsafe class Photograph : IDisposable
{
    private readonly byte* pixels;
    private readonly long stride;
    private int owners = 1;

    /// <summary>Takes over a matrix of 8-bit, 16-bit or float samples in OpenCV's channel order.</summary>
    public Photograph(Mat codes, string name, bool linear = false)
    {
        if (codes.Channels() != 3)
            Cv2.CvtColor(
                codes,
                codes,
                codes.Channels() == 1 ? ColorConversionCodes.GRAY2BGR : ColorConversionCodes.BGRA2BGR
            );
        Codes = codes;
        Name = name;
        Width = codes.Width;
        Height = codes.Height;
        Bits = 8 * codes.ElemSize1();
        IsLinear = linear || Bits == 32;
        if (Bits == 32)
            Cv2.PatchNaNs(codes);
        pixels = (byte*)codes.Data;
        stride = codes.Step();
    }

    /// <summary>Stands for a photograph of which only a copy of half the size was decoded, and takes that over.</summary>
    public Photograph(Photograph half, int width, int height)
        : this(half.Codes, half.Name)
    {
        Width = width;
        Height = height;
        Half = half;
    }

    /// <summary>
    /// The pixels that were decoded, if they are half as many each way. All others here are then read from the nearest
    /// of those, and what reads many should read these instead.
    /// </summary>
    public Photograph? Half { get; }

    /// <summary>Of <see cref="Half"/>, if there is one.</summary>
    public Mat Codes { get; }

    public string Name { get; }

    public int Width { get; }

    public int Height { get; }

    public int Bits { get; }

    /// <summary>Exif's code for how it is to be turned for viewing.</summary>
    public int OrientationCode { get; init; } = 1;

    public Orientation Upright => new(OrientationCode, Width, Height);

    /// <summary>The code at the top of the scale.</summary>
    public int TopCode => Bits == 32 ? 1 : (1 << Bits) - 1;

    /// <summary>Whether the file is known to be proportional to light: RAW and floats.</summary>
    public bool IsLinear { get; }

    /// <summary>The curve to assume until the camera's own is known.</summary>
    public ToneCurve Nominal => IsLinear ? ToneCurve.Linear : ToneCurve.Standard;

    /// <summary>JPEG's weights of red, green and blue in brightness.</summary>
    private static Vector3 Luma => new(0.299f, 0.587f, 0.114f);

    public static float BrightnessOf(Vector3 codes) => Vector3.Dot(codes, Luma);

    /// <summary>Where a place is in <see cref="Half"/>.</summary>
    public static Vector2 Halved(Vector2 place) => (place - new Vector2(0.5f)) / 2;

    public static Photograph Load(string path) => Decode(InputFile.ReadBytes(path), path);

    /// <inheritdoc cref="PhotographDecoder.Decode"/>
    public static Photograph Decode(byte[] file, string name, bool glance = false) =>
        PhotographDecoder.Decode(file, name, glance);

    /// <summary>A pixel's code values in 0..1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3 CodeAt(int x, int y)
    {
        if (Half is not null)
            (x, y) = (x >> 1, y >> 1);
        byte* p = pixels + y * stride + (long)x * 3 * (Bits / 8);
        return Bits switch
        {
            8 => new Vector3(p[2], p[1], p[0]) / 255,
            16 => new Vector3(((ushort*)p)[2], ((ushort*)p)[1], ((ushort*)p)[0]) / 65535,
            _ => new(((float*)p)[2], ((float*)p)[1], ((float*)p)[0]),
        };
    }

    /// <summary>Some pixels' codes, to the nearest of 256.</summary>
    [MethodImpl(Kernel.Hot)]
    public void ReadBytes(ReadOnlySpan<(int X, int Y)> places, Span<Rgb8> codes)
    {
        int shift = Half is null ? 0 : 1;
        for (int n = 0; n < places.Length && Bits == 8; n++)
        {
            byte* p = pixels + (places[n].Y >> shift) * stride + 3L * (places[n].X >> shift);
            codes[n] = new(p[2], p[1], p[0]);
        }
        for (int n = 0; n < places.Length && Bits != 8; n++)
        {
            Vector3 code = CodeAt(places[n].X, places[n].Y) * byte.MaxValue + new Vector3(0.5f);
            codes[n] = new((byte)code.X, (byte)code.Y, (byte)code.Z);
        }
    }

    /// <summary>Replaces a pixel's code values, given in 0..1.</summary>
    public void SetCode(int x, int y, Vector3 code)
    {
        if (Half is not null)
            (x, y) = (x >> 1, y >> 1);
        using Mat pixel = Codes[y, y + 1, x, x + 1];
        pixel.SetTo(new Scalar(code.Z * TopCode, code.Y * TopCode, code.X * TopCode));
    }

    /// <summary>The encoded brightness of a run of pixels, from 0 to 1. The picture's edges repeat outwards.</summary>
    [MethodImpl(Kernel.Hot)]
    public void ReadBrightness(int x, int y, Span<float> run)
    {
        // A vector holds four pixels' codes and a little more, which must be in the row too.
        const int AtOnce = 4,
            Loaded = 6;
        y = Math.Clamp(y, 0, Height - 1);
        int done = 0;
        for (
            ;
            Bits == 8 && Half is null && x >= 0 && done <= run.Length - AtOnce && x + done <= Width - Loaded;
            done += AtOnce
        )
            BrightnessOfFour(pixels + y * stride + 3L * (x + done)).CopyTo(run[done..]);
        for (; done < run.Length; done++)
            run[done] = BrightnessOf(CodeAt(Math.Clamp(x + done, 0, Width - 1), y));
    }

    /// <summary>The light of a run of whole-number codes inside the picture, each changed by a share of the scale.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Linearise(int x, int y, Span<Vector4> light, ToneCurve curve, ReadOnlySpan<float> changes)
    {
        if (x < 0 || y < 0 || y >= Height || x + light.Length > Width)
            throw new ArgumentOutOfRangeException(nameof(x));
        byte* start = pixels + y * stride + (long)x * 3 * (Bits / 8);
        if (Bits != 8 || Half is not null)
        {
            for (int i = 0; i < light.Length; i++)
                light[i] = new(curve.At((CodeAt(x + i, y) + new Vector3(changes[i])).Clip()), 0);
            return;
        }
        const int PerCode = ToneCurve.FinePerCode,
            Whole = byte.MaxValue * PerCode;
        fixed (float* black = &curve.Fine[Whole])
        {
            for (int i = 0; i < light.Length; i++, start += 3)
            {
                float change = float.ClampNative(changes[i], -1, 1);
                float* table = black - Whole + float.ConvertToIntegerNative<int>(change * Whole + (Whole + 0.5f));
                light[i] = new(table[start[2] * PerCode], table[start[1] * PerCode], table[start[0] * PerCode], 0);
            }
        }
    }

    /// <summary>The light of a run of pixels, which must lie inside the picture.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Linearise(int x, int y, Span<Vector4> light, ToneCurve curve)
    {
        if (x < 0 || y < 0 || y >= Height || x + light.Length > Width)
            throw new ArgumentOutOfRangeException(nameof(x));
        if (Half is not null)
        {
            Half.LineariseDoubled(x, y, light, curve);
            return;
        }
        byte* start = pixels + y * stride + (long)x * 3 * (Bits / 8);
        fixed (float* table = Bits == 16 ? curve.Words : curve.Points)
        {
            if (Bits == 8)
            {
                for (int i = 0; i < light.Length; i++, start += 3)
                    light[i] = new(table[start[2]], table[start[1]], table[start[0]], 0);
            }
            else if (Bits == 16)
            {
                for (int i = 0; i < light.Length; i++, start += 6)
                    light[i] = new(
                        table[((ushort*)start)[2]],
                        table[((ushort*)start)[1]],
                        table[((ushort*)start)[0]],
                        0
                    );
            }
            else
            {
                for (int i = 0; i < light.Length; i++)
                    light[i] = new(CodeAt(x + i, y), 0);
            }
        }
    }

    /// <summary>The light between pixel centres, or NaN outside the picture.</summary>
    public Vector3 LightAt(Vector2 at, ToneCurve curve)
    {
        if (!(at.X >= 0 && at.Y >= 0 && at.X < Width - 1 && at.Y < Height - 1))
            return new(float.NaN);
        Span<Vector4> four = stackalloc Vector4[4];
        int x = (int)at.X;
        int y = (int)at.Y;
        Linearise(x, y, four[..2], curve);
        Linearise(x, y + 1, four[2..], curve);
        return Vector4
            .Lerp(Vector4.Lerp(four[0], four[1], at.X - x), Vector4.Lerp(four[2], four[3], at.X - x), at.Y - y)
            .AsVector3();
    }

    /// <summary>An 8-bit copy whose longer side is at most <paramref name="side"/>, coded for a screen.</summary>
    public Mat Preview(int side)
    {
        var small = new Mat();
        double scale = Math.Min(1, side / (double)Math.Max(Width, Height));
        Cv2.Resize(
            Codes,
            small,
            new(Math.Max(1, Math.Round(Width * scale)), Math.Max(1, Math.Round(Height * scale))),
            interpolation: InterpolationFlags.Area
        );
        if (Bits == 8)
            return small;
        small.ConvertTo(small, MatType.CV_32F, 1 / (Bits == 16 ? 65535 : Math.Max(1, Cv2.Norm(small, NormTypes.INF))));
        if (IsLinear)
            Cv2.Pow(small, 1 / 2.2, small);
        small.ConvertTo(small, MatType.CV_8U, 255);
        return small;
    }

    /// <summary>Gives it one more owner. Its memory is freed when the last has disposed of it.</summary>
    public Photograph Share()
    {
        Interlocked.Increment(ref owners);
        return this;
    }

    /// <summary>Gives up the caller's share, for a photograph that it alone owns and so may paint on.</summary>
    public Photograph Unshared()
    {
        if (Volatile.Read(ref owners) == 1)
            return this;
        var copy = new Photograph(Codes.Clone(), Name, IsLinear) { OrientationCode = OrientationCode };
        Dispose();
        return Half is null ? copy : new(copy, Width, Height) { OrientationCode = OrientationCode };
    }

    public void Dispose()
    {
        if (Interlocked.Decrement(ref owners) == 0)
            Codes.Dispose();
    }

    /// <summary>A run of a picture of twice this size, in which each pixel stands for four.</summary>
    private void LineariseDoubled(int x, int y, Span<Vector4> light, ToneCurve curve)
    {
        int first = x >> 1;
        Linearise(first, y >> 1, light[..((x + light.Length + 1) / 2 - first)], curve);
        for (int i = light.Length - 1; i > 0; i--)
            light[i] = light[((x + i) >> 1) - first];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> BrightnessOfFour(byte* first)
    {
        var spread = Vector128.Create((byte)0, 1, 2, 2, 3, 4, 5, 5, 6, 7, 8, 8, 9, 10, 11, 11);
        Vector128<int> words = Vector128.Shuffle(Vector128.Load(first), spread).AsInt32();
        var lowest = Vector128.Create(0xFF);
        return Vector128.ConvertToSingle(words & lowest) * (Luma.Z / 255)
            + Vector128.ConvertToSingle(words >> 8 & lowest) * (Luma.Y / 255)
            + Vector128.ConvertToSingle(words >> 16 & lowest) * (Luma.X / 255);
    }
}
