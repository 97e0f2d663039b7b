using CaptureRig.Imaging;
using CaptureRig.Mattes;

namespace CaptureRig.Keying;

/// <summary>What triangulation found.</summary>
public sealed class Triangulated
{
    private readonly Lazy<Matte> perChannel;

    internal Triangulated(Image cutout, Image undecided, Func<Matte> perChannel)
    {
        Cutout = cutout;
        Undecided = undecided;
        this.perChannel = new(perChannel);
    }

    /// <summary>Premultiplied RGBA.</summary>
    public Image Cutout { get; }

    /// <summary>1 where the backings were too alike to tell alpha, so that it was filled in from around.</summary>
    public Image Undecided { get; }

    /// <summary>What may have spoilt it, in words for the user.</summary>
    public IReadOnlyList<string> Warnings => [.. TypedWarnings.Select(warning => warning.Text)];

    /// <summary>The same, each with its kind and its name.</summary>
    public IReadOnlyList<Warning> TypedWarnings { get; internal init; } = [];

    /// <summary>The cutout with every alpha as it was measured.</summary>
    internal Func<Image>? Measured { get; init; }

    /// <summary>The same with an alpha for each channel, for coloured glass and gels.</summary>
    public Matte PerChannel => perChannel.Value;
}
