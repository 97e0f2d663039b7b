using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.NoEmit;
using CaptureRig.Compositing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Rigs;
using CaptureRig.Solving.Waves;
using OpenCvSharp;

namespace CaptureRig.Benchmarks;

/// <summary>
/// Work in memory beside its baseline: compositing against OpenCV's remap, and the hot loops against the same
/// arithmetic in scalar code.
/// </summary>
public class Loops
{
    private const int Width = 1920,
        Height = 1080,
        Side = 512;
    private const float Scale = 2.45f;

    private readonly Image background = Landscape.Paint(Width, Height),
        map = new(Width, Height, 2),
        rectified = new(Side, Side, 3);
    private readonly Matte sharp,
        soft;
    private readonly Photograph photo = new(new Mat(1300, 1300, MatType.CV_8UC3, Scalar.All(128)), "grey");
    private readonly Frequencies waves = new(
        [
            .. Sequence
                .For(Rig.Default, "phase")
                .Patterns.OfType<Wave>()
                .Where(w => w.Quarter == 0)
                .Select(w => w.Frequency),
        ],
        0.7f,
        new(720, 440)
    );
    private readonly MixtureRefiner refiner;
    private readonly Spectrum spectrum;
    private Mixture mixture = default(Mixture)
        .With(Blob.From(0.6f, new(200, 100), new(4, 1, 2)))
        .With(Blob.From(0.2f, new(500, 300), new(9, 0, 9)));

    public Loops()
    {
        // A disc over a quarter of the picture, which turns what is behind it upside down.
        static Vector2? Source(int x, int y) =>
            new Vector2(x - Width / 2, y - Height / 2) is var from
            && from.LengthSquared() < Width * Height / 4 / MathF.PI
                ? new Vector2(Width, Height) / 2 - 0.83f * from
                : null;
        Matte Disc(Footprint footprint) => Matte.Build(Width, Height, (y, row) =>
            {
                for (int x = 0; x < Width; x++)
                {
                    map.Xy[y * Width + x] = Source(x, y) ?? new(x, y);
                    if (Source(x, y) is { } source)
                        row.Add(x, new(0.01f), 1, new Lobe(new(0.9f), source, footprint));
                }
            });
        sharp = Disc(default);
        soft = Disc(Footprint.FromAngle(0.65f, 0.6f, 0.5f));
        refiner = new(waves);
        spectrum = new(waves.Vectors);
    }

    public static void Run()
    {
        var config = ManualConfig
            .CreateEmpty()
            .AddLogger(NullLogger.Instance)
            .WithOptions(ConfigOptions.DisableLogFile)
            .WithArtifactsPath(Inputs.At("loops"))
            .AddJob(Job.ShortRun.WithIterationCount(8).WithToolchain(InProcessNoEmitToolchain.Instance));
        var times = BenchmarkRunner
            .Run<Loops>(config)
            .Reports.ToDictionary(
                report => report.BenchmarkCase.Descriptor.WorkloadMethod.Name,
                report => report.ResultStatistics!.Median / 1000
            );
        foreach (
            var (ours, baseline) in new[]
            {
                (nameof(CompositeSharp), nameof(Remap)),
                (nameof(CompositeSoft), nameof(Remap)),
                (nameof(Rectify), nameof(RectifyScalar)),
                (nameof(Lobes), nameof(LobesScalar)),
            }
        )
            Console.WriteLine(
                $"{ours, -16}{times[ours], 12:0.00} µs against {baseline} {times[baseline]:0.00} µs = "
                    + $"{times[ours] / times[baseline]:0.00} x"
            );
    }

    [Benchmark]
    public Image CompositeSharp() => sharp.Over(background);

    [Benchmark]
    public Image CompositeSoft() => soft.Over(background);

    [Benchmark]
    public Image Remap() =>
        map.Through(new(Width, Height, 3, zeroed: false), (places, to) =>
            background.Through(background, (from, _) =>
                Cv2.Remap(from, to, places, new Mat(), InterpolationFlags.Linear)
            )
        );

    [Benchmark]
    public Image Rectify() =>
        new Rectifier(photo, ToneCurve.Standard, at => at * Scale + new Vector2(8.3f)).Fill(rectified);

    [Benchmark]
    public Image RectifyScalar()
    {
        Span<byte> codes = photo.Codes.AsSpan<byte>(3 * photo.Width * photo.Height);
        float[] light = ToneCurve.Standard.Points;
        for (int i = 0; i < rectified.Area; i++)
        {
            float left = i % Side * Scale + 8.8f - Scale / 2;
            float top = i / Side * Scale + 8.8f - Scale / 2;
            float r = 0;
            float g = 0;
            float b = 0;
            for (int y = (int)top; y < top + Scale; y++)
            {
                float tall = Math.Min(y + 1, top + Scale) - Math.Max(y, top);
                for (int x = (int)left, at = 3 * (y * photo.Width + x); x < left + Scale; x++, at += 3)
                {
                    float area = tall * (Math.Min(x + 1, left + Scale) - Math.Max(x, left)) / (Scale * Scale);
                    b = b + area * light[codes[at]];
                    g = g + area * light[codes[at + 1]];
                    r = r + area * light[codes[at + 2]];
                }
            }
            rectified.Rgb[i] = new(r, g, b);
        }
        return rectified;
    }

    [Benchmark]
    public float Lobes() => refiner.Evaluate(ref mixture, spectrum);

    [Benchmark]
    public float LobesScalar()
    {
        float cost = 0;
        for (int k = 0; k < waves.All.Count; k++)
        {
            float wx = Spectrum.Lanes(waves.X)[k];
            float wy = Spectrum.Lanes(waves.Y)[k];
            float re = Spectrum.Lanes(spectrum.Re)[k];
            float im = Spectrum.Lanes(spectrum.Im)[k];
            foreach (ref Blob blob in mixture.Span)
            {
                float p = wx * blob.A + wy * blob.B;
                float q = wy * blob.C;
                float size = blob.Weight * MathF.Exp(-(p * p + q * q) / 2) * Spectrum.Lanes(waves.Envelope)[k];
                var (sin, cos) = MathF.SinCos(wx * blob.Centre.X + wy * blob.Centre.Y);
                re = re - size * cos;
                im = im - size * sin;
            }
            cost += re * re + im * im;
        }
        return cost;
    }
}
