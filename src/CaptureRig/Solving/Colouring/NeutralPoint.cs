using CaptureRig.Imaging;
using CaptureRig.Mattes;
using static System.FormattableString;

namespace CaptureRig.Solving.Colouring;

/// <summary>
/// Sets the white of the object's own light from a place that is grey or white. Solving takes the monitor's white for
/// white, so a monitor that is warmer than the room's lamps leaves a label blue. What the glass lets through is a
/// ratio, and needs no such balance.
/// </summary>
internal static class NeutralPoint
{
    /// <summary>The half side of the square that is averaged, as a share of the matte's width.</summary>
    private const float Reach = 1 / 300f;

    /// <summary>Of the monitor's white. The colour of anything darker is noise.</summary>
    private const float Darkest = 0.01f;

    /// <summary>No lamp and no night light make one channel so many times another.</summary>
    private const float StrongestCast = 4;

    public static void RequireInside(Vector2 point, Framing framing, string shot)
    {
        if (new Box(0, 0, framing.Width, framing.Height).Contains(point))
            return;
        throw new CaptureRigException(
            Invariant(
                $"{shot}: the white point {point.X:0},{point.Y:0} is outside its {framing.Width}x{framing.Height} matte. "
            ) + "Give the place in the matte's own pixels, from its top left corner."
        );
    }

    /// <summary>What to multiply the own light by, so that the point becomes neutral.</summary>
    /// <param name="matte">In sRGB's primaries.</param>
    /// <param name="point">In its pixels.</param>
    /// <param name="monitorWhite">As the camera recorded it.</param>
    /// <param name="shot">What to call it in a message.</param>
    public static Vector3 Balance(Matte matte, Vector2 point, Vector3 monitorWhite, string shot)
    {
        Box square = new Box((int)point.X, (int)point.Y, 1, 1)
            .Grow(Math.Max(1, (int)(Reach * matte.Width)))
            .Within(matte.Width, matte.Height);
        Vector3 colour =
            square.Pixels().Select(at => matte.Foreground((int)at.X, (int)at.Y)).Aggregate(Vector3.Add)
            / (square.Width * square.Height);
        string? fault =
            colour.Largest() < Darkest ? "has too little light of its own"
            : colour.Largest() > StrongestCast * colour.Smallest()
                ? "is too strongly coloured to be grey under any light"
            : null;
        if (fault is not null)
        {
            throw new CaptureRigException(
                Invariant($"{shot}: the white point {point.X:0},{point.Y:0} {fault}. ")
                    + "Point at an opaque white or grey part of the object, such as a label; clear glass does not serve."
            );
        }
        // A night light only takes light away, which made the object look brighter against the monitor than it is.
        float dimming = Developing.ColourCheck.IsWarm(monitorWhite)
            ? Lab.Luminance(monitorWhite) / monitorWhite.Largest()
            : 1;
        return new Vector3(dimming * Lab.Luminance(colour)) / colour;
    }
}
