using System.Runtime.CompilerServices;
using CaptureRig.Calibration;
using CaptureRig.Imaging;
using CaptureRig.Registration;
using OpenCvSharp;

namespace CaptureRig.Solving;

/// <summary>
/// The pixels that an object touches; all others become exactly clear. A pixel counts if any cue departs from the
/// empty stage by more than its noise allows. Thin flat glass bends nothing, and is kept by the 8% that it reflects.
/// </summary>
internal sealed class ObjectMask
{
    /// <summary>Standard deviations. One pixel in a million passes by chance, and specks are dropped afterwards.</summary>
    private const float Significant = 5;

    private readonly int[] rowStarts;

    private ObjectMask(ReadOnlySpan<byte> touched, int width, int height)
    {
        Pixels = new int[touched.Length - touched.Count((byte)0)];
        Tiles = new bool[Rectifier.TileOf(width - 1, height - 1, width) + 1];
        rowStarts = new int[height + 1];
        for (int y = 0, n = 0; y < height; rowStarts[++y] = n)
        {
            for (int x = 0; x < width; x++)
            {
                if (touched[y * width + x] != 0)
                    (Pixels[n++], Tiles[Rectifier.TileOf(x, y, width)]) = (y * width + x, true);
            }
        }
    }

    /// <summary>Their indices on the grid, ascending. A pixel's place in this list is its slot.</summary>
    public int[] Pixels { get; }

    /// <summary>Which of the rectifier's tiles hold any.</summary>
    public bool[] Tiles { get; }

    public static ObjectMask Find(Scene scene, Survey? survey, Image usual, int[] clear, bool calibrated)
    {
        var (width, height, edge) = (scene.Grid.Width, scene.Grid.Height, scene.Edge);
        using var touched = new Mat(height, width, MatType.CV_8UC1, Scalar.All(0));
        Image cues = new(width, height, 4, zeroed: false),
            smooth = new(width, height, 4, zeroed: false);
        void Test(Func<int, int, Vector4> cue, Vector4 floors)
        {
            Cores.Rows(height, y =>
            {
                var row = cues.Rgba.Slice(y * width, width);
                for (int x = 0; x < width; x++)
                    row[x] = cue(Math.Clamp(x, edge, width - 1 - edge), Math.Clamp(y, edge, height - 1 - edge));
            });
            cues.Through(smooth, (from, to) => Cv2.GaussianBlur(from, to, new(3, 3), 0));
            Vector4 Limit(Image image, float sigmas, Vector4 least) =>
                Vector4.Max(
                    least,
                    sigmas
                        * new Vector4([
                            .. Enumerable.Range(0, 4).Select(c => clear.Select(i => image.Samples[4 * i + c]).Sigma()),
                        ])
                );
            Vector4 sharp = Limit(cues, Significant + 2, 2 * floors),
                soft = Limit(smooth, Significant, floors);
            Cores.Rows(height, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (y) =>
            {
                Span<byte> marks = touched.AsSpan<byte>(width * height);
                Span<Vector4> one = cues.Rgba,
                    nine = smooth.Rgba;
                for (int i = y * width + edge; i < (y + 1) * width - edge && y >= edge && y < height - edge; i++)
                {
                    if (
                        Vector4.GreaterThanAny(Vector4.Abs(one[i]), sharp)
                        || Vector4.GreaterThanAny(Vector4.Abs(nine[i]), soft)
                    )
                        marks[i] = 1;
                }
            });
        }

        // The floors allow for a plate that has drifted since the calibration, or was only estimated.
        float plate = calibrated ? 0.018f : 0.028f;
        Test(
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (x, y) =>
            {
                // Colour is no cue: a tint costs brightness too, and JPEG smears colour far past a silhouette.
                return new(
                    Vector3.Dot(scene.Transmittance(y * width + x), Noise.Brightness) - 1,
                    Vector3.Dot(scene.Foreground(y * width + x), Noise.Brightness),
                    0,
                    0
                );
            },
            new(plate, plate / 2, 1, 1)
        );
        if (survey is not null)
            Test(
                [MethodImpl(MethodImplOptions.AggressiveOptimization)]
                (x, y) => survey.Cues.Rgba[y * width + x] - usual.Stretched(x, y, width, height),
                survey.Floors
            );

        DropSpecks(touched, (int)(8 * Math.Max(1, scene.Grid.Scale.X * scene.Grid.Scale.Y)), i =>
            Math.Abs(scene.Transmittance(i).Mean() - 1) > 0.3f || scene.Foreground(i).Mean() > 0.15f
        );
        using Mat disc = Cv2.GetStructuringElement(MorphShapes.Ellipse, new(5, 5));
        Cv2.MorphologyEx(touched, touched, MorphTypes.Close, disc);
        using Mat inner = touched[edge, height - edge, edge, width - edge],
            copy = inner.Clone();
        Cv2.CopyMakeBorder(copy, touched, edge, edge, edge, edge, BorderTypes.Replicate);
        return new(touched.AsSpan<byte>(width * height), width, height);
    }

    /// <summary>The slots of a row's pixels.</summary>
    public (int From, int To) Row(int y) => (rowStarts[y], rowStarts[y + 1]);

    private static void DropSpecks(Mat touched, int smallest, Func<int, bool> unmistakable)
    {
        using var labelled = new Mat();
        int[] sizes = new int[Cv2.ConnectedComponents(touched, labelled)];
        Span<byte> marks = touched.AsSpan<byte>(touched.Width * touched.Height);
        Span<int> labels = labelled.AsSpan<int>(marks.Length);
        for (int i = 0; i < marks.Length; i++)
        {
            if (marks[i] != 0 && sizes[labels[i]] < smallest)
                sizes[labels[i]] += unmistakable(i) ? smallest : 1;
        }
        for (int i = 0; i < marks.Length; i++)
            marks[i] = sizes[labels[i]] < smallest ? (byte)0 : (byte)1;
    }
}
