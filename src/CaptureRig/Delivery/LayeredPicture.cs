using CaptureRig.Compositing;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;
using CaptureRig.Imaging.Origins;
using CaptureRig.Mattes;
using CaptureRig.Rigs;

namespace CaptureRig.Delivery;

/// <summary>
/// A composite as a retoucher's layers. Photoshop blends sRGB codes and not light, so each layer holds what takes the
/// codes below it to the next step of F + T × (the refracted background).
/// </summary>
internal sealed class LayeredPicture(Image background, Box box, Image composite, Image own, Image onWhite)
{
    /// <summary>Below this, light or a code is too small to divide by.</summary>
    private const float Faint = 0.002f;

    /// <summary>The matte is centred and fitted, as <c>composite</c> has it.</summary>
    public static LayeredPicture Of(MatteRows matte, Image background)
    {
        Mapping mapping = default(Placement).Resolve(matte.Width, matte.Height, background);
        Box box = Compositor.Reach(matte, mapping, background) ?? new(0, 0, 1, 1);
        Image composite = matte.DrawPart(background, mapping, box);
        // Over one colour, refraction changes nothing, so the object's own rectangle is all that is needed.
        Image Over(float light)
        {
            Image even = Image.FromColours(box.Width, box.Height, (_, _) => new(light));
            matte.DrawOn(even, mapping with { Offset = mapping.Offset - new Vector2(box.X, box.Y) });
            return even;
        }

        Image own = Over(0);
        Image onWhite = Over(1);
        return new(background, box, composite, own, onWhite);
    }

    public void Save(string path, string title, Credits credits)
    {
        PsdLayer OnObject(string name, PsdBlend blend, Func<int, int, Vector3> codes) =>
            new($"{title}: {name}", box.X, box.Y, box.Width, box.Height, (x, y) =>
                new(codes(x, y), Covers(x, y) ? 1 : 0)
            )
            {
                Blend = blend,
            };
        PsdLayer Whole(string name, Func<int, int, Vector3> codes) =>
            new(name, 0, 0, background.Width, background.Height, (x, y) => new(codes(x, y), 1));
        PsdLayer[] layers =
        [
            Whole("Background", (x, y) => Srgb.EncodeClipped(background.Colour(x, y))),
            OnObject("Refracted background", PsdBlend.Normal, (x, y) => Srgb.EncodeClipped(Refracted(x, y))),
            OnObject("Transmittance", PsdBlend.Multiply, Tint),
            OnObject("Own light", PsdBlend.Screen, Light),
            Whole($"{title}: Object mask", (x, y) =>
                new(box.Contains(new(x, y)) && Covers(x - box.X, y - box.Y) ? 1 : 0)
            ) with
            {
                IsVisible = false,
            },
        ];
        PsdWriter.Write(path, layers, Whole("", Flattened), credits);
    }

    private Vector3 Flattened(int x, int y) =>
        Srgb.EncodeClipped(box.Contains(new(x, y)) ? composite.Colour(x - box.X, y - box.Y) : background.Colour(x, y));

    private bool Covers(int x, int y) => own.Colour(x, y) != default || onWhite.Colour(x, y) != Vector3.One;

    private Vector3 Through(int x, int y) => (onWhite.Colour(x, y) - own.Colour(x, y)).Clip();

    private Vector3 Transmitted(int x, int y) => (composite.Colour(x, y) - own.Colour(x, y)).Positive();

    /// <summary>Where nothing comes through, the background is left as it is.</summary>
    private Vector3 Refracted(int x, int y) =>
        Ratio(Transmitted(x, y), Through(x, y), otherwise: background.Colour(box.X + x, box.Y + y));

    private Vector3 Tint(int x, int y) =>
        Ratio(
            Srgb.EncodeClipped(Transmitted(x, y)),
            Srgb.EncodeClipped(Refracted(x, y)),
            otherwise: Srgb.EncodeClipped(Through(x, y))
        );

    private Vector3 Light(int x, int y)
    {
        Vector3 below = Srgb.EncodeClipped(Transmitted(x, y));
        return Ratio(
            Srgb.EncodeClipped(composite.Colour(x, y)) - below,
            Vector3.One - below,
            otherwise: Srgb.EncodeClipped(own.Colour(x, y))
        );
    }

    private static Vector3 Ratio(Vector3 part, Vector3 whole, Vector3 otherwise) =>
        Vector3.ConditionalSelect(Vector3.GreaterThan(whole, new(Faint)), part / whole, otherwise);
}
