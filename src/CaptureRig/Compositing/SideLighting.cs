using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Mattes;

namespace CaptureRig.Compositing;

/// <summary>Puts pictures on a matte's side screens. A screen that is given none continues the background.</summary>
public static class SideLighting
{
    /// <summary>The matte as it looks with a picture on one side screen, which is cut to fill it.</summary>
    /// <param name="matte">The object.</param>
    /// <param name="name">One of its <see cref="Matte.SideNames"/>.</param>
    /// <param name="picture">As seen from the object.</param>
    public static Matte WithSide(this Matte matte, string name, Image picture)
    {
        SideLayer side = matte.Sides.FirstOrDefault(layer =>
            layer.Screen.Name.Equals(name, StringComparison.OrdinalIgnoreCase)
        )
            ?? throw new CaptureRigException(
                $"The matte has no side screen \"{Spelling.Shorten(name)}\". "
                    + (
                        matte.Sides.Count == 0
                            ? "Shoot with \"sides\" in the rig file."
                            : Spelling.Suggest(name, matte.SideNames)
                    )
            );
        var anySize = new Footprint(Limits.DisplaySide, Limits.DisplaySide, default);
        var shown = new Pyramid(picture.ToRgb().Cover(side.Screen.Width, side.Screen.Height), anySize);
        void Light(ObjectPixel pixel, int y, ReadOnlySpan<Lobe> lobes, MatteRow row)
        {
            Vector3 light = pixel.Foreground;
            foreach (var (through, source, (major, minor, axis), _) in pixel.OnStand ? [] : side.LobesAt(pixel.X, y))
                light +=
                    through
                    * shown.Average(source, major > 0 ? axis : Vector2.UnitX, major * major, minor * minor).AsVector3();
            row.Add(pixel with { Foreground = light }, lobes);
        }

        Matte lit = matte.Change(y => !side.Rows[y].Pixels.IsEmpty, Light);
        return lit.With(sides: [.. matte.Sides.Where(other => other != side)]);
    }
}
