using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;
using CaptureRig.Imaging.Origins;

namespace CaptureRig.Delivery.Exporting;

/// <summary>
/// A composite as a retoucher's layers. Photoshop blends codes and not light, so each layer holds what takes the codes
/// below it to the next step of F + T × (the refracted background).
/// </summary>
/// <param name="background">The whole picture's.</param>
/// <param name="passes">The object on it.</param>
/// <param name="origin">The file's space, resolution and credits.</param>
internal sealed class LayeredPicture(Image background, Passes passes, Provenance origin)
{
    /// <summary>Below this, light or a code is too small to divide by.</summary>
    private const float Faint = 0.002f;

    private readonly OutputSpace space = origin.Coding;
    private readonly Box box = passes.Box;

    public void Save(string path, string title)
    {
        PsdLayer Part(string name, PsdBlend blend, Func<int, int, bool> covers, Func<int, int, Vector3> codes) =>
            new($"{title}: {name}", box.X, box.Y, box.Width, box.Height, (x, y) =>
                covers(x, y) ? new(codes(x, y), 1) : default
            )
            {
                Blend = blend,
            };
        PsdLayer Darkening(string name, Func<int, int, bool> covers, Light below, Light above) =>
            Part(name, PsdBlend.Multiply, covers, (x, y) =>
                Ratio(space.Encode(above(x, y)), space.Encode(below(x, y)), Vector3.One)
            );
        PsdLayer Lightening(string name, Func<int, int, bool> covers, Light below, Light above) =>
            Part(
                name,
                PsdBlend.Screen,
                (x, y) => covers(x, y) && above(x, y) != below(x, y),
                (x, y) => Screening(below(x, y), above(x, y))
            );
        PsdLayer Whole(string name, Func<int, int, Vector3> codes) =>
            new(name, 0, 0, background.Width, background.Height, (x, y) => new(codes(x, y), 1));
        PsdLayer[] layers =
        [
            Whole("Background", (x, y) => space.Encode(At(background, x, y))),
            Darkening("Shadow", (x, y) => Shadowed(x, y) != Behind(x, y), Behind, Shadowed),
            Lightening("Reflection", (_, _) => true, Shadowed, Ground),
            Part("Glass: Refracted background", PsdBlend.Normal, Covers, (x, y) => space.Encode(Refracted(x, y))),
            Darkening("Glass: Transmittance", Covers, Refracted, Transmitted),
            Lightening("Own light: label and colour", Covers, Transmitted, Painted),
            Lightening("Highlights", Covers, Painted, Composite),
            Whole($"{title}: Object mask", (x, y) =>
                new(box.Contains(new(x, y)) && Covers(x - box.X, y - box.Y) ? 1 : 0)
            ) with
            {
                IsVisible = false,
            },
        ];
        PsdWriter.Write(path, layers, Whole("", Flattened), origin);
    }

    /// <summary>The picture at one step, at a pixel of the object's rectangle.</summary>
    private delegate Vector3 Light(int x, int y);

    private Vector3 At(Image image, int x, int y) => space.Convert(image.Colour(x, y)).Positive();

    private Vector3 Flattened(int x, int y) =>
        space.Encode(box.Contains(new(x, y)) ? Composite(x - box.X, y - box.Y) : At(background, x, y));

    private bool Covers(int x, int y) =>
        passes.Own.Colour(x, y) != default || passes.OnWhite.Colour(x, y) != Vector3.One;

    private Vector3 Behind(int x, int y) => At(background, box.X + x, box.Y + y);

    private Vector3 Shadowed(int x, int y) =>
        Vector3.Min(Behind(x, y), (Ground(x, y) - At(passes.Reflection, x, y)).Positive());

    private Vector3 Ground(int x, int y) => At(passes.Ground, x, y);

    /// <summary>Where nothing comes through, the background is left as it is.</summary>
    private Vector3 Refracted(int x, int y)
    {
        Vector3 through = (At(passes.OnWhite, x, y) - At(passes.Own, x, y)).Clip();
        return Vector3.Max(Transmitted(x, y), Ratio(Transmitted(x, y), through, otherwise: Behind(x, y)));
    }

    private Vector3 Transmitted(int x, int y) => (Composite(x, y) - At(passes.Own, x, y)).Positive();

    private Vector3 Painted(int x, int y) => Vector3.Max(Transmitted(x, y), Composite(x, y) - At(passes.Glints, x, y));

    private Vector3 Composite(int x, int y) => At(passes.Composite, x, y);

    private Vector3 Screening(Vector3 below, Vector3 above) =>
        Ratio(
            space.Encode(above) - space.Encode(below),
            Vector3.One - space.Encode(below),
            otherwise: space.Encode((above - below).Positive())
        );

    private static Vector3 Ratio(Vector3 part, Vector3 whole, Vector3 otherwise) =>
        Vector3.ConditionalSelect(Vector3.GreaterThan(whole, new(Faint)), part / whole, otherwise);
}
