using CaptureRig.Imaging;

namespace CaptureRig.Mattes;

/// <summary>Changes the colours of a matte that is being solved.</summary>
internal static class Recolouring
{
    /// <summary>Converts the object's own light, and the colour that white has through it, to other primaries.</summary>
    public static MatteRows Converted(MatteRows matte, Matrix4x4 conversion) =>
        conversion.IsIdentity ? matte : matte.Edit((_, row) => Convert(row, conversion));

    /// <summary>Multiplies each channel of the object's own light.</summary>
    public static MatteRows WithOwnLightScaled(MatteRows matte, Vector3 scale) =>
        scale == Vector3.One ? matte : matte.Edit((_, row) => row.Relight(pixel => pixel.Foreground * scale));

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
