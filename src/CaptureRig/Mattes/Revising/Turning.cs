using System.Collections.Concurrent;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Mattes.Revising;

/// <summary>Turns an object, with its sources and its footprints.</summary>
internal sealed class Turning
{
    private readonly Matte matte;
    private readonly Box reach;
    private readonly Matrix3x2 forth,
        back;

    /// <summary>The object's own light over its reach, which is read by a sharper filter than the rest.</summary>
    private readonly Image own;

    private Turning(Matte matte, Box reach, Turn turn)
    {
        this.matte = matte;
        this.reach = reach;
        forth = turn.Matrix;
        Matrix3x2.Invert(forth, out back);
        own = Image.FromColours(reach.Width, reach.Height, (x, y) => matte.Foreground(reach.X + x, reach.Y + y));
    }

    public static MatteRows Apply(MatteRows matte, Turn turn)
    {
        if (turn.Degrees == 0 || matte.Reach is not { } reach)
            return matte;
        var turning = new Turning(matte.ToMatte(), reach, turn);
        Vector2[] corners =
        [
            new(reach.X, reach.Y),
            new(reach.Right, reach.Y),
            new(reach.X, reach.Bottom),
            new(reach.Right, reach.Bottom),
        ];
        Box turned = Box.Around(corners.Select(corner => Vector2.Transform(corner, turning.forth))).Grow(2);
        Image sharp = turning.OwnLightOver(turned);
        var rows = new ConcurrentDictionary<int, MatteRow>();
        Cores.Rows(turned.Height, n =>
        {
            var row = new MatteRow();
            for (int x = 0; x < turned.Width; x++)
                turning.AddPixel(turned.X + x, turned.Y + n, sharp.Colour(x, n), row);
            rows[turned.Y + n] = row.Trim();
        });
        return matte.Holding(rows);
    }

    private Image OwnLightOver(Box turned)
    {
        Matrix3x2 to =
            Matrix3x2.CreateTranslation(reach.X, reach.Y) * forth * Matrix3x2.CreateTranslation(-turned.X, -turned.Y);
        using Mat warp = Mat.FromArray(
            new[,]
            {
                { to.M11, to.M21, to.M31 },
                { to.M12, to.M22, to.M32 },
            }
        );
        return own.Through(new(turned.Width, turned.Height, 3), (from, result) =>
            Cv2.WarpAffine(from, result, warp, result.Size(), InterpolationFlags.Cubic)
        );
    }

    /// <summary>
    /// Sources cannot be interpolated across a silhouette. So the pixel takes the bent lobes of the neighbour that gives
    /// it most, as bright as those of all four together, and one lobe for all that they see straight past.
    /// </summary>
    private void AddPixel(int x, int y, Vector3 sharp, MatteRow row)
    {
        Span<Neighbour> around = stackalloc Neighbour[4];
        if (!Gather(Vector2.Transform(new(x, y), back), around))
            return;
        Vector3 straight = default;
        Vector3 bent = default;
        var (least, most) = (new Vector3(float.MaxValue), new Vector3(float.MinValue));
        Neighbour main = default;
        foreach (Neighbour one in around)
        {
            straight += one.Weight * one.Straight;
            bent += one.Weight * one.Bent;
            (least, most) = (Vector3.Min(least, one.Own), Vector3.Max(most, one.Own));
            main = one.Claim > main.Claim ? one : main;
        }
        Vector3 light = Vector3.Clamp(sharp, least, most);
        if (main.Pixel is not { OnStand: false } pixel)
        {
            row.AddOnStand(x, y, light, Vector3.One - straight);
            return;
        }
        Lobe[] lobes = BentLobes(main, bent, new(x, y));
        row.Add(
            pixel with
            {
                X = x,
                Foreground = light,
                Seam = default,
            },
            straight == default ? lobes : Lobe.WithAnother(lobes, kept: 1, new(straight, new(x, y), default))
        );
    }

    private Lobe[] BentLobes(Neighbour main, Vector3 total, Vector2 place)
    {
        const float Tiny = 1e-3f;
        ObjectPixel pixel = main.Pixel!.Value;
        var from = new Vector2(pixel.X, main.Y);
        Vector3 gain = (total + new Vector3(Tiny)) / (main.Bent.Positive() + new Vector3(Tiny));
        List<Lobe> lobes = [];
        foreach (Lobe lobe in matte.Rows[main.Y].LobesOf(pixel))
        {
            if (!lobe.IsStraightFrom(from))
                lobes.Add(
                    new(
                        lobe.Transmittance * gain,
                        place + Vector2.TransformNormal(lobe.Source - from, forth),
                        lobe.Footprint with
                        {
                            Axis = Vector2.TransformNormal(lobe.Footprint.Axis, forth),
                        },
                        lobe.Path
                    )
                );
        }
        return [.. lobes];
    }

    /// <returns>False if all four are clear.</returns>
    private bool Gather(Vector2 place, Span<Neighbour> around)
    {
        const float Trace = 1e-3f;
        Vector2 corner = Vector2.Round(place, MidpointRounding.ToNegativeInfinity);
        bool isAny = false;
        for (int n = 0; n < around.Length; n++)
        {
            Vector2 at = corner + new Vector2(n % 2, n / 2);
            Vector2 nearness = Vector2.One - Vector2.Abs(at - place);
            float weight = nearness.X * nearness.Y;
            ObjectPixel? pixel = reach.Contains(at) && weight > Trace ? matte.Rows[(int)at.Y].Find((int)at.X) : null;
            Vector3 straight = pixel is null ? Vector3.One : default;
            Vector3 bent = default;
            foreach (Lobe lobe in pixel is { } some ? matte.Rows[(int)at.Y].LobesOf(some) : [])
            {
                if (lobe.IsStraightFrom(at))
                    straight += lobe.Transmittance;
                else
                    bent += lobe.Transmittance;
            }
            around[n] = new(pixel, (int)at.Y, weight > Trace ? weight : 0, straight, bent);
            isAny |= pixel is not null;
        }
        return isAny;
    }

    private readonly record struct Neighbour(ObjectPixel? Pixel, int Y, float Weight, Vector3 Straight, Vector3 Bent)
    {
        public Vector3 Own => Pixel?.Foreground ?? default;

        /// <summary>To give the new pixel its lobes. Any of the object's comes before the stand's and the clear.</summary>
        public float Claim => Pixel is { OnStand: false } ? Weight * (1e-3f + Math.Max(0, Bent.Mean())) : 0;
    }
}
