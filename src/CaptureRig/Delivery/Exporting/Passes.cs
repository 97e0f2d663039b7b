using CaptureRig.Compositing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Mattes.Revising;

namespace CaptureRig.Delivery.Exporting;

/// <summary>The parts of a composite, each drawn by itself.</summary>
/// <param name="Box">The part of the picture that the object changes, and that each of these shows.</param>
/// <param name="Composite">All of it.</param>
/// <param name="Ground">The background with the shadow and the reflection.</param>
/// <param name="Reflection">That reflection, on black.</param>
/// <param name="Own">The object alone, on black.</param>
/// <param name="OnWhite">And on white.</param>
/// <param name="Glints">The lamps' reflections among its own light.</param>
internal sealed record Passes(
    Box Box,
    Image Composite,
    Image Ground,
    Image Reflection,
    Image Own,
    Image OnWhite,
    Image Glints
)
{
    public static Passes Of(MatteRows matte, Image background, Mapping mapping)
    {
        Box box = Compositor.Reach(matte, mapping, background) ?? new(0, 0, 1, 1);
        // Over one colour, refraction changes nothing, so the object's own rectangle is all that is needed.
        Image Over(MatteRows part, float light)
        {
            Image even = Image.FromColours(box.Width, box.Height, (_, _) => new(light));
            part.DrawOn(even, mapping with { Offset = mapping.Offset - new Vector2(box.X, box.Y) });
            return even;
        }

        MatteRows stand = Only(matte, onStand: true);
        MatteRows body = Only(matte, onStand: false);
        return new(
            box,
            matte.DrawPart(background, mapping, box),
            stand.DrawPart(background, mapping, box),
            Over(stand, 0),
            Over(body, 0),
            Over(body, 1),
            Over(GlintsOf(body), 0)
        );
    }

    private static MatteRows Only(MatteRows matte, bool onStand) =>
        matte.ChangePixels(
            (pixel, _, lobes, row) =>
            {
                if (pixel.OnStand == onStand)
                    row.Add(pixel, lobes);
            }
        );

    private static MatteRows GlintsOf(MatteRows body)
    {
        Glints? glints = Materials.Of(body) is var (materials, lattice) ? new(materials, lattice) : null;
        return body.ChangePixels(
            (pixel, y, _, row) => row.Add(pixel.X, glints?.In(pixel, y) ?? default, confidence: 1)
        );
    }
}
