using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CaptureRig.Files;
using CaptureRig.Imaging.Origins;
using CaptureRig.Numerics;

namespace CaptureRig.Imaging;

/// <summary>
/// A picture of floats in linear light, row by row from the top, with its channels interleaved: grey, RGB, or
/// RGBA with premultiplied colour. Throughout CaptureRig, pixel centres are at whole numbers and y points down.
/// </summary>
public sealed class Image
{
    /// <summary>Makes a picture of zeros.</summary>
    public Image(int width, int height, int channels)
        : this(width, height, channels, zeroed: true) { }

    internal Image(int width, int height, int channels, bool zeroed)
    {
        Limits.CheckSize("The image", width, height);
        ArgumentOutOfRangeException.ThrowIfLessThan(channels, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(channels, 4);
        Width = width;
        Height = height;
        Channels = channels;
        Samples = LargeArray.Of<float>(width * height * channels, zeroed);
    }

    /// <summary>Pixels across.</summary>
    public int Width { get; }

    /// <summary>Pixels down.</summary>
    public int Height { get; }

    /// <summary>Samples per pixel.</summary>
    public int Channels { get; }

    /// <summary>All samples, to read or change in place.</summary>
    public Span<float> Data => Samples;

    internal float[] Samples { get; }

    /// <summary>Of the file that it, or the background under it, was read from.</summary>
    internal Provenance? Origin { get; set; }

    internal int Area => Width * Height;

    /// <summary>The pixels of a three-channel image.</summary>
    internal Span<Vector3> Rgb => Pixels<Vector3>(3);

    internal Span<Vector4> Rgba => Pixels<Vector4>(4);

    internal Span<Vector2> Xy => Pixels<Vector2>(2);

    internal static Image FromColours(int width, int height, Func<int, int, Vector3> colour) =>
        Generate(width, height, 3, colour);

    internal static Image FromValues(int width, int height, Func<int, int, float> value) =>
        Generate(width, height, 1, value);

    internal static Image FromRgba(int width, int height, Func<int, int, Vector4> colour) =>
        Generate(width, height, 4, colour);

    internal static Image FromPlaces(int width, int height, Func<int, int, Vector2> place) =>
        Generate(width, height, 2, place);

    /// <summary>A picture of this size, with a value for each pixel's index.</summary>
    internal Image Map(Func<int, float> value) => FromValues(Width, Height, (x, y) => value(y * Width + x));

    internal Image Like(int channels = 0) => new(Width, Height, channels == 0 ? Channels : channels);

    internal Image Clone()
    {
        var copy = new Image(Width, Height, Channels, zeroed: false) { Origin = Origin };
        Cores.Ranges(Samples.Length, 1 << 20, (from, to) => Samples.AsSpan(from..to).CopyTo(copy.Samples.AsSpan(from)));
        return copy;
    }

    /// <summary>Changes each colour of an RGB picture.</summary>
    internal void Change(Func<Vector3, Vector3> change) => Cores.Rows(Height, y =>
        {
            foreach (ref Vector3 colour in Rgb.Slice(y * Width, Width))
                colour = change(colour);
        });

    /// <summary>Gives it the provenance of the picture that it was made from.</summary>
    internal Image MadeFrom(Image? source)
    {
        Origin = source?.Origin;
        return this;
    }

    internal Credits Credits => Origin?.Credits ?? Credits.None;

    /// <summary>Gives it other credits.</summary>
    internal Image Crediting(Credits credits)
    {
        Origin = (Origin ?? Provenance.Usual) with { Credits = credits };
        return this;
    }

    /// <summary>Lets its file say where it was taken, or not.</summary>
    internal Image KeepingLocation(bool keeps) => Crediting(Credits with { KeepsLocation = keeps });

    internal Image Crop(int left, int top, int width, int height)
    {
        var part = new Image(width, height, Channels, zeroed: false);
        Cores.Rows(height, y => Run(left, top + y, width).CopyTo(part.Run(0, y, width)));
        return part;
    }

    internal void Paste(Image part, int left, int top) =>
        Cores.Rows(part.Height, y => part.Run(0, y, part.Width).CopyTo(Run(left, top + y, part.Width)));

    internal bool SameSize(Image other) => Width == other.Width && Height == other.Height;

    internal void RequireSameSize(Image other, string otherName, string name)
    {
        if (!SameSize(other))
            throw new CaptureRigException(
                $"{otherName} is {other.Width}x{other.Height}, but {name} is {Width}x{Height}. "
                    + "They must match: use the same size, crop and rotation for both."
            );
    }

    /// <summary>A pixel's colour, whatever the number of channels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Vector3 Colour(int pixel) =>
        Channels < 3
            ? new(Samples[pixel * Channels])
            : new(Samples[pixel * Channels], Samples[pixel * Channels + 1], Samples[pixel * Channels + 2]);

    internal Vector3 Colour(int x, int y) => Colour(y * Width + x);

    internal float Alpha(int pixel) => Channels == 4 ? Samples[pixel * 4 + 3] : 1;

    internal Vector4 Premultiplied(int x, int y) => new(Colour(x, y), Alpha(y * Width + x));

    internal Image ToRgb() => Channels == 3 ? this : FromColours(Width, Height, Colour).MadeFrom(this);

    /// <summary>The colours as sRGB code values from 0 to 1.</summary>
    internal Image Encoded() => FromColours(Width, Height, (x, y) => Srgb.EncodeClipped(Colour(x, y)));

    internal Image ToGrey() => FromValues(Width, Height, (x, y) => Colour(x, y).Mean());

    internal Image ToRgba() => Channels == 4 ? this : FromRgba(Width, Height, Premultiplied);

    private Span<float> Run(int x, int y, int pixels) => Samples.AsSpan((y * Width + x) * Channels, pixels * Channels);

    private static Image Generate<T>(int width, int height, int channels, Func<int, int, T> pixel)
        where T : struct
    {
        var image = new Image(width, height, channels, zeroed: false);
        Cores.Rows(height, y =>
        {
            Span<T> row = image.Pixels<T>(channels).Slice(y * width, width);
            for (int x = 0; x < row.Length; x++)
                row[x] = pixel(x, y);
        });
        return image;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<T> Pixels<T>(int channels)
        where T : struct =>
        MemoryMarshal.CreateSpan(
            ref Unsafe.As<float, T>(ref MemoryMarshal.GetArrayDataReference(Samples)),
            Channels == channels ? Area : WrongChannels()
        );

    private int WrongChannels() => throw new InvalidOperationException($"The image has {Channels} channels.");
}
