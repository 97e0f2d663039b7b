using CaptureRig.Imaging;

namespace CaptureRig.Compositing;

/// <summary>The twelve ways to combine a source with a destination (Porter and Duff 1984), and three that mix their light.</summary>
public enum PorterDuffOperator
{
    /// <summary>Neither.</summary>
    Clear,

    /// <summary>The source alone.</summary>
    Source,

    /// <summary>The destination alone.</summary>
    Destination,

    /// <summary>The source in front of the destination.</summary>
    Over,

    /// <summary>The destination in front of the source.</summary>
    DestinationOver,

    /// <summary>The source, where the destination is.</summary>
    In,

    /// <summary>The destination, where the source is.</summary>
    DestinationIn,

    /// <summary>The source, where the destination is not.</summary>
    Out,

    /// <summary>The destination, where the source is not.</summary>
    DestinationOut,

    /// <summary>The source in front, kept inside the destination.</summary>
    Atop,

    /// <summary>The destination in front, kept inside the source.</summary>
    DestinationAtop,

    /// <summary>Each, where the other is not.</summary>
    Xor,

    /// <summary>The light of both.</summary>
    Add,

    /// <summary>The destination's light less the source's, in the destination's shape.</summary>
    Subtract,

    /// <summary>The destination, as seen through the source's colour.</summary>
    Multiply,
}

/// <summary>The compositing algebra on premultiplied pictures: Fa · source + Fb · destination.</summary>
public static class PorterDuff
{
    /// <summary>Combines two pictures of one size into RGBA. A picture without alpha is opaque.</summary>
    public static Image Combine(Image source, Image destination, PorterDuffOperator how)
    {
        destination.RequireSameSize(source, "The source", "the destination");
        return Image.FromRgba(source.Width, source.Height, (x, y) =>
            Combine(source.Premultiplied(x, y), destination.Premultiplied(x, y), how)
        );
    }

    /// <summary>Whether an opaque destination stays opaque, whatever the source.</summary>
    internal static bool KeepsOpaque(this PorterDuffOperator how) =>
        how
            is PorterDuffOperator.Over
                or PorterDuffOperator.Add
                or PorterDuffOperator.Subtract
                or PorterDuffOperator.Multiply;

    internal static Vector4 Combine(Vector4 a, Vector4 b, PorterDuffOperator how) =>
        how switch
        {
            PorterDuffOperator.Add => new((a + b).AsVector3(), Math.Min(1, a.W + b.W)),
            PorterDuffOperator.Subtract => new((b - a).AsVector3(), b.W),
            PorterDuffOperator.Multiply => a * b + Weighted(a, b, PorterDuffOperator.Xor),
            _ => Weighted(a, b, how),
        };

    private static Vector4 Weighted(Vector4 a, Vector4 b, PorterDuffOperator how)
    {
        var (fa, fb) = how switch
        {
            PorterDuffOperator.Clear => (0f, 0f),
            PorterDuffOperator.Source => (1, 0),
            PorterDuffOperator.Destination => (0, 1),
            PorterDuffOperator.Over => (1, 1 - a.W),
            PorterDuffOperator.DestinationOver => (1 - b.W, 1),
            PorterDuffOperator.In => (b.W, 0),
            PorterDuffOperator.DestinationIn => (0, a.W),
            PorterDuffOperator.Out => (1 - b.W, 0),
            PorterDuffOperator.DestinationOut => (0, 1 - a.W),
            PorterDuffOperator.Atop => (b.W, 1 - a.W),
            PorterDuffOperator.DestinationAtop => (1 - b.W, a.W),
            PorterDuffOperator.Xor => (1 - b.W, 1 - a.W),
            _ => throw new ArgumentOutOfRangeException(nameof(how)),
        };
        return fa * a + fb * b;
    }
}
