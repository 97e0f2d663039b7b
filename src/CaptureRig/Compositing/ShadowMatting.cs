using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Compositing;

/// <summary>Moves shadows from one picture to another. All pictures of a call have one size.</summary>
public static class ShadowMatting
{
    /// <summary>
    /// Differential rendering (Bridson 2011, section 1.5): takes from a photograph the light that a rendered object
    /// takes from a stand-in for the scene.
    /// </summary>
    /// <param name="subject">The object rendered alone, with alpha.</param>
    /// <param name="proxy">The stand-in rendered alone.</param>
    /// <param name="together">Both rendered together, with the shadows.</param>
    /// <param name="photo">The real scene.</param>
    public static Image Differential(Image subject, Image proxy, Image together, Image photo)
    {
        photo.RequireSameSize(subject, "The object", "the photograph");
        photo.RequireSameSize(proxy, "The proxy", "the photograph");
        photo.RequireSameSize(together, "The render of both", "the photograph");
        return Image.FromColours(photo.Width, photo.Height, (x, y) =>
        {
            // The lost light is seen through the object's edge already, so it is not dimmed by alpha a second time.
            Vector4 front = subject.Premultiplied(x, y);
            Vector3 lost = front.AsVector3() + (1 - front.W) * proxy.Colour(x, y) - together.Colour(x, y);
            return front.AsVector3() + (front.W < 1 ? ((1 - front.W) * photo.Colour(x, y) - lost).Positive() : default);
        });
    }

    /// <summary>
    /// The shadow matte β of C = βL + (1 − β)S (Chuang 2004): 1 in full light, and 0 in full shadow. It is 1 where the
    /// plates do not differ.
    /// </summary>
    /// <param name="photo">C: the scene with the shadow to be taken.</param>
    /// <param name="lit">L: the scene without it.</param>
    /// <param name="shadowed">S: the scene wholly in shadow.</param>
    public static Image Pull(Image photo, Image lit, Image shadowed)
    {
        const float LeastDifference = 0.003f;
        RequirePlates(photo, lit, shadowed);
        if (
            Statistics
                .Spread(photo.Area)
                .All(i => Vector3.Distance(lit.Colour(i), shadowed.Colour(i)) < LeastDifference)
        )
            throw new CaptureRigException(
                "The lit and shadowed plates are identical. "
                    + "Photograph the scene once with the key light on, and once with it blocked."
            );
        return Image.FromValues(photo.Width, photo.Height, (x, y) =>
            lit.Colour(x, y) - shadowed.Colour(x, y) is var light && light.Length() >= LeastDifference
                ? Math.Clamp(
                    Vector3.Dot(photo.Colour(x, y) - shadowed.Colour(x, y), light) / light.LengthSquared(),
                    0,
                    1
                )
                : 1
        );
    }

    /// <summary>Casts a shadow matte on a new scene, given that scene's own lit and shadowed plates.</summary>
    public static Image Cast(Image matte, Image lit, Image shadowed)
    {
        RequirePlates(matte, lit, shadowed);
        return Image.FromColours(matte.Width, matte.Height, (x, y) =>
            Vector3.Lerp(shadowed.Colour(x, y), lit.Colour(x, y), matte.Colour(x, y).Clip())
        );
    }

    private static void RequirePlates(Image picture, Image lit, Image shadowed)
    {
        picture.RequireSameSize(lit, "The lit plate", "the picture");
        picture.RequireSameSize(shadowed, "The shadowed plate", "the picture");
    }
}
