using System.Runtime.InteropServices;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Solving.Striped;
using CaptureRig.Solving.Waves;
using CsCheck;

namespace CaptureRig.Tests.Solving;

public class DecoderTests : Bench
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Any_one_wrong_bit_is_corrected(bool gray)
    {
        var code = new StripeCode(256, 256, gray, hamming: true);
        var planes = LargeArray.Planes<short>(code.Bits, 256 * code.Bits);
        for (int i = 0; i < 256 * code.Bits * code.Bits; i++)
        {
            var (bit, pixel) = Math.DivRem(i, 256 * code.Bits);
            planes[bit][pixel] = (short)(
                code.Bit(bit, pixel % 256, pixel * 37 % 256) != (bit == pixel / 256) ? SoftBits.Unit : -SoftBits.Unit
            );
        }
        Vector2[] sources = new SoftBits(code, 256, code.Bits, planes).Decode(default).Sources.Xy.ToArray();
        Assert.All(sources.Index(), s => Near(new Vector2(s.Index % 256, s.Index * 37 % 256), s.Item, 0.49f));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Check_bits_add_no_error_at_any_blur(bool gray)
    {
        StripeCode full = new(256, 256, gray, hamming: true);
        StripeCode plain = new(256, 256, gray, hamming: false);
        StripeLooks across = new(full, 0);
        StripeLooks down = new(full, 1);
        var planes = LargeArray.Planes<short>(full.Bits, 4000);
        var random = new Random(1);
        var truth = new Vector2[4000];
        for (int i = 0; i < truth.Length; i++)
        {
            float[] x = new float[full.Bits];
            float[] y = new float[full.Bits];
            truth[i] = new(20 + 200 * random.NextSingle(), 20 + 200 * random.NextSingle());
            across.Blurred(truth[i].X, 0.4f + i / 800f, 0, x);
            down.Blurred(truth[i].Y, 0.4f + i / 800f, 0, y);
            for (int bit = 0; bit < full.Bits; bit++)
                planes[bit][i] = (short)(SoftBits.Unit * (-x[bit] * y[bit] + 0.4f * (random.NextSingle() - 0.5f)));
        }
        float Error(StripeCode code) =>
            new SoftBits(code, 4000, 1, planes).Decode(default).Sources.Xy.ToArray().Zip(truth, Vector2.Distance).Rms();
        AtMost(Error(plain), Error(full));
    }

    [Fact]
    public void Stripes_too_fine_to_see_widen_the_footprint_and_do_not_move_it()
    {
        var code = new StripeCode(1000, 2, gray: true, hamming: false);
        var axis = new AxisDecoder(code, 0);
        var noise = new Random(1);
        ForAll(Gen.Select(Gen.Float[150, 850], Gen.Float[0.6f, 30]), c =>
        {
            double[] weights =
            [
                .. Enumerable.Range(0, 1000).Select(x => Math.Exp(-Math.Pow((x - c.Item1) / c.Item2, 2) / 2)),
            ];
            float[] soft =
            [
                .. Enumerable
                    .Range(0, StripeLooks.Lanes)
                    .Select(bit =>
                        bit >= 10
                            ? bit / 15
                            : (float)(
                                weights.Select((w, x) => code.Bit(bit, x, 0) ? w : -w).Sum() / weights.Sum()
                                + 0.06 * (noise.NextDouble() - 0.5)
                            )
                    ),
            ];
            AxisFit fit = axis.Decode(soft);
            Assert.Equal(c.Item1, fit.Position, 0.15 + 0.3 * c.Item2);
            Assert.InRange(fit.Sigma / c.Item2, 0.55, 1.5);
        });
    }

    [Fact]
    public void Clean_stripes_decode_to_their_own_pixel_at_any_size() =>
        ForAll(Gen.Select(Gen.Int[2, 300], Gen.Int[2, 70], Gen.Bool), c =>
        {
            var (width, height, gray) = c;
            var code = new StripeCode(width, height, gray, hamming: false);
            var planes = LargeArray.Planes<short>(code.Bits, width * height);
            for (int i = 0; i < code.Bits * width * height; i++)
                planes[i % code.Bits][i / code.Bits] = (short)(
                    code.Bit(i % code.Bits, i / code.Bits % width, i / code.Bits / width)
                        ? SoftBits.Unit
                        : -SoftBits.Unit
                );
            Vector2[] sources = new SoftBits(code, width, height, planes)
                .Decode(default, i => i % 7 != 3)
                .Sources.Xy.ToArray();
            AtMost(
                0.49,
                sources
                    .Select(
                        (source, i) => Vector2.Abs(source - (i % 7 == 3 ? default : new Vector2(i % width, i / width)))
                    )
                    .Max(miss => Math.Max(miss.X, miss.Y))
            );
        });

    [Fact]
    public void Planes_do_not_overlap_however_they_are_split_into_arrays() =>
        ForAll(Gen.Select(Gen.Int[1, 30], Gen.Int[1, 50], Gen.Int[50, 400]), c =>
        {
            var planes = LargeArray.Planes<int>(c.Item1, c.Item2, longest: c.Item3);
            foreach (var (n, plane) in planes.Index())
                plane.AsSpan().Fill(n);
            Assert.Equal(
                Enumerable.Range(0, c.Item1 * c.Item2).Select(i => i / c.Item2),
                planes.SelectMany(plane => plane)
            );
            Assert.All(planes, plane => Assert.InRange(plane.Array!.Length, 1, c.Item3));
        });

    [Fact]
    public void The_quick_functions_agree_with_the_exact_ones() =>
        ForAll(Gen.Select(Gen.Float[-50, 50], Gen.Float[-50, 50]), c =>
        {
            Vector<float> a = new(c.Item1);
            Vector<float> b = new(c.Item2);
            Assert.Equal(Math.Atan2(c.Item1, c.Item2), FastMath.Atan2(a, b)[0], 1e-4);
            Assert.Equal(Math.Sin(c.Item1), FastMath.SinCos(a).Sin[0], 1e-4);
            Assert.Equal(Math.Cos(c.Item1), FastMath.SinCos(a).Cos[0], 1e-4);
            Assert.Equal(Math.Exp(-Math.Abs(c.Item1)), FastMath.Decay(Vector.Abs(a))[0], 1e-4);
        });

    [Fact]
    public unsafe void Normal_equations_of_any_size_give_back_the_step_that_made_the_residual() =>
        ForAll(Gen.Select(Gen.Int[1, 24], Gen.Int), c =>
        {
            const int Rows = 64;
            var n = c.Item1;
            var random = new Random(c.Item2);
            float[] columns =
            [
                .. Enumerable.Range(0, NormalEquations.Stride * Rows).Select(_ => random.NextSingle() - 0.5f),
            ];
            float[] truth = columns[^n..];
            for (int row = 0; row < Rows; row++)
                columns[n * Rows + row] = Enumerable.Range(0, n).Sum(i => truth[i] * columns[i * Rows + row]);
            var normal = new NormalEquations();
            float* scale = stackalloc float[n];
            float* step = stackalloc float[n];
            fixed (float* first = columns)
                normal.Form(n, (Vector<float>*)first, Rows / Vector<float>.Count);
            normal.Solve(n, scale, 0, step);
            for (int i = 0; i < n; i++)
                Assert.Equal(truth[i], step[i], 1e-3);
        });

    [Fact]
    public void Two_oriented_lobes_are_recovered_from_their_Fourier_transform()
    {
        Vector2[] all =
        [
            .. Studio.Sequence("multipath").Patterns.OfType<Wave>().Where(w => w.Quarter == 0).Select(w => w.Frequency),
        ];
        var waves = new Frequencies(all, 0.6f, new(360, 220));
        var fitter = new MixtureFitter(waves, MatchedFilters.For(waves), 3);
        ForAll(
            Gen.Select(Gen.Float[30, 150], Gen.Float[30, 190], Gen.Float[-0.8f, 0.8f]),
            c =>
            {
                (float Weight, Vector2 Centre, Vector3 Covariance)[] lobes =
                [
                    (0.6f, new(c.Item1, c.Item2), new(16, 8 * c.Item3, 4)),
                    (0.25f, new(360 - c.Item1, 220 - c.Item2), new(2, 0, 9)),
                ];
                var data = new Spectrum(waves.Vectors) { Total = 0.85f };
                foreach (var (k, w) in all.Index())
                {
                    Complex z = lobes
                        .Select(l =>
                            Complex.FromPolarCoordinates(
                                l.Weight
                                    * Math.Exp(
                                        -Vector3.Dot(l.Covariance, new(w.X * w.X, 2 * w.X * w.Y, w.Y * w.Y)) / 2
                                    ),
                                Vector2.Dot(w, l.Centre)
                            )
                        )
                        .Aggregate(Complex.Add);
                    Spectrum.Lanes(data.Re)[k] = (float)z.Real;
                    Spectrum.Lanes(data.Im)[k] = (float)z.Imaginary;
                }
                fitter.Begin(data, 4e-6f);
                Mixture fit = fitter.From(fitter.Afresh());
                Assert.Equal(2, fit.Count);
                foreach (var (blob, lobe) in fit.Span.ToArray().OrderByDescending(b => b.Weight).Zip(lobes))
                {
                    Near(lobe.Centre, blob.Centre, 0.1f);
                    var (xx, xy, yy) = blob.Covariance.Widened(waves.Floor);
                    Near(lobe.Covariance, new Vector3(xx, xy, yy), 0.5f);
                }
            },
            40
        );
    }

    [Fact]
    public void OpenCVs_own_patterns_decode_to_a_fraction_of_a_pixel_on_dark_squares_too()
    {
        Outside(
            "/usr/bin/python3",
            "-c",
            """
            import sys, cv2, numpy as np
            frames = list(cv2.structured_light_GrayCodePattern.create(200, 150).generate()[1]) + [np.full((150, 200), 255, np.uint8), np.zeros((150, 200), np.uint8)]
            x, y = np.meshgrid(np.arange(240, dtype=np.float32), np.arange(180, dtype=np.float32))
            albedo = np.where((x // 30 + y // 30) % 2, 0.06, 0.8) * (x < 210)
            for i, frame in enumerate(frames):
                seen = cv2.remap(cv2.GaussianBlur(np.float32(frame), (0, 0), 0.5), 0.7 * x + 0.05 * y + 10, 0.72 * y + 8, cv2.INTER_LINEAR)
                noisy = seen * albedo + 8 + np.random.default_rng(i).normal(0, 1.5, x.shape)
                codes = np.uint8(noisy.clip(0, 255)) if i % 5 < 3 else np.uint16(256 * noisy.clip(0, 255))
                cv2.imencode(".png", codes)[1].tofile(f"{sys.argv[1]}/shot {i}.png")
            """,
            Folder("photos")
        );
        Succeeds("decode", At("photos"), "--layout", "opencv", "--size", "200x150", "--out", At("map.flo"));
        Vector2[] flow = MemoryMarshal.Cast<byte, Vector2>(File.ReadAllBytes(At("map.flo")).AsSpan(12)).ToArray();
        float[] errors =
        [
            .. Enumerable
                .Range(0, flow.Length)
                .Where(i => i % 240 < 200)
                .Select(i =>
                    Vector2.Distance(flow[i], new(0.05f * (i / 240) + 10 - 0.3f * (i % 240), 8 - 0.28f * (i / 240)))
                ),
        ];
        AtMost(1, errors.Quantile(0.995));
        AtMost(0.2, errors.Where(e => e < 1).Rms());
        Assert.Equal(FlowFile.Unknown, flow[90 * 240 + 228].X);
        Assert.Contains("--size", Fails("decode", At("photos"), "--size", "2000x1500", "--out", At("map.flo")));

        Assert.Contains(
            "beyond 130x130",
            Succeeds("decode", At("photos"), "--size", "130x130", "--out", At("small.flo")).Errors
        );
        Vector2[] small = MemoryMarshal.Cast<byte, Vector2>(File.ReadAllBytes(At("small.flo")).AsSpan(12)).ToArray();
        Assert.Equal(FlowFile.Unknown, small[20 * 240 + 190].X);
        Near(flow[50 * 240 + 50], small[50 * 240 + 50], 0.3f);
    }
}
