using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Mattes;

/// <summary>Changes the colours of a matte that is being solved, in place.</summary>
internal static class Recolouring
{
    /// <summary>Converts the object's own light, and the colour that white has through it, to other primaries.</summary>
    public static void Convert(Matte matte, Matrix4x4 conversion)
    {
        foreach (MatteRow[] rows in matte.Sides.Select(side => side.Rows).Prepend(matte.Rows))
            Cores.Rows(conversion.IsIdentity ? 0 : rows.Length, y => Convert(rows[y], conversion));
    }

    /// <summary>Multiplies each channel of the object's own light.</summary>
    public static void ScaleOwnLight(Matte matte, Vector3 scale) =>
        Cores.Rows(scale == Vector3.One ? 0 : matte.Height, y =>
            matte.Rows[y].Relight(pixel => pixel.Foreground * scale)
        );

    private static void Convert(MatteRow row, Matrix4x4 conversion)
    {
        // A shadow on the stand takes light away.
        row.Relight(pixel =>
            Vector3.Transform(pixel.Foreground, conversion) is var light && pixel.OnStand ? light : light.Positive()
        );
        foreach (ObjectPixel pixel in row.Pixels)
        {
            Span<Lobe> rest = row.LobesToChange(pixel);
            while (!rest.IsEmpty)
            {
                int count = 1;
                while (count < rest.Length && rest[count].Path == rest[0].Path)
                    count++;
                ConvertPath(rest[..count], conversion);
                rest = rest[count..];
            }
        }
    }

    /// <summary>The lobes of a dispersed path each go on carrying one channel.</summary>
    private static void ConvertPath(Span<Lobe> path, Matrix4x4 conversion)
    {
        const float Tiny = 1e-9f;
        Vector3 before = Matte.Total(path);
        Vector3 after = Vector3.Transform(before, conversion).Positive();
        Vector3 change = after / Vector3.Max(before, new(Tiny));
        foreach (ref Lobe lobe in path)
            lobe = lobe with { Transmittance = path.Length == 1 ? after : lobe.Transmittance * change };
    }
}
