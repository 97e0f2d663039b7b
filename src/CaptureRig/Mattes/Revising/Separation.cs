using CaptureRig.Imaging;
using OpenCvSharp;

namespace CaptureRig.Mattes.Revising;

/// <summary>The separate objects of a matte, from left to right. Those that touch or overlap are one.</summary>
/// <param name="matte">All of them.</param>
/// <param name="lattice">Its pixels that they were found on.</param>
/// <param name="distances">For each object, how far each of those pixels is from it.</param>
/// <param name="masses">For each, how much light it holds back, and so how far its shadow counts.</param>
internal sealed class Separation(MatteRows matte, Lattice lattice, Image[] distances, float[] masses)
{
    /// <summary>A smaller share of the largest part is a crumb of some object.</summary>
    private const float SmallestObject = 0.01f;

    /// <summary>A part that has this share of its columns in a larger one's is the same object's foot or stopper.</summary>
    private const float Stacked = 0.8f;

    public int Count => distances.Length;

    public static Separation Of(MatteRows matte)
    {
        if (Materials.Of(matte) is not var (materials, lattice))
            return new(matte, default, [], []);
        Image substance = materials.Planes.Substance.Morph(MorphTypes.Close, 1);
        Image DistanceFrom(List<Vector2> pixels)
        {
            Image others = substance.Map(_ => 1);
            pixels.ForEach(pixel => others.Samples[(int)pixel.Y * others.Width + (int)pixel.X] = 0);
            return others.DepthAbove(0);
        }

        float MassOf(List<Vector2> pixels) =>
            pixels.Sum(pixel =>
                Math.Max(0.01f, 1 - materials.Planes.Through.Colour((int)pixel.X, (int)pixel.Y).Mean())
            );
        List<Vector2>[] objects = [.. ObjectsIn(substance).OrderBy(pixels => Box.Around(pixels).Centre.X)];
        return new(matte, lattice, Array.ConvertAll(objects, DistanceFrom), Array.ConvertAll(objects, MassOf));
    }

    /// <summary>The number, from 1, of the object that is nearest to a place on the matte.</summary>
    public int NearestTo(int x, int y)
    {
        Vector2 place = lattice.PlaceOf(x, y);
        int nearest = 0;
        for (int n = 1; n < Count; n++)
            nearest = distances[n].Bilinear(place).X < distances[nearest].Bilinear(place).X ? n : nearest;
        return nearest + 1;
    }

    /// <summary>One object, by its number from 1, with its share of the shadow.</summary>
    public MatteRows Only(int number)
    {
        MatteRows one = matte.ChangePixels(
            (pixel, y, lobes, row) =>
            {
                if (pixel.OnStand && ShareOf(number, lattice.PlaceOf(pixel.X, y)) is > 0 and var share)
                    StandLayer.AddFaded(pixel, y, lobes, row, share);
                else if (!pixel.OnStand && NearestTo(pixel.X, y) == number)
                    row.Add(pixel, lobes);
            }
        );
        Box? bounds = MatteRows.Around(one.Visit, (_, _, _) => true);
        return one with
        {
            Reach = bounds,
            Bounds = new(bounds),
            Read = (isWanted, visit) => one.Read(y => y >= bounds?.Y && y < bounds?.Bottom && isWanted(y), visit),
        };
    }

    private static List<List<Vector2>> ObjectsIn(Image substance)
    {
        using var islands = Islands.Of(substance);
        List<List<Vector2>> parts =
        [
            .. islands
                .All.Select(island =>
                    islands
                        .Pixels(island)
                        .ConvertAll(pixel => new Vector2(pixel % substance.Width, pixel / substance.Width))
                )
                .OrderByDescending(part => part.Count),
        ];
        List<List<Vector2>> objects = [];
        int fewest = (int)(SmallestObject * parts.Select(part => part.Count).FirstOrDefault());
        foreach (List<Vector2> part in parts.Where(part => part.Count >= fewest))
        {
            if (objects.Find(larger => IsStacked(Box.Around(part), Box.Around(larger))) is { } whole)
                whole.AddRange(part);
            else
                objects.Add(part);
        }
        return objects;
    }

    private static bool IsStacked(Box one, Box other) =>
        Math.Min(one.Right, other.Right) - Math.Max(one.X, other.X) >= Stacked * Math.Min(one.Width, other.Width);

    /// <summary>Between two objects, a shadow passes smoothly from one to the other. The shares add up to 1.</summary>
    private float ShareOf(int number, Vector2 place)
    {
        const float Faintest = 0.1f;
        float Claim(int n) => masses[n] * MathF.Pow(1 + distances[n].Bilinear(place).X, -3);
        float all = 0;
        for (int n = 0; n < Count; n++)
            all += Claim(n);
        return Numerics.Ease.Between(Faintest, 1 - Faintest, Claim(number - 1) / all);
    }
}
