using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Keying;

internal enum Region : byte
{
    Background,
    Unknown,
    Foreground,
}

/// <summary>A picture divided into sure background, sure foreground, and the unknown between them.</summary>
public sealed class Trimap
{
    internal Trimap(int width, int height, Region[] regions, string name)
    {
        Width = width;
        Height = height;
        Regions = regions;
        Name = name;
    }

    internal int Width { get; }

    internal int Height { get; }

    internal Region[] Regions { get; }

    internal string Name { get; }

    /// <summary>
    /// Reads a trimap as people paint it: black is background, white is foreground, and any other grey, colour or
    /// transparency is unknown.
    /// </summary>
    public static Trimap Load(string path)
    {
        Image painted = ImageFile.LoadPainted(path);
        bool lossy =
            ImageHeader.Sniff(path) is ImageFormat.Jpeg or ImageFormat.WebP or ImageFormat.Heic or ImageFormat.Avif;
        int[] counts = new int[256];
        foreach (int i in Statistics.Spread(painted.Area, 200_000))
            counts[(int)(255 * painted.Colour(i).Clip().Mean() + 0.5f)]++;
        // Flat areas show which levels were meant: an off-black or off-white counts, and a near-white unknown does not.
        int[] levels = [.. Enumerable.Range(0, 256).Where(level => counts[level] > counts.Sum() / 200)];
        int black = counts[0] > 0 || !levels.Any(l => l <= 40) ? 0 : levels[0];
        int white = counts[255] > 0 || !levels.Any(l => l >= 215) ? 255 : levels[^1];
        if (lossy)
        {
            black = levels.Where(l => l <= 40).DefaultIfEmpty(0).MaxBy(l => counts[l]);
            white = levels.Where(l => l >= 215).DefaultIfEmpty(255).MaxBy(l => counts[l]);
        }
        float Slack(int end) =>
            Math.Min(
                lossy ? 40 : 2,
                levels.Select(l => Math.Abs(l - end)).Where(gap => gap > (lossy ? 6 : 2)).DefaultIfEmpty(255).Min() / 2f
            ) + 0.5f;
        var low = (black + Slack(black)) / 255;
        var high = (white - Slack(white)) / 255;
        var trimap = From(painted.Width, painted.Height, path, i => painted.Alpha(i) < 0.5f ? Region.Unknown
            : painted.Colour(i).Largest() < low ? Region.Background
            : painted.Colour(i).Smallest() > high ? Region.Foreground
            : Region.Unknown);
        return lossy ? trimap.Through(mat => Cv2.MedianBlur(mat, mat, 3)) : trimap;
    }

    internal static Trimap From(int width, int height, string name, Func<int, Region> region)
    {
        var regions = new Region[width * height];
        Cores.Rows(height, y =>
        {
            for (int i = y * width; i < (y + 1) * width; i++)
                regions[i] = region(i);
        });
        return new(width, height, regions, name);
    }

    /// <summary>Itself if it has that size.</summary>
    internal Trimap Enlarged(int width, int height) =>
        (width, height) == (Width, Height)
            ? this
            : From(width, height, Name, pixel =>
                Regions[
                    (int)((long)(pixel / width) * Height / height) * Width
                        + (int)((long)(pixel % width) * Width / width)
                ]
            );

    /// <summary>A thin stroke of foreground or background must survive, so a known pixel outvotes unknown ones.</summary>
    internal Trimap Halved()
    {
        int width = (Width + 1) / 2;
        bool Holds(int pixel, Region region)
        {
            var (top, left) = (pixel / width * 2, pixel % width * 2);
            var (bottom, right) = (Math.Min(top + 1, Height - 1), Math.Min(left + 1, Width - 1));
            return Regions[top * Width + left] == region
                || Regions[top * Width + right] == region
                || Regions[bottom * Width + left] == region
                || Regions[bottom * Width + right] == region;
        }

        return From(width, (Height + 1) / 2, Name, pixel =>
            (Holds(pixel, Region.Background), Holds(pixel, Region.Foreground)) switch
            {
                (true, false) => Region.Background,
                (false, true) => Region.Foreground,
                _ => Region.Unknown,
            }
        );
    }

    internal int Count(Region region) =>
        System.Runtime.InteropServices.MemoryMarshal.AsBytes(Regions.AsSpan()).Count((byte)region);

    internal int[] Where(Region region)
    {
        int[] pixels = new int[Count(region)];
        for (int i = 0, n = 0; i < Regions.Length; i++)
        {
            if (Regions[i] == region)
                pixels[n++] = i;
        }
        return pixels;
    }

    /// <summary>The pixels within a distance of a region, its own included.</summary>
    internal int[] Near(Region region, float distance)
    {
        float[] distances = DistanceFrom(r => r == region);
        List<int> pixels = [];
        for (int i = 0; i < distances.Length; i++)
        {
            if (distances[i] <= distance)
                pixels.Add(i);
        }
        return [.. pixels];
    }

    /// <summary>0 for background, ½ for unknown and 1 for foreground.</summary>
    internal Image ToAlpha() => Image.FromValues(Width, Height, (x, y) => (int)Regions[y * Width + x] / 2f);

    internal void Check(Image image)
    {
        if ((Width, Height) != (image.Width, image.Height))
            throw new CaptureRigException(
                $"{Name} is {Width}x{Height}, but its photograph is {image.Width}x{image.Height}. "
                    + "Paint the trimap over the upright photograph, at its full size."
            );
        if (Count(Region.Foreground) == 0)
            throw new CaptureRigException($"{Name} has no foreground. Paint what is surely the subject in white.");
        if (Count(Region.Background) == 0)
            throw new CaptureRigException(
                $"{Name} has no background. Paint what is surely behind the subject in black."
            );
    }

    /// <summary>Each pixel's distance from the nearest pixel that <paramref name="target"/> accepts.</summary>
    internal float[] DistanceFrom(Func<Region, bool> target)
    {
        using var others = new Mat(Height, Width, MatType.CV_8UC1);
        Span<byte> marks = others.AsSpan<byte>(Regions.Length);
        byte[] table = [.. Enum.GetValues<Region>().Select(region => target(region) ? (byte)0 : (byte)1)];
        for (int i = 0; i < marks.Length; i++)
            marks[i] = table[(int)Regions[i]];
        var distance = new Image(Width, Height, 1, zeroed: false);
        return distance
            .Through(distance, (_, to) =>
                Cv2.DistanceTransform(others, to, DistanceTypes.L2, DistanceTransformMasks.Mask5)
            )
            .Samples;
    }

    /// <summary>A copy changed by OpenCV, as an 8-bit picture of the regions' numbers.</summary>
    internal unsafe Trimap Through(Action<Mat> change)
    {
        Region[] copy = [.. Regions];
        fixed (Region* pixels = copy)
        {
            using var mat = Mat.FromPixelData(Height, Width, MatType.CV_8UC1, (nint)pixels);
            change(mat);
        }
        return new(Width, Height, copy, Name);
    }
}
