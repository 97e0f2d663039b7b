using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Mattes.Floors;

/// <summary>A floor that was not there: the object's shadow and reflection on it are drawn, and not measured.</summary>
/// <param name="Shadow">From 0, for none, to 1.</param>
/// <param name="Reflection">Likewise.</param>
internal sealed record Floor(float Shadow, float Reflection)
{
    /// <summary>Pixels along the object's longer side at which the floor is drawn.</summary>
    private const int LongestSide = 1200;

    /// <summary>The reflection fades out over this share of a thing's height.</summary>
    private const float ReflectedShare = 0.5f;

    /// <summary>Of the object's longer side: the room that the floor may take around it.</summary>
    private const float Room = 0.5f;

    /// <summary>Pixels of that drawing over which all fades out towards the edges of its room.</summary>
    private const float EdgeFade = 12;

    /// <summary>Whether it must end at the matte's edges, as it must in a file of the matte's size.</summary>
    public bool IsConfined { get; init; }

    public bool IsDrawn => Shadow > 0 || Reflection > 0;

    /// <summary>
    /// Whether it takes the place of a matte's measured layer. That of a calibrated stand was asked for, and stays; that
    /// of a table which the solver found by itself was not.
    /// </summary>
    public bool ReplacesLayer(IReadOnlyDictionary<string, string> notes) =>
        IsDrawn && notes.GetValueOrDefault(Matte.TableNote) == Matte.FoundTable;

    /// <summary>Null if there is nothing to draw, or if the matte has a measured layer in its place.</summary>
    public FloorLayer? Under(MatteRows matte)
    {
        if (Shadow is not (>= 0 and <= 1) || Reflection is not (>= 0 and <= 1))
            throw new CaptureRigException("The strengths of a shadow and a reflection must be from 0 to 1.");
        if (!IsDrawn || matte.Reach is not { } reach)
            return null;
        Box window = reach.Grow((int)(Room * Math.Max(reach.Width, reach.Height)));
        window = IsConfined ? window.Within(matte.Width, matte.Height) : window;
        int top = Math.Max(window.Y, reach.Y - reach.Height / 4);
        var lattice = new Lattice(
            window with
            {
                Y = top,
                Height = window.Bottom - top,
            },
            Lattice.Over(reach, LongestSide).Step
        );
        Matte small = lattice.Sample(matte);
        return small.Rows.Any(StandLayer.IsIn) ? null : Draw(MattePlanes.Of(small), lattice);
    }

    private FloorLayer? Draw(MattePlanes planes, Lattice lattice)
    {
        Image depths = planes.Own.Like();
        Image light = planes.Own.Like();
        Image hidden = planes.Own.Like();
        foreach (Footing footing in Footing.In(planes.Substance))
        {
            if (Shadow > 0)
                ContactShadow.Add(footing, planes, depths);
            if (Reflection > 0)
                Mirror(footing, planes, light, hidden);
        }
        // No floor is a perfect mirror.
        const float Haze = 0.8f;
        light = light.Blur(Haze);
        hidden = hidden.Blur(Haze);
        float FadeAt(int x, int y)
        {
            int toEdge = Math.Min(Math.Min(x, light.Width - 1 - x), light.Height - 1 - y);
            return Ease.Between(0, EdgeFade, toEdge);
        }

        Vector3 Opacity(int x, int y)
        {
            Vector3 unshaded = Vector3.Exp(-2 * Shadow * depths.Colour(x, y));
            return FadeAt(x, y) * (Vector3.One - unshaded * (Vector3.One - hidden.Colour(x, y)));
        }

        return FloorLayer.Of(
            lattice,
            Image.FromColours(light.Width, light.Height, (x, y) => FadeAt(x, y) * light.Colour(x, y)),
            Image.FromColours(light.Width, light.Height, Opacity)
        );
    }

    private void Mirror(Footing footing, MattePlanes planes, Image light, Image hidden)
    {
        float length = Math.Min(ReflectedShare * footing.Bounds.Height, planes.Height - 1 - footing.Level);
        for (int y = (int)MathF.Ceiling(footing.Level); y < footing.Level + length; y++)
        {
            float left = 1 - (y - footing.Level) / length;
            float strength = Reflection * left * left;
            for (int x = footing.Bounds.X; x < footing.Bounds.Right; x++)
            {
                var above = new Vector2(x, 2 * footing.Level - y);
                light.Rgb[y * light.Width + x] = strength * planes.Own.Bilinear(above).AsVector3();
                hidden.Rgb[y * light.Width + x] =
                    strength * (Vector3.One - planes.Through.Bilinear(above).AsVector3()).Positive();
            }
        }
    }
}
