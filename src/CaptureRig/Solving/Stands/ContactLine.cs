using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Registration;
using OpenCvSharp;

namespace CaptureRig.Solving.Stands;

/// <summary>
/// Tells the object in front of a stand from its reflection and shadow, which lie below it. Down each column, the object
/// ends at the last pixel that neither could make: one that shows more of the backdrop than the stand can, is brighter
/// than the stand could mirror what is above, has a sharp edge on a stand that mirrors nothing, or is on one smooth,
/// opaque surface with such a pixel.
/// </summary>
internal sealed class ContactLine(Grid grid, StandComparison comparison)
{
    /// <summary>What shows less of the backdrop than this is matt, or opaque.</summary>
    private const float Matt = 0.06f;

    /// <summary>Of white: more of the backdrop than glass can focus onto a stand.</summary>
    private const float Caustic = 0.08f;

    /// <summary>A reflection shows the object's underside, which may be this many times brighter than its front.</summary>
    private const float Underside = 1.25f;

    /// <summary>Backdrop pixels across which an edge is blurred, on each side.</summary>
    private const int EdgeReach = 2;

    /// <summary>No soft shadow loses this share of its depth across an edge's width; a smooth surface loses less than the other.</summary>
    private const float SharpEdge = 0.55f;
    private const float Smooth = 0.15f;

    /// <summary>Backdrop pixels over which the object may happen to look as the stand does.</summary>
    private const int WidestGap = 10;

    /// <summary>Backdrop pixels on both sides of the stand's outline, within which nothing can be told.</summary>
    private const int Rim = 7;

    private readonly bool[] isSure = new bool[grid.Area];
    private readonly bool[] isObject = new bool[grid.Area];

    public bool[] FindObject()
    {
        int[][] lines = [.. Plumblines().Where(line => line.Any(comparison.Covers))];
        Array.ForEach(lines, Judge);
        SpreadOverSurfaces();
        Array.ForEach(lines, Fill);
        foreach (int n in Enumerable.Range(0, lines.FirstOrDefault()?.Length ?? 0))
            FillSides(Array.ConvertAll(lines, line => line[n]));
        return Smoothed();
    }

    private int OnGrid(int backdropPixels) => Math.Max(1, (int)MathF.Round(backdropPixels * grid.Scale.X));

    /// <summary>The grid's columns from the top; or its rows, if the stand is at a side, as on a turned monitor.</summary>
    private IEnumerable<int[]> Plumblines()
    {
        Vector2 sum = default;
        foreach (int pixel in comparison.Judged)
            sum +=
                new Vector2(pixel % grid.Width / (float)grid.Width, pixel / grid.Width / (float)grid.Height)
                - new Vector2(0.5f);
        bool isUpright = Math.Abs(sum.Y) >= Math.Abs(sum.X) || grid.Window is not null;
        var (lines, length) = isUpright ? (grid.Width, grid.Height) : (grid.Height, grid.Width);
        bool isReversed = (isUpright ? sum.Y : sum.X) < 0;
        int PixelOf(int line, int n)
        {
            int along = isReversed ? length - 1 - n : n;
            return isUpright ? grid.IndexOf(line, along) : grid.IndexOf(along, line);
        }

        return Enumerable
            .Range(0, lines)
            .Select(line => Enumerable.Range(0, length).Select(n => PixelOf(line, n)).ToArray());
    }

    private void Judge(int[] line)
    {
        float brightest = 0;
        for (int n = OnGrid(Rim); n < line.Length - OnGrid(EdgeReach); n++)
        {
            // The lesser of two, since a thin highlight says nothing of the object's shade.
            brightest = Math.Max(
                brightest,
                Math.Min(LightAt(line[n - OnGrid(EdgeReach)]), LightAt(line[n - OnGrid(Rim)]))
            );
            isSure[line[n]] = comparison.Changed[line[n]] && IsSurelyObject(line, n, brightest);
        }
    }

    private float LightAt(int pixel) =>
        comparison.Covers(pixel) && !comparison.Changed[pixel] ? 0 : Noise.BrightnessOf(comparison.Shot(pixel).Own);

    private bool IsSurelyObject(int[] line, int n, float brightestAbove)
    {
        int pixel = line[n];
        var (shot, bare, tolerance) = (comparison.Shot(pixel), comparison.Bare(pixel), comparison.Tolerance(pixel));
        float mirrored = Noise.BrightnessOf(bare.Through);
        bool showsMore = (shot.Through - bare.Through).Largest() > Caustic + tolerance.Through;
        float mostReflected = Underside * mirrored * brightestAbove;
        // A mirror sees the object from below, with highlights of its own.
        bool mayBeHighlight = mirrored >= Matt && !IsSmoothPaint(pixel);
        bool isBrighter = !mayBeHighlight && Noise.BrightnessOf(shot.Own - bare.Own) > mostReflected + tolerance.Own;
        int reach = OnGrid(EdgeReach);
        return showsMore || isBrighter || (mirrored < Matt && Differ(line[n - reach], line[n + reach], SharpEdge));
    }

    /// <summary>Whether the stand's light has changed unalike at two pixels, by this share of the larger change.</summary>
    private bool Differ(int one, int other, float share)
    {
        Vector3 ChangeAt(int pixel) => comparison.Shot(pixel).Own - comparison.Bare(pixel).Own;
        float larger = Vector3.Max(Vector3.Abs(ChangeAt(one)), Vector3.Abs(ChangeAt(other))).Largest();
        float step = Vector3.Abs(ChangeAt(one) - ChangeAt(other)).Largest();
        return step > Math.Max(share * larger, comparison.Tolerance(one).Own / 2);
    }

    private bool IsSmoothPaint(int pixel)
    {
        int down = OnGrid(EdgeReach) * grid.Width;
        return comparison.Changed[pixel]
            && Noise.BrightnessOf(comparison.Shot(pixel).Through) < Matt
            && pixel >= down
            && pixel < grid.Area - down
            && !Differ(pixel - down, pixel + down, Smooth)
            && !Differ(pixel - 1, pixel + 1, Smooth);
    }

    private void SpreadOverSurfaces()
    {
        var front = new Stack<int>(comparison.Judged.Where(pixel => isSure[pixel] && IsSmoothPaint(pixel)));
        while (front.TryPop(out int pixel))
        {
            foreach (int next in (ReadOnlySpan<int>)[pixel - 1, pixel + 1, pixel - grid.Width, pixel + grid.Width])
            {
                if (isSure[next] || !IsSmoothPaint(next))
                    continue;
                isSure[next] = true;
                front.Push(next);
            }
        }
    }

    /// <summary>Marks each run of change from its start to its last sure pixel. One at the stand's top hangs from the object.</summary>
    private void Fill(int[] line)
    {
        int top = Array.FindIndex(line, comparison.Covers);
        bool isUnderObject = Math.Abs(Noise.BrightnessOf(comparison.Shot(line[top]).Through) - 1) > Matt;
        int? start = isUnderObject ? top : null;
        int lastChanged = top;
        for (int n = top; n < line.Length; n++)
        {
            if (!comparison.Changed[line[n]])
                continue;
            start = start is null || n - lastChanged > OnGrid(WidestGap) ? n : start;
            lastChanged = n;
            if (!isSure[line[n]] && n - top > OnGrid(Rim))
                continue;
            foreach (
                int pixel in line[
                    start.Value..((EndOverMirror(line, n, isHanging: !isSure[line[n]]) ?? MiddleOfEdge(line, n)) + 1)
                ]
            )
                isObject[pixel] = true;
            start = n;
        }
    }

    /// <summary>
    /// A reflection that touches the object runs on as far as the object is tall. So if the change ends soon after a
    /// pixel of the object, all of it is object. Null if it does not, or if it may be a shadow.
    /// </summary>
    private int? EndOverMirror(int[] line, int from, bool isHanging)
    {
        int count = Math.Min(OnGrid(isHanging ? WidestGap : 2 * EdgeReach), line.Length - from);
        int after = Array.FindIndex(line, from, count, pixel => !comparison.Changed[pixel]);
        bool isOverMirror = after > 0 && Noise.BrightnessOf(comparison.Bare(line[after]).Through) >= Matt;
        return isOverMirror && comparison.IsJudged(line[after]) ? after - 1 : null;
    }

    /// <summary>No column at the object's very side holds a sure pixel. But no reflection is wider than what it mirrors.</summary>
    private void FillSides(int[] level)
    {
        foreach (int[] pixels in new[] { level, [.. level.Reverse()] })
        {
            int[] sides =
            [
                .. Enumerable.Range(1, pixels.Length - 1).Where(n => isObject[pixels[n - 1]] && !isObject[pixels[n]]),
            ];
            foreach (int side in sides.Where(side => comparison.Changed[pixels[side]]))
            {
                if (EndOverMirror(pixels, side, isHanging: false) is { } end)
                    Array.ForEach(pixels[side..(end + 1)], pixel => isObject[pixel] = true);
            }
        }
    }

    /// <summary>The last pixel that is more like this one than like what lies beyond the next edge.</summary>
    private int MiddleOfEdge(int[] line, int from)
    {
        int beyond = Math.Min(line.Length - 1, from + OnGrid(2 * EdgeReach + 1));
        float Distance(int a, int b) =>
            Vector3.Distance(comparison.Shot(line[a]).Own, comparison.Shot(line[b]).Own)
            + Vector3.Distance(comparison.Shot(line[a]).Through, comparison.Shot(line[b]).Through);
        bool IsStandsEdge(int n) => !comparison.Changed[line[n]] && !comparison.IsEven(line[from], line[beyond]);
        int last = from;
        while (last + 1 < beyond && !IsStandsEdge(last + 1) && Distance(last + 1, from) < Distance(last + 1, beyond))
            last++;
        return last;
    }

    /// <summary>
    /// Each column is judged alone, so its neighbours outvote a wrong one. They also close a wider notch, where the
    /// object is as bright as the stand and only its hue differs.
    /// </summary>
    private bool[] Smoothed()
    {
        const int Widest = 3;
        Image Map(Func<int, bool> holds) =>
            Image.FromValues(grid.Width, grid.Height, (x, y) => holds(grid.IndexOf(x, y)) ? 1 : 0);
        Image notches = Map(pixel => isObject[pixel]).Morph(MorphTypes.Close, OnGrid(WidestGap), MorphShapes.Rect);
        Image marks = Map(pixel => isObject[pixel] || (notches.Samples[pixel] > 0 && comparison.IsCamouflaged(pixel)))
            .Morph(MorphTypes.Close, OnGrid(Widest))
            .Morph(MorphTypes.Open, 1, MorphShapes.Rect);
        return Array.ConvertAll(marks.Samples, mark => mark > 0);
    }
}
