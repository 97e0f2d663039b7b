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

    /// <summary>Changes the colour that glass has before white. Own light, and a stand's layer, stay as they are.</summary>
    public static MatteRows WithGlassMapped(MatteRows matte, Func<Vector3, Vector3> map) =>
        matte.Edit((_, row) => MapGlass(row, map));

    private static void MapGlass(MatteRow row, Func<Vector3, Vector3> map)
    {
        // Of the mean. A channel that was cut off has nothing to go by, and is shared among the lobes as the others are.
        const float Floor = 0.05f;
        static Vector3 Weight(Vector3 light) => light.Positive() + new Vector3(Floor * light.Positive().Mean());
        foreach (ObjectPixel pixel in row.Pixels)
        {
            Span<Lobe> lobes = row.LobesToChange(pixel);
            Vector3 through = Matte.Total(lobes);
            if (pixel.OnStand || !(through.Mean() > 0))
                continue;
            Vector3 onWhite = pixel.Foreground.Positive() + through;
            Vector3 change = (map(onWhite) - onWhite) * (through.Mean() / onWhite.Mean());
            Vector3 perWeight = (through + change).Positive() / Weight(through);
            ChangePaths(lobes, path => perWeight * Weight(path));
        }
    }

    private static void Convert(MatteRow row, Matrix4x4 conversion)
    {
        // A shadow on the stand takes light away.
        row.Relight(pixel =>
            Vector3.Transform(pixel.Foreground, conversion) is var light && pixel.OnStand ? light : light.Positive()
        );
        Func<Vector3, Vector3> convert = path => Vector3.Transform(path, conversion).Positive();
        foreach (ObjectPixel pixel in row.Pixels)
            ChangePaths(row.LobesToChange(pixel), convert);
    }

    private static void ChangePaths(Span<Lobe> lobes, Func<Vector3, Vector3> recolour)
    {
        while (!lobes.IsEmpty)
        {
            int count = 1;
            while (count < lobes.Length && lobes[count].Path == lobes[0].Path)
                count++;
            ChangePath(lobes[..count], recolour);
            lobes = lobes[count..];
        }
    }

    /// <summary>The lobes of a dispersed path each go on carrying one channel.</summary>
    private static void ChangePath(Span<Lobe> path, Func<Vector3, Vector3> recolour)
    {
        const float Tiny = 1e-9f;
        Vector3 before = Matte.Total(path);
        Vector3 after = recolour(before);
        Vector3 change = after / Vector3.Max(before, new(Tiny));
        foreach (ref Lobe lobe in path)
            lobe = lobe with { Transmittance = path.Length == 1 ? after : lobe.Transmittance * change };
    }
}
