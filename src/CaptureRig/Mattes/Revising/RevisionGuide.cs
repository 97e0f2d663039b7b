using CaptureRig.Imaging;

namespace CaptureRig.Mattes.Revising;

/// <summary>What a viewer needs to know of each pixel, to follow a <see cref="Revision"/> roughly.</summary>
internal sealed class RevisionGuide(Glints glints, Image tints, Lattice lattice)
{
    /// <summary>Null if the matte is empty.</summary>
    public static RevisionGuide? Of(MatteRows matte)
    {
        if (Materials.Of(matte) is not var (materials, lattice))
            return null;
        Image tints = materials.Opaque.Map(pixel =>
            (1 - materials.Opaque.Samples[pixel]) * Revision.TintOf(materials.Colour.Rgb[pixel])
        );
        return new(new(materials, lattice), tints, lattice);
    }

    /// <summary>The share of its own light that is a lamp's reflection.</summary>
    public float GlintIn(in ObjectPixel pixel, int y) =>
        pixel.Foreground.Mean() > 0 ? Math.Min(1, glints.In(pixel, y).Mean() / pixel.Foreground.Mean()) : 0;

    /// <summary>From 0 for paint and colourless glass to 1 for coloured.</summary>
    public float TintAt(int x, int y) => tints.Bilinear(lattice.PlaceOf(x, y)).X;
}
