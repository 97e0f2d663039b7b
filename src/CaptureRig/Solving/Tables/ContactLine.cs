using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Solving.Tables;

/// <summary>
/// Parts objects from their images in a glossy table. The image lies below the line of contact, mirrors what is above
/// it, and is dimmer. Each foot's line is the one that shows this best along its whole length. Where the photographs
/// show little, as under a dark bottle, it keeps to the arc that a round foot would make.
/// </summary>
internal sealed class ContactLine(TableShot shot, Image inside, Image scores, Image change)
{
    /// <summary>Rows to each side of the line that are compared.</summary>
    private const int Compared = 16;

    /// <summary>For each of the nearest of them. The first is blurred with the line itself.</summary>
    private static readonly float[] DimmingWeights = [0.8f, 1.1f, 0.6f, 0.3f, 0.2f];

    /// <summary>What a notch in one side is worth, for each column of the foot.</summary>
    private const float PerNotch = 0.35f;

    /// <summary>The cost of leaving the arc by a row from one column to the next, and of being a row off it.</summary>
    private const float PerBend = 2,
        PerRowOff = 0.02f;

    /// <summary>
    /// How deep a foot's arc may be for its radius: the sine of the angle at which the camera looks down. The usual one
    /// is that of a camera level with the object's top, and each step from it costs this for each column.
    /// </summary>
    private static readonly float[] Tilts = [0.04f, 0.08f, 0.13f, 0.18f, 0.24f, 0.32f, 0.42f];
    private const int UsualTilt = 2;
    private const float PerTiltStep = 0.03f;

    /// <returns>1 on the objects alone.</returns>
    public static Image WithoutImages(TableShot shot, BareTable bare, Image inside) =>
        new ContactLine(shot, inside, Scores(shot, bare, inside), Outline.ChangeOnMirror(shot, bare)).Part();

    /// <summary>For each pixel, how well a line just under it would do in its column.</summary>
    private static Image Scores(TableShot shot, BareTable bare, Image inside)
    {
        // Changes in the logarithm of the light that are plain to see; and the rows over which an edge or two lie.
        const float RowsInEdge = 5,
            PlainSlope = 0.12f,
            PlainDimming = 0.45f;
        Image[] slopes = [Slopes(shot.Seen.Through), Slopes(shot.Seen.Own)];
        bool Shows(int pixel) => pixel >= 0 && pixel < inside.Area && shot.DepthOf(pixel) < bare.TopDepth - 2;
        Image Slopes(Image light)
        {
            Image logs = shot.Map(pixel => BareTable.Log(light.Rgb[pixel])).Blur(0.6);
            float Fall(int pixel) => logs.Samples[pixel] - logs.Samples[Math.Min(pixel + shot.Width, logs.Area - 1)];
            bool IsTablesOwn(int pixel) => inside.Samples[pixel] == 0 && shot.DepthOf(pixel) < BareTable.Rim;
            return shot.Map(pixel => IsTablesOwn(pixel) ? 0 : MathF.Tanh(Fall(pixel) / PlainSlope));
        }

        float Symmetry(int pixel)
        {
            float sum = 0;
            for (int rows = 1; rows <= Compared; rows++)
            {
                var (above, below) = (pixel - rows * shot.Width, pixel + rows * shot.Width);
                if (Shows(above) && Shows(below))
                    sum -= slopes.Sum(slope => slope.Samples[above] * slope.Samples[below]);
            }
            return sum / RowsInEdge;
        }

        // How much better a dimmed copy of what is above explains what is below than a plain one does.
        float Dimming(int pixel)
        {
            Vector3 Light(int at) => shot.Seen.Through.Rgb[at] + shot.Seen.Own.Rgb[at];
            static float Log(Vector3 light) => MathF.Log(Math.Max(0, Noise.BrightnessOf(light)) + BareTable.Dark / 4);
            float sum = 0;
            for (int rows = 1; rows <= DimmingWeights.Length; rows++)
            {
                var (above, below) = (pixel - (rows - 1) * shot.Width, pixel + rows * shot.Width);
                if (!Shows(above) || !Shows(below))
                    continue;
                float Miss(Vector3 expected) => Math.Min(1, Math.Abs(Log(Light(below)) - Log(expected)) / PlainDimming);
                var (mirrored, lit) = bare.Look[below];
                sum += DimmingWeights[rows - 1] * Math.Max(0, Miss(Light(above)) - Miss(mirrored * Light(above) + lit));
            }
            return inside.Samples[pixel] * sum;
        }

        Image misplaced = Misplaced(shot, bare, inside);
        return shot.Map(pixel => Symmetry(pixel) + Dimming(pixel) - misplaced.Samples[pixel]);
    }

    /// <summary>
    /// For each pixel, how much would be on the wrong side of a line under it: what shows more of the backdrop than the
    /// mirror can, and what the user has marked.
    /// </summary>
    private static Image Misplaced(TableShot shot, BareTable bare, Image inside)
    {
        const float ForStroke = 3;
        float IsObject(int pixel)
        {
            float more = Noise.BrightnessOf(shot.Seen.Through.Rgb[pixel] - bare.Look.Through.Rgb[pixel]);
            float byLight = shot.DepthOf(pixel) < bare.TopDepth - 2 ? Ease.Between(0.05f, 0.2f, more) : 0;
            return inside.Samples[pixel] * byLight + ForStroke * Math.Max(0, shot.StrokeAt(pixel));
        }

        Image misplaced = inside.Like();
        for (int x = 0; x < shot.Width; x++)
        {
            int[] column = [.. Enumerable.Range(0, shot.Height).Select(y => y * shot.Width + x)];
            float wrong = column.Sum(IsObject);
            foreach (int pixel in column)
            {
                wrong += ForStroke * Math.Max(0, -shot.StrokeAt(pixel)) - IsObject(pixel);
                misplaced.Samples[pixel] = wrong;
            }
        }
        return misplaced;
    }

    private Image Part()
    {
        List<(int Column, int Row)> starts = Starts();
        // One camera looks down on all of them.
        Foot[][] byTilt = new Foot[Tilts.Length][];
        Cores.For(Tilts.Length, tilt =>
            byTilt[tilt] = [.. starts.Select(start => BestFoot(start, tilt)).OfType<Foot>()]
        );
        Foot[] feet = byTilt.MaxBy(found => found.Sum(foot => foot.Score))!;
        float[] lastRows =
        [
            .. Enumerable
                .Range(0, shot.Width)
                .Select(x => feet.MinBy(foot => foot.DistanceTo(x))?.RowAt(x) ?? shot.Height),
        ];
        bool IsAbove(int pixel) => pixel / shot.Width <= lastRows[pixel % shot.Width] || !shot.Covers(pixel);
        return shot.Map(pixel => IsAbove(pixel) || shot.StrokeAt(pixel) > 0 ? inside.Samples[pixel] : 0);
    }

    /// <summary>The middle of each thing where it crosses the back edge; or its top, if it does not.</summary>
    private List<(int Column, int Row)> Starts()
    {
        using var islands = Islands.Of(shot.Map(pixel => shot.Covers(pixel) ? inside.Samples[pixel] : 0));
        List<(int, int)> starts = [];
        foreach (int island in islands.All)
        {
            int[] crossing =
            [
                .. islands
                    .Pixels(island)
                    .Where(p => (int)MathF.Floor(shot.DepthOf(p)) == 0)
                    .OrderBy(p => p % shot.Width),
            ];
            int first = 0;
            for (int n = 1; n <= crossing.Length; n++)
            {
                if (n < crossing.Length && crossing[n] % shot.Width == crossing[n - 1] % shot.Width + 1)
                    continue;
                var (y, x) = Math.DivRem(crossing[(first + n) / 2], shot.Width);
                starts.Add((x, y));
                first = n;
            }
            if (crossing.Length == 0)
                starts.Add((islands.Pixels(island)[0] % shot.Width, islands.Bounds(island).Y));
        }
        return starts;
    }

    /// <summary>Tries each row for the foot's middle.</summary>
    private Foot? BestFoot((int Column, int Row) start, int tilt) =>
        Enumerable
            .Range(start.Row, shot.Height - start.Row)
            .TakeWhile(row => inside.Samples[row * shot.Width + start.Column] > 0)
            .Select(row => Follow(RunAround(start.Column, row), row, tilt))
            .MaxBy(foot => foot.Score);

    private (int From, int To) RunAround(int column, int row)
    {
        ReadOnlySpan<float> line = inside.Samples.AsSpan(row * shot.Width, shot.Width);
        int after = line[column..].IndexOf(0f);
        return (line[..column].LastIndexOf(0f) + 1, after < 0 ? shot.Width : column + after);
    }

    /// <summary>The best line near an arc whose ends are on a row, by dynamic programming.</summary>
    private Foot Follow((int From, int To) run, int level, int tilt)
    {
        // A share of the foot's width; and columns over which the steps between whole rows are smoothed.
        const float FreedomShare = 0.05f,
            Steps = 3;
        int length = run.To - run.From;
        int freedom = 2 + (int)(FreedomShare * length);
        int states = 2 * freedom + 1;
        float RowOf(int n, float state) =>
            level + Tilts[tilt] * MathF.Sqrt((n + 0.5f) * (length - n - 0.5f)) + state - freedom;
        float AtEnd(int n, int state) =>
            PerNotch * length * Notch(new(run.From + n, RowOf(n, state))) - PerBend * Math.Abs(state - freedom);
        float[] totals = [.. Enumerable.Range(0, states).Select(state => AtEnd(0, state))];
        int[,] came = new int[length, states];
        for (int n = 0; n < length; n++)
        {
            float[] before = [.. totals];
            for (int state = 0; state < states; state++)
            {
                float Arriving(int from) =>
                    (uint)from < states ? before[from] - PerBend * Math.Abs(from - state) : float.MinValue;
                int best = Arriving(state - 1) > Arriving(state) ? state - 1 : state;
                came[n, state] = best = Arriving(state + 1) > Arriving(best) ? state + 1 : best;
                float here = scores.Bilinear(new(run.From + n, RowOf(n, state))).X;
                totals[state] = Arriving(best) + here - PerRowOff * Math.Abs(state - freedom);
            }
        }
        int last = Enumerable.Range(0, states).MaxBy(state => totals[state] + AtEnd(length - 1, state));
        float score = totals[last] + AtEnd(length - 1, last) - PerTiltStep * length * Math.Abs(tilt - UsualTilt);
        var path = new Image(length, 1, 1);
        for (int n = length - 1; n >= 0; last = came[n--, last])
            path.Samples[n] = last;
        return new(run.From, [.. path.Blur(Steps).Samples.Select((state, n) => RowOf(n, state))], score);
    }

    /// <summary>From 0 to 1. A rounded heel and its image leave a notch in the side, whose tip is on the line.</summary>
    private float Notch(Vector2 side)
    {
        const int Across = 5,
            Apart = 4;
        const float Deep = 1.5f;
        float[] Row(int rows) =>
            [.. Enumerable.Range(-Across, 2 * Across + 1).Select(x => change.Bilinear(side + new Vector2(x, rows)).X)];
        float[][] rows = [Row(-Apart), Row(0), Row(Apart)];
        // The object and its image each fill a row up to their side, however faint they are.
        float full = Math.Max(BareTable.Dark, rows.Min(row => row.Quantile(0.75)));
        float[] filled = Array.ConvertAll(rows, row => row.Sum(value => Math.Min(1, value / full)));
        return Math.Clamp((Math.Min(filled[0], filled[2]) - filled[1]) / Deep, 0, 1);
    }

    /// <param name="From">Its first column.</param>
    /// <param name="Rows">The object's last row in each.</param>
    /// <param name="Score">How well the photographs bear it out.</param>
    private sealed record Foot(int From, float[] Rows, float Score)
    {
        public int DistanceTo(int x) => Math.Max(0, Math.Max(From - x, x - From - Rows.Length + 1));

        /// <summary>With the row that is blurred across the line, as the rest of the outline has it.</summary>
        public float RowAt(int x) => Rows[Math.Clamp(x - From, 0, Rows.Length - 1)] + 1;
    }
}
