using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Registration;

/// <summary>Holds a small part of a photograph in linear light, and averages boxes of it. One per thread.</summary>
internal sealed class BoxSampler(Photograph photo, ToneCurve curve, CodeChanges? changes)
{
    /// <summary>A box that touches no more pixels than this each way is summed without a loop.</summary>
    private const int FewestTaps = 4;

    /// <summary>Pixels. A box no larger is taken as one pixel, which shaking or a lens has hardly changed.</summary>
    private const float NearlyOne = 1.03f;

    private Vector4[] light = [];
    private int stride;
    private int taps;
    private Vector2 size;

    /// <summary>The least and greatest centres of a box that is wholly loaded.</summary>
    private Vector2 low,
        high;

    /// <summary>The centre of a box whose corner is the corner of the first loaded pixel.</summary>
    private Vector2 origin;

    /// <summary>Loads all that boxes around these places can touch. False if the places are not numbers.</summary>
    /// <param name="places">In photograph pixels.</param>
    /// <param name="boxSize">Each box's width and height.</param>
    /// <param name="slack">How much further a box's centre may lie.</param>
    public bool Load(ReadOnlySpan<Vector2> places, Vector2 boxSize, float slack)
    {
        var lastPixel = new Vector2(photo.Width - 1, photo.Height - 1);
        size = Vector2.LessThanAll(boxSize, new(NearlyOne))
            ? Vector2.One
            : Vector2.Clamp(boxSize, Vector2.One, lastPixel);
        low = lastPixel;
        high = default;
        foreach (Vector2 place in places)
        {
            low = Vector2.Min(low, place - new Vector2(slack));
            high = Vector2.Max(high, place + new Vector2(slack));
        }
        if (!float.IsFinite(Vector2.Sum(low + high + size)))
            return false;
        Vector2 inset = (size - Vector2.One) / 2;
        low = Vector2.Clamp(low, inset, lastPixel - inset);
        high = Vector2.Clamp(high, inset, lastPixel - inset);
        taps = size == Vector2.One ? 2 : Math.Max(FewestTaps, (int)MathF.Ceiling(MathF.Max(size.X, size.Y)) + 1);
        int left = Math.Max(0, (int)(low.X - size.X / 2));
        int top = Math.Max(0, (int)(low.Y - size.Y / 2));
        origin = new Vector2(left, top) + inset;
        stride = (int)high.X - left + taps + 2;
        LoadRows(left, top, (int)high.Y - top + taps + 2);
        return true;
    }

    /// <summary>The mean light of the box around each place, times a colour matrix.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Average(ReadOnlySpan<Vector2> places, ChannelScales? fringes, Matrix4x4 colour, Span<Vector3> means)
    {
        colour *= 1 / (size.X * size.Y);
        for (int i = 0; i < means.Length; i++)
        {
            Vector4 sum = Sum(places[i]);
            if (fringes is not null)
                sum = WithoutFringes(sum, places[i], fringes);
            means[i] = Vector4.Transform(sum, colour).AsVector3();
        }
    }

    /// <summary>How much of 0..1 a box of this width covers, for four starting points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector4 Overlap(Vector4 start, float width) =>
        Vector4.ClampNative(start + new Vector4(width), default, Vector4.One)
        - Vector4.ClampNative(start, default, Vector4.One);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector4 Four(ref Vector4 first, Vector4 weights) =>
        Vector4.MultiplyAddEstimate(first, new(weights.X), Unsafe.Add(ref first, 1) * weights.Y)
        + Vector4.MultiplyAddEstimate(Unsafe.Add(ref first, 2), new(weights.Z), Unsafe.Add(ref first, 3) * weights.W);

    private void LoadRows(int left, int top, int rows)
    {
        if (light.Length < stride * rows)
            light = new Vector4[2 * stride * rows];
        int inside = Math.Min(stride, photo.Width - left);
        ReadOnlySpan<float> added = changes is null ? default : changes(left, top, inside, rows);
        for (int y = 0; y < rows; y++)
        {
            int row = Math.Min(top + y, photo.Height - 1);
            Span<Vector4> run = light.AsSpan(y * stride, inside);
            if (added.IsEmpty)
                photo.Linearise(left, row, run, curve);
            else
                photo.Linearise(left, row, run, curve, added.Slice(y * inside, inside));
            light.AsSpan(y * stride + inside, stride - inside).Clear();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector4 WithoutFringes(Vector4 atGreen, Vector2 place, ChannelScales fringes)
    {
        Vector2 radius = place - fringes.Centre;
        return atGreen with { X = Sum(place + radius * fringes.Red).X, Z = Sum(place + radius * fringes.Blue).Z };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector4 Sum(Vector2 centre)
    {
        // The box's corner, in a frame where loaded pixel i covers i to i + 1.
        Vector2 corner = Vector2.MaxNative(Vector2.ClampNative(centre, low, high) - origin, default);
        int column = float.ConvertToIntegerNative<int>(corner.X);
        int row = float.ConvertToIntegerNative<int>(corner.Y);
        Vector2 inPixel = corner - new Vector2(column, row);
        ref Vector4 first = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(light), row * stride + column);
        return taps < FewestTaps ? Bilinear(ref first, inPixel)
            : taps == FewestTaps ? SumSmall(ref first, inPixel)
            : SumLarge(ref first, inPixel);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector4 Bilinear(ref Vector4 first, Vector2 corner)
    {
        ref Vector4 below = ref Unsafe.Add(ref first, stride);
        Vector4 top = Vector4.MultiplyAddEstimate(Unsafe.Add(ref first, 1) - first, new(corner.X), first);
        Vector4 bottom = Vector4.MultiplyAddEstimate(Unsafe.Add(ref below, 1) - below, new(corner.X), below);
        return Vector4.MultiplyAddEstimate(bottom - top, new(corner.Y), top);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector4 SumSmall(ref Vector4 first, Vector2 corner)
    {
        Vector4 pixels = new(0, 1, 2, 3);
        Vector4 across = Overlap(new Vector4(corner.X) - pixels, size.X);
        Vector4 down = Overlap(new Vector4(corner.Y) - pixels, size.Y);
        return Four(ref first, across) * down.X
            + Four(ref Unsafe.Add(ref first, stride), across) * down.Y
            + Four(ref Unsafe.Add(ref first, 2 * stride), across) * down.Z
            + Four(ref Unsafe.Add(ref first, 3 * stride), across) * down.W;
    }

    private Vector4 SumLarge(ref Vector4 first, Vector2 corner)
    {
        Vector2 end = corner + size;
        int right = (int)end.X;
        Vector4 sum = default;
        for (int row = 0; row <= (int)end.Y; row++)
        {
            ref Vector4 start = ref Unsafe.Add(ref first, row * stride);
            Vector4 line = Unsafe.Add(ref start, right) * (end.X - right) - start * corner.X;
            for (int column = 0; column < right; column++)
                line += Unsafe.Add(ref start, column);
            sum += line * Overlap(new(corner.Y - row), size.Y);
        }
        return sum;
    }
}
